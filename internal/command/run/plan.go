package run

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/command/contacts"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

const (
	// NodeLevel is the level of an ensemble in which each place is a group of its own.
	NodeLevel = "node"
	// The map is drawn from few realizations and days, as it is the only output with a number for each
	// place and day.
	mapRuns   = 100
	mapFrames = 100
)

// Setup describes an ensemble to those who read its folder.
type Setup struct {
	Model string `json:"model"`
	Days  int    `json:"days"`
	// Start is the date of day 0, or empty.
	Start string `json:"start"`
	// Level is the column that groups places, "node", or empty for the total alone.
	Level        string   `json:"level"`
	Population   int64    `json:"population"`
	Places       int      `json:"places"`
	Compartments []string `json:"compartments"`
	Infected     []string `json:"infected"`
	// Modelled tells that the flows come from no census, and Credit names the built-in network's sources.
	Modelled bool   `json:"modelled"`
	Credit   string `json:"credit,omitempty"`
	// Origin names the first few places where the epidemic starts.
	Origin []string `json:"origin"`
	// Drawn names the parameters that differ between realizations.
	Drawn []string `json:"drawn,omitempty"`
	// Ages are the labels of the age groups. With them, Infections names the measures that add up to incidence.
	Ages       []string `json:"ages,omitempty"`
	Infections []string `json:"infection_measures,omitempty"`
	// Timeline has the periods of interventions and campaigns that charts mark.
	Timeline []Event `json:"timeline,omitempty"`
	// InitialR0 is nil where [models.InitialR0] gives none, and where parameters are drawn.
	InitialR0 *float64 `json:"r0_initial,omitempty"`
	// StepBias is nil where the model has no early growth or decline, and in folders of engine version 1.
	StepBias *stochastic.StepBias `json:"step_bias,omitempty"`
}

// plan is all that is needed, besides the records, to write the tables. The checkpoint stores it, so that
// shards can be merged where the inputs are not at hand.
type plan struct {
	Setup
	// Prevalence and Incidence are the positions, in a daily row, of the values that add up to those curves.
	Prevalence []int `json:"prevalence"`
	Incidence  []int `json:"incidence"`
	// Groups start with the total.
	Groups []group `json:"groups"`
	Nodes  []node  `json:"nodes"`
	// Frames are the days of the map, which the first MapRuns realizations store.
	Frames   []int     `json:"frames"`
	MapRuns  int       `json:"map_runs"`
	TreePlan *treePlan `json:"trees,omitempty"`

	// Outcomes are those that the scenario asks for, and Campaigns the names of its vaccination campaigns.
	Outcomes  []plannedOutcome   `json:"outcomes,omitempty"`
	Campaigns []string           `json:"campaigns,omitempty"`
	Contacts  []contacts.Setting `json:"contacts,omitempty"`

	dates []time.Time
	// gauges take the outcomes from a realization. A plan that was read back has none.
	gauges []*measure.Gauge
}

type group struct {
	Name       string `json:"name"`
	Population int64  `json:"population"`
	// Residents divides the population by age.
	Residents []int64 `json:"residents,omitempty"`
	// Migrants is as in node.
	Migrants bool `json:"migrants,omitempty"`
}

type node struct {
	ID         string  `json:"id"`
	Name       string  `json:"name"`
	Group      int     `json:"group,omitempty"`
	Population int64   `json:"population"`
	Located    bool    `json:"located,omitempty"`
	Lat        float64 `json:"lat,omitempty"`
	Lon        float64 `json:"lon,omitempty"`
	// Distance is the effective one from the origin, or negative where no path leads.
	Distance float64 `json:"distance"`
	// Migrants tells that people move in or out for good, so that Population holds on day 0 only.
	Migrants bool `json:"migrants,omitempty"`
}

func newPlan(s *scenario.Scenario) (*plan, error) {
	compiled, err := compile.New(s.Model)
	if err != nil {
		return nil, err
	}
	p := &plan{Setup: Setup{
		Model: s.Model.Name, Days: s.Days, Level: s.By, Places: len(s.Network.Places()),
		Compartments: s.Model.Compartments, Infected: s.Model.Infected, Modelled: s.Modelled, Credit: s.Credit, Drawn: s.Drawn,
	}}
	if !s.Start.IsZero() {
		p.Start = text.ISODate(s.Start)
	}
	for c := range s.Model.Compartments {
		if compiled.Infected[c] {
			p.Prevalence = append(p.Prevalence, c)
		}
	}
	p.Incidence = compiled.IncidenceColumns()
	p.addPlaces(s)
	if s.Ages != nil {
		p.addAges(s.Ages)
	}
	p.addOutcomes(s.Gauges())
	for _, campaign := range s.Campaigns {
		p.Campaigns = append(p.Campaigns, campaign.Name)
	}
	p.Timeline = Timeline(s.Scenario)
	if s.Migration != nil {
		p.markMigrants(s.Network.Links())
	}
	if p.Places > 1 && slices.ContainsFunc(p.Nodes, func(n node) bool { return n.Located }) {
		p.MapRuns = mapRuns
		p.Frames = frameDays(p.Days)
	}
	return p, p.setDates()
}

// frameDays returns about mapFrames evenly spaced days, with the first and the last among them.
func frameDays(days int) []int {
	step := (days + mapFrames - 1) / mapFrames
	var frames []int
	for day := 1; day <= days; day++ {
		if day == 1 || day%step == 0 || day == days {
			frames = append(frames, day)
		}
	}
	return frames
}

func (p *plan) addPlaces(s *scenario.Scenario) {
	const named = 5
	places := s.Network.Places()
	origins := origins(s.Scenario)
	p.Origin = []string{}
	for _, place := range origins[:min(named, len(origins))] {
		p.Origin = append(p.Origin, places[place].Name)
	}
	p.Groups = []group{{Name: text.Total}}
	for _, name := range s.GroupNames {
		p.Groups = append(p.Groups, group{Name: name})
	}
	p.Nodes = make([]node, len(places))
	for i, distance := range s.Network.EffectiveDistances(origins...) {
		place := &places[i]
		n := node{ID: place.ID, Name: place.Name, Population: int64(place.Population), Distance: -1}
		if place.Located {
			n.Located = true
			n.Lat = place.Lat
			n.Lon = place.Lon
		}
		if !math.IsInf(distance, 1) {
			n.Distance = results.Round(distance, 4)
		}
		if s.Groups != nil {
			n.Group = 1 + s.Groups[i]
			p.Groups[n.Group].Population += n.Population
		}
		p.Nodes[i] = n
		p.Population += n.Population
	}
	p.Groups[0].Population = p.Population
}

func (p *plan) addAges(ages *metapop.Ages) {
	p.Ages = ages.Labels
	p.Contacts = contacts.Of(ages)
	for _, column := range p.Incidence {
		p.Infections = append(p.Infections, p.measures()[column])
	}
	for i := range p.Groups {
		p.Groups[i].Residents = make([]int64, len(p.Ages))
	}
	for place, residents := range ages.Residents {
		for age, people := range residents {
			p.Groups[0].Residents[age] += people
			if group := p.Nodes[place].Group; group > 0 {
				p.Groups[group].Residents[age] += people
			}
		}
	}
}

// markMigrants marks the places and groups whose border a link crosses.
func (p *plan) markMigrants(links []mobility.Link) {
	for _, link := range links {
		if link.Home == link.Work || link.Commuters == 0 {
			continue
		}
		from := &p.Nodes[link.Home]
		to := &p.Nodes[link.Work]
		from.Migrants = true
		to.Migrants = true
		if from.Group != to.Group {
			p.Groups[from.Group].Migrants = true
			p.Groups[to.Group].Migrants = true
		}
	}
}

// origins returns the places that have the earliest cases, in rising order.
func origins(s *metapop.Scenario) []int {
	cases := slices.Clone(s.Introductions)
	for _, initial := range s.Initial {
		cases = append(cases, metapop.Introduction{Place: initial.Place, Compartment: initial.Compartment, Count: initial.Count})
	}
	cases = slices.DeleteFunc(cases, func(c metapop.Introduction) bool {
		return c.Count == 0 || !slices.Contains(s.Model.Infected, c.Compartment)
	})
	slices.SortFunc(cases, func(a, b metapop.Introduction) int { return cmp.Or(a.Day-b.Day, a.Place-b.Place) })
	var places []int
	for _, c := range cases {
		if c.Day == cases[0].Day {
			places = append(places, c.Place)
		}
	}
	return slices.Compact(places)
}

func (p *plan) setDates() error {
	if p.Start == "" {
		return nil
	}
	start, err := time.Parse(time.DateOnly, p.Start)
	for day := range p.Days + 1 {
		p.dates = append(p.dates, start.AddDate(0, 0, day))
	}
	return err
}
