package od

import (
	"cmp"
	"math"
	"slices"

	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// Summary is the headline results of an od command, and its manifest's details.
type Summary struct {
	Places int `json:"places"`
	// Population is nil if the tables give none.
	Population *float64 `json:"population"`
	Links      int      `json:"links"`
	// Commuters leave their place. Within are those whom the flows table lists as travelling inside it.
	Commuters int     `json:"commuters"`
	Within    float64 `json:"within"`
	// CommutersRead is set where the flows are fractional. Commuters is that, rounded home by home to whole people.
	CommutersRead float64 `json:"commuters_read,omitempty"`
	// MeanKm is the commuters' mean distance, over the links whose ends have coordinates.
	MeanKm float64 `json:"mean_km,omitempty"`
	// Components are the sizes of the connected components, in places, the largest first.
	Components []int  `json:"components"`
	Busiest    []Link `json:"busiest"`
	// From names the places from which effective distances are measured.
	From     []string `json:"from"`
	Nearest  []Reach  `json:"nearest"`
	Modelled bool     `json:"modelled"`
	Credit   string   `json:"credit,omitempty"`

	Shares    []odmatrix.Share  `json:"shares,omitempty"`
	ByPurpose []odmatrix.Share  `json:"by_purpose,omitempty"`
	ByMode    []odmatrix.Share  `json:"by_mode,omitempty"`
	Account   *odmatrix.Account `json:"account,omitempty"`

	Model *mobility.FlowModel `json:"model,omitempty"`
	Fit   *Fit                `json:"fit,omitempty"`
}

// Link is a link under the IDs and names of its ends.
type Link struct {
	Origin          string `json:"origin"`
	OriginName      string `json:"origin_name"`
	Destination     string `json:"destination"`
	DestinationName string `json:"destination_name"`
	Count           int    `json:"count"`
}

// Reach is a place's effective distance.
type Reach struct {
	ID       string  `json:"id"`
	Name     string  `json:"name"`
	Distance float64 `json:"effective_distance"`
}

// survey is a network with the figures of each place.
type survey struct {
	Summary
	matrix  *odmatrix.Matrix
	network *mobility.Network
	places  []placeFigures
	// busiest are the first links in order of size.
	busiest []mobility.Link
}

type placeFigures struct {
	// population is NaN where the tables give none, and distance where no path leads.
	population, distance         float64
	outbound, inbound, component int
}

// share is the part of the residents who commute, and NaN without residents.
func (p placeFigures) share() float64 { return float64(p.outbound) / p.population }

// listedLinks is how many of the busiest links links.csv holds at least, and the flow map draws.
const listedLinks = 1000

// newSurvey surveys a matrix. Effective distances start from the named places, or else from the most
// populous. The summary lists so many top links and places.
func newSurvey(matrix *odmatrix.Matrix, from []string, top int) (*survey, error) {
	network, err := mobility.New(withPopulations(matrix), matrix.Flows)
	if err != nil {
		return nil, err
	}
	s := &survey{matrix: matrix, network: network, places: make([]placeFigures, len(matrix.Places))}
	s.Modelled = matrix.Modelled
	s.Shares = matrix.Shares
	s.ByPurpose = sumShares(s.Shares, func(share odmatrix.Share) odmatrix.Share { return odmatrix.Share{Purpose: share.Purpose} })
	s.ByMode = sumShares(s.Shares, func(share odmatrix.Share) odmatrix.Share { return odmatrix.Share{Mode: share.Mode} })
	s.count()
	s.findComponents()
	s.findBusiest(top)
	return s, s.measureFrom(from, top)
}

// withPopulations lets the graph be built where populations are unknown, by standing in the people who
// start from each place.
func withPopulations(matrix *odmatrix.Matrix) []odmatrix.Place {
	if !math.IsNaN(matrix.Places[0].Population) {
		return matrix.Places
	}
	starting := map[string]float64{}
	for _, flow := range matrix.Flows {
		starting[flow.Origin] += flow.Count
	}
	places := slices.Clone(matrix.Places)
	for i := range places {
		places[i].Population = math.Ceil(starting[places[i].ID])
	}
	return places
}

func (s *survey) count() {
	s.Places = len(s.places)
	s.Links = len(s.network.Links())
	s.MeanKm = meanKm(s.network)
	population := 0.0
	for i, place := range s.matrix.Places {
		s.places[i].population = math.Round(place.Population)
		population += s.places[i].population
	}
	if !math.IsNaN(population) {
		s.Population = &population
	}
	for _, link := range s.network.Links() {
		s.Commuters += link.Commuters
		s.places[link.Home].outbound += link.Commuters
		s.places[link.Work].inbound += link.Commuters
	}
	between := 0.0
	for _, flow := range s.matrix.Flows {
		if flow.Origin == flow.Destination {
			s.Within += flow.Count
		} else {
			between += flow.Count
		}
	}
	if between != float64(s.Commuters) {
		s.CommutersRead = rounded(between)
	}
}

func meanKm(network *mobility.Network) float64 {
	sum, people := 0.0, 0.0
	for _, link := range network.Links() {
		if km := length(network, link); !math.IsNaN(km) {
			sum += km * float64(link.Commuters)
			people += float64(link.Commuters)
		}
	}
	return sum / max(people, 1)
}

func length(network *mobility.Network, link mobility.Link) float64 {
	return mobility.Distance(network.Places()[link.Home], network.Places()[link.Work])
}

// findComponents numbers the components from 1, the largest first.
func (s *survey) findComponents() {
	for k, set := range s.network.Components() {
		s.Components = append(s.Components, len(set))
		for _, i := range set {
			s.places[i].component = k + 1
		}
	}
}

func (s *survey) findBusiest(top int) {
	// Cutting the list back whenever it has doubled spares a sorted copy of all the links.
	most := max(top, listedLinks)
	least := 0
	cut := func() {
		slices.SortStableFunc(s.busiest, func(a, b mobility.Link) int { return b.Commuters - a.Commuters })
		s.busiest = s.busiest[:min(most, len(s.busiest))]
	}
	for _, link := range s.network.Links() {
		if link.Commuters <= least {
			continue
		}
		s.busiest = append(s.busiest, link)
		if len(s.busiest)/2 == most {
			cut()
			least = s.busiest[most-1].Commuters
		}
	}
	cut()
	s.Busiest = []Link{}
	for _, link := range s.busiest[:min(top, len(s.busiest))] {
		home := s.network.Places()[link.Home]
		work := s.network.Places()[link.Work]
		s.Busiest = append(s.Busiest, Link{home.ID, home.Name, work.ID, work.Name, link.Commuters})
	}
}

func (s *survey) measureFrom(from []string, top int) error {
	places := s.network.Places()
	if len(from) == 0 {
		from = []string{slices.MaxFunc(places, func(a, b odmatrix.Place) int { return cmp.Compare(a.Population, b.Population) }).ID}
	}
	sources, err := s.network.Select("node", from...)
	if err != nil {
		return err
	}
	for _, i := range sources {
		s.From = append(s.From, places[i].Name)
	}
	s.Nearest = []Reach{}
	for i, distance := range s.network.EffectiveDistances(sources...) {
		if math.IsInf(distance, 1) {
			distance = math.NaN()
		} else if distance > 0 {
			s.Nearest = append(s.Nearest, Reach{places[i].ID, places[i].Name, distance})
		}
		s.places[i].distance = distance
	}
	slices.SortStableFunc(s.Nearest, func(a, b Reach) int { return cmp.Compare(a.Distance, b.Distance) })
	s.Nearest = s.Nearest[:min(top, len(s.Nearest))]
	return nil
}

// sumShares adds up the shares that have the same key, and returns the largest first. It returns none if
// the tables do not tell that key.
func sumShares(shares []odmatrix.Share, key func(odmatrix.Share) odmatrix.Share) []odmatrix.Share {
	people := map[odmatrix.Share]float64{}
	for _, share := range shares {
		people[key(share)] += share.People
	}
	if _, untold := people[odmatrix.Share{}]; untold && len(people) == 1 {
		return nil
	}
	var sums []odmatrix.Share
	for sum, n := range people {
		sum.People = n
		sums = append(sums, sum)
	}
	slices.SortFunc(sums, func(a, b odmatrix.Share) int {
		return cmp.Or(cmp.Compare(b.People, a.People), cmp.Compare(Category(a), Category(b)))
	})
	return sums
}

// Category names a share that has either a purpose or a mode.
func Category(share odmatrix.Share) string { return cmp.Or(share.Purpose, share.Mode, "(blank)") }

// PeopleIn sums some shares.
func PeopleIn(shares []odmatrix.Share) float64 {
	total := 0.0
	for _, share := range shares {
		total += share.People
	}
	return total
}
