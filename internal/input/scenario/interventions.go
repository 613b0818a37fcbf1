package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
)

var interventionsKey = schema.Optional("interventions", schema.OneOrMore(schema.Object(policyKeys)), "Restrictions on movement, and factors on parameters.")

var policyKeys = slices.Concat(PeriodKeys, AreaKeys, schema.Keys{
	schema.Optional("about", schema.Text, "Free text."),
	schema.Optional("lasts", schema.Int, "The days that it lasts, from its start or from each day on which its trigger fires."),
	schema.Optional("every", schema.OneOrMore(schema.TextSuchAs(weekdayNames()...)), "The days of the week on which it acts. Without a start, day 0 is a Monday."),
	AgesKey,
	schema.Optional("when", schema.Object(triggerKeys), "A trigger: it acts only while a measure is above a threshold."),
	schema.Optional("each", schema.TextSuchAs("province", "node"), "A column, each of whose groups applies the intervention by itself."),
	schema.Optional("direction", schema.Choice(slices.Sorted(maps.Keys(directions))...), "Which trips of the places are restricted. Default: all."),
	schema.Optional("links", LinksType, "Restrict only these links."),
	schema.Optional("commuting", schema.Number, "The share of commuting that is kept, from 0 to 1."),
	schema.Optional("travel", schema.Number, "The share of occasional travel that is kept, from 0 to 1."),
	schema.Optional("scale", schema.MapOf(schema.Number), "A factor on each of some parameters."),
	schema.Optional("contacts", schema.Either(schema.Number, schema.MapOf(schema.Number)), "The share of contacts that is kept, in all settings or in each of some."),
	schema.Optional("table", schema.Either(schema.Path, schema.Object(multiplierTableKeys)), "A table of shares and factors by day or date, and perhaps by place."),
})

var triggerKeys = slices.Concat(schema.Keys{
	schema.Required("measure", schema.TextSuchAs("incidence", "prevalence"), "What is watched: incidence, prevalence, a compartment X, or its entries new_X."),
	schema.Required("above", schema.Number, "The threshold."),
	schema.Optional("window", schema.Int, "The days over which entries are summed, or people averaged. Default: 1."),
	schema.Optional("per", schema.Number, "Makes the measure a rate per so many residents."),
	AgesKey,
}, AreaKeys)

const everyDirection = mobility.Inbound | mobility.Outbound | mobility.Within

var directions = map[string]mobility.Direction{
	"inbound":  mobility.Inbound,
	"outbound": mobility.Outbound,
	"both":     mobility.Inbound | mobility.Outbound,
	"within":   mobility.Within,
	"all":      everyDirection,
}

// policy is one entry under interventions. It becomes an intervention for each phase in each area.
type policy struct {
	node      *yamlfile.Node
	period    metapop.Period
	direction mobility.Direction
	links     linkFilter
	when      *metapop.Trigger
	every     []int
	ages      metapop.AgeSet
	// areas are the sets of places that apply the policy, each by itself. A nil area is everywhere.
	areas [][]int
	// phases gives each area's multipliers over time.
	phases [][]phase
}

// phase is a period with constant multipliers.
type phase struct {
	metapop.Period
	multipliers
}

// multipliers are the shares of movement that are kept, and the factors on parameters and settings of contact by name.
type multipliers struct {
	commuting, travel float64
	scale, contacts   map[string]float64
}

func (s *Scenario) readInterventions(node *yamlfile.Node) error {
	for i, item := range node.List() {
		p, err := s.readPolicy(item)
		if err == nil {
			err = s.addPolicy(p, i+1)
		}
		if err != nil {
			return item.Locate(err)
		}
	}
	return nil
}

func (s *Scenario) readPolicy(node *yamlfile.Node) (*policy, error) {
	f := node.Object(policyKeys)
	f.Check(checkPolicyKeys(node))
	if f.Err() != nil {
		return nil, f.Err()
	}
	p := &policy{node: node}
	constant, err := s.readMultipliers(f)
	f.Check(err)
	f.Check(s.readTiming(f, p))
	f.Check(s.readReach(f, p))
	p.every, err = s.readEvery(f.Get("every"))
	f.Check(err)
	p.ages, err = s.SelectAges(f)
	f.Check(err)
	if f.Err() != nil {
		return nil, f.Err()
	}
	if table := f.Get("table"); table != nil {
		return p, s.readMultiplierTable(table, p, constant)
	}
	p.phases = slices.Repeat([][]phase{{{p.period, constant}}}, len(p.areas))
	if constant.commuting == 0 && s.Travel > 0 && f.Get("travel") == nil && f.Get("links") == nil && p.ages.All() {
		s.Warn(node, "commuting stops, but occasional travel goes on", "add travel: 0 to stop it too, or travel: 1 to keep it")
	}
	return p, nil
}

// checkPolicyKeys refuses keys that contradict each other, or that would do nothing without another.
func checkPolicyKeys(node *yamlfile.Node) error {
	has := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return node.Get(key) != nil })
	}
	if err := checkNoBlanks(node); err != nil {
		return err
	}
	switch {
	case has("links") && !has("commuting", "table"):
		return fault.New("links are selected, but nothing is done to them", "add commuting: 0 to close them, or the share to keep")
	case !has("commuting", "travel", "scale", "contacts", "table"):
		return fault.New("the intervention changes nothing", "add commuting, travel, contacts, scale or table")
	case has("direction") && !has("commuting", "travel", "table"):
		return node.Get("direction").Fault("direction concerns movement, and none is restricted", "add commuting or travel, or remove direction")
	case has("direction") && !has("place", "places", "except", "each", "table"):
		return directionWithoutPlaces(node.Get("direction"))
	case has("table") && has("when", "each"):
		return fault.New("a table cannot be triggered, or repeated with each", "give the table a column of places, or write two interventions")
	case has("lasts") && has("until") && !has("when"):
		return node.Get("lasts").Fault("both lasts and until end the intervention", "keep one, or add a trigger with when")
	}
	return nil
}

// checkNoBlanks keeps a selection that was left blank from coming to mean everywhere.
func checkNoBlanks(node *yamlfile.Node) error {
	for _, entry := range node.Entries {
		if !entry.Value.Given() {
			return entry.Value.Fault(fmt.Sprintf("the key %q has no value", entry.Key), "give it one, or remove it")
		}
	}
	return nil
}

func directionWithoutPlaces(node *yamlfile.Node) error {
	return node.Fault("direction concerns the border of a selection, and no place is selected", "add places or each, or remove direction")
}

func (s *Scenario) readMultipliers(f *yamlfile.Fields) (multipliers, error) {
	m := multipliers{commuting: 1, travel: 1, scale: map[string]float64{}}
	readShareKept(f, "commuting", &m.commuting)
	readShareKept(f, "travel", &m.travel)
	entries, err := f.Get("scale").Map()
	f.Check(err)
	for _, entry := range entries {
		m.scale[entry.Key], err = entry.Value.Number()
		f.Check(err)
		f.Check(s.check(entry.Value, metapop.Scenario{Interventions: []metapop.Intervention{{Scale: m.scale}}}))
	}
	m.contacts, err = s.readContactsKept(f.Get("contacts"))
	f.Check(err)
	if m.travel != 1 && s.Travel == 0 {
		s.warnOfNoTravel(f.Get("travel"))
	}
	return m, f.Err()
}

func (s *Scenario) warnOfNoTravel(node *yamlfile.Node) {
	s.Warn(node, "travel is restricted, but the scenario has no occasional travel", "give it some with travel: {probability: Q}")
}

// readShareKept reads the share of some movement that goes on.
func readShareKept(f *yamlfile.Fields, key string, share *float64) {
	f.Number(key, share)
	if *share < 0 || *share > 1 {
		f.Check(f.Get(key).Fault(fmt.Sprintf("the share of %s kept is %g", key, *share), "give a number from 0 to 1: a cut of 30% keeps 0.7"))
	}
}

// readTiming reads the period, the trigger and how long it lasts.
func (s *Scenario) readTiming(f *yamlfile.Fields, p *policy) (err error) {
	if p.period, err = s.Period(f); err != nil {
		return err
	}
	lasts, err := readDays(f.Get("lasts"), "lasts")
	if err != nil {
		return err
	}
	if when := f.Get("when"); when != nil {
		p.when, err = s.readTrigger(when, lasts)
		return err
	}
	if lasts == 0 {
		return nil
	}
	// The days count from the true start, even if that is before day 0.
	start := 0
	if from := f.Get("from"); from != nil {
		start, _ = s.Day(from) // Period has accepted it
	}
	p.period.Until = start + lasts
	if p.period.Until <= 0 {
		return f.Get("lasts").Fault("the intervention ends before day 0", "start it later, or remove it")
	}
	return nil
}

// readDays reads a duration, which is 0 only if it is not given.
func readDays(node *yamlfile.Node, key string) (int, error) {
	if node == nil {
		return 0, nil
	}
	days, err := node.Int()
	if err == nil && (days < 1 || days > metapop.MaxDays) {
		err = node.Fault(fmt.Sprintf("%s is %d days", key, days), fmt.Sprintf("give from 1 to %d", metapop.MaxDays))
	}
	return days, err
}

func (s *Scenario) readTrigger(node *yamlfile.Node, lasts int) (*metapop.Trigger, error) {
	trigger := &metapop.Trigger{Lasts: lasts}
	f := node.Object(triggerKeys)
	f.Text("measure", &trigger.Measure)
	f.Number("above", &trigger.Above)
	f.Number("per", &trigger.Per)
	if per := f.Get("per"); per != nil && trigger.Per == 0 {
		f.Check(per.Fault("a rate cannot be per 0 residents", "give a number such as 100000, or remove per to count people"))
	}
	var err error
	trigger.Window, err = readDays(f.Get("window"), "window")
	f.Check(err)
	trigger.Places, err = s.Area(f)
	f.Check(err)
	trigger.Ages, err = s.SelectAges(f)
	f.Check(err)
	f.Check(s.check(node, metapop.Scenario{Interventions: []metapop.Intervention{{When: trigger}}}))
	return trigger, f.Err()
}

// readReach reads where the policy acts: its areas, and which of their links.
func (s *Scenario) readReach(f *yamlfile.Fields, p *policy) error {
	p.direction = everyDirection
	if node := f.Get("direction"); node != nil {
		name, err := node.Text()
		p.direction = directions[strings.ToLower(name)]
		if p.direction == 0 && err == nil {
			err = node.Fault(fmt.Sprintf("unknown direction %.60q", name), fault.Suggest(name, slices.Sorted(maps.Keys(directions))))
		}
		f.Check(err)
	}
	area, err := s.Area(f)
	f.Check(err)
	p.areas = [][]int{area}
	if node := f.Get("links"); node != nil {
		p.links, err = s.readLinkFilter(node)
		f.Check(err)
	}
	if node := f.Get("each"); node != nil {
		if p.when != nil && p.when.Places != nil {
			return node.Fault("with each, every group watches itself, but the trigger names places", "remove each, or the places under when")
		}
		p.areas, err = s.split(area, node)
		f.Check(err)
	}
	return f.Err()
}

// Area reads place or places, less those of the key except. Without any of them it returns nil: everywhere.
func (s *Scenario) Area(f *yamlfile.Fields) ([]int, error) {
	places, err := s.Places(f)
	except := f.Get("except")
	if err != nil || except == nil {
		return places, err
	}
	excluded, err := s.Select(except)
	if err != nil {
		return nil, err
	}
	places = without(s.orAll(places), excluded)
	if len(places) == 0 {
		return nil, except.Fault("no place is left", "except fewer places")
	}
	return places, nil
}

// split divides an area by the column that a node names.
func (s *Scenario) split(area []int, column *yamlfile.Node) ([][]int, error) {
	name, err := column.Text()
	if err != nil {
		return nil, err
	}
	names, of, err := s.Network.Groups(name)
	if err != nil {
		return nil, column.Locate(err)
	}
	groups := make([][]int, len(names))
	for _, place := range s.orAll(area) {
		groups[of[place]] = append(groups[of[place]], place)
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return group == nil }), nil
}

// without returns the members of a set that are not in a second, sorted one.
func without(set, excluded []int) []int {
	return slices.DeleteFunc(slices.Clone(set), func(i int) bool { return holds(excluded, i) })
}

// holds reports whether a sorted set has a member.
func holds(sorted []int, i int) bool {
	_, found := slices.BinarySearch(sorted, i)
	return found
}
