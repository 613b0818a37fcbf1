package fitspec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/derivative"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

var boundsKeys = slices.Concat(schema.Keys{
	schema.Optional("bounds", schema.ListOf(schema.Number), "For least squares: the lowest and the highest value."),
	schema.Optional("start", schema.Number, "A first guess."),
	schema.Optional("periods", schema.OneOrMore(schema.Day), "The dates on which it takes a new value. Default: the file's."),
	schema.Optional("shared", schema.Bool, "Gives all regions one value."),
	scenario.AgesKey,
}, scenario.PlaceKeys)

var boundsType = schema.OneOrMore(schema.Object(boundsKeys))

// unknownIn reads a name, which for an initial value may be written I or I(0).
func (f *Fit) unknownIn(key string) string {
	if name, ok := strings.CutSuffix(key, scenario.InitialSuffix); ok && f.Scenario.Model.HasState(name) {
		return name
	}
	return key
}

// readBounds takes for each name its bounds, a map that has them, or a list of such maps.
func (f *Fit) readBounds() error {
	periods, err := f.readPeriods(f.tree.Get("periods"))
	if err != nil {
		return err
	}
	node := f.tree.Get("estimate")
	entries, err := node.Map()
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return node.Fault("nothing is estimated", "give a parameter its bounds, as in beta: [0, 1]")
	}
	for _, entry := range entries {
		name := f.unknownIn(entry.Key)
		items := entry.Value.List()
		if len(items) == 0 || items[0].Kind != yamlfile.KindMap {
			items = []*yamlfile.Node{yamlfile.Map().With("bounds", entry.Value)}
		}
		for _, item := range items {
			if err := f.readEstimate(name, item, periods); err != nil {
				return entry.Value.Locate(err)
			}
		}
	}
	f.warnOfReplaced()
	if !f.Scenario.Seeded() && !slices.ContainsFunc(f.LeastSquares.Problem.Unknowns, func(u calibrate.Unknown) bool { return f.Scenario.Model.HasState(u.Name) }) {
		infected := f.Scenario.Model.Infected[0]
		return node.Fault("nobody is infected on day 0, so no value of a rate changes anything",
			fmt.Sprintf("give initial: {%[1]s: 10}, or estimate that as %[1]s: [1, 1000]", infected))
	}
	return nil
}

// warnOfReplaced warns of values that the file gives for a period, and that an estimate replaces.
func (f *Fit) warnOfReplaced() {
	for _, s := range f.Scenario.Parameters {
		replaces := func(u calibrate.Unknown) bool {
			return u.Name == s.Name && slices.ContainsFunc(f.placesOf(u.Places), func(place int) bool { return s.Places == nil || slices.Contains(s.Places, place) })
		}
		if s.Period != (metapop.Period{}) && slices.ContainsFunc(f.LeastSquares.Problem.Unknowns, replaces) {
			f.Scenario.Warn(f.tree.Get("parameters").Get(s.Name), fmt.Sprintf("the estimate of %s replaces its values for periods", s.Name),
				"to change it in the forecast, scale it by an intervention, or use what_if")
		}
	}
}

// readPeriods turns the days on which new periods begin into periods that cover all time.
func (f *Fit) readPeriods(node *yamlfile.Node) ([]metapop.Period, error) {
	periods := []metapop.Period{{}}
	for _, item := range node.List() {
		day, err := f.Scenario.Day(item)
		if err != nil {
			return nil, err
		}
		last := &periods[len(periods)-1]
		if day <= last.From || day >= f.Last {
			return nil, item.Fault(fmt.Sprintf("a period cannot begin on %s", item.Value), fmt.Sprintf("list dates in order, after %s and before %s",
				text.ISODate(f.Date(last.From)), text.ISODate(f.Date(f.Last))))
		}
		last.Until = day
		periods = append(periods, metapop.Period{From: day})
	}
	return periods, nil
}

// readEstimate adds an unknown for each period and region, unless the item says otherwise.
func (f *Fit) readEstimate(name string, node *yamlfile.Node, periods []metapop.Period) error {
	if err := f.refuseKeys(node, boundsKeys, priorKeys, Ensemble.String()); err != nil {
		return err
	}
	fields := node.Object(boundsKeys)
	var shared bool
	fields.Bool("shared", &shared)
	places, err := f.Scenario.Places(fields)
	fields.Check(err)
	ages, err := f.Scenario.SelectAges(fields)
	fields.Check(err)
	if fields.Err() != nil {
		return fields.Err()
	}
	migration := name == derivative.Migration && !f.Scenario.Model.HasParameter(name)
	if own := fields.Get("periods"); own != nil || migration || f.Scenario.Model.HasState(name) {
		if periods, err = f.readPeriods(own); err != nil {
			return err
		}
	}
	sets := [][]int{places}
	if !shared && !migration {
		sets = f.separate(places, f.Scenario.Model.HasState(name))
	}
	for _, set := range sets {
		u := calibrate.Unknown{Name: name, Places: set, Ages: ages}
		if err := f.readRange(&u, fields); err != nil {
			return err
		}
		for _, u.Period = range periods {
			f.addBounded(u, node)
		}
	}
	return nil
}

func (f *Fit) addBounded(u calibrate.Unknown, node *yamlfile.Node) {
	name := u.Name
	if f.Scenario.Model.HasState(name) {
		name += scenario.InitialSuffix
	}
	unknown := Unknown{Name: name, Column: f.Label(name, u.Ages), Place: f.PlaceName(u.Places), Ages: u.Ages, From: u.From, node: node}
	if u.From > 0 {
		unknown.Column += " from " + text.ISODate(f.Date(u.From))
	}
	if u.Places != nil {
		unknown.Column += " in " + unknown.Place
	}
	// Two places may have one name.
	for slices.ContainsFunc(f.Unknowns, func(other Unknown) bool { return other.Column == unknown.Column }) {
		unknown.Column += "'"
	}
	f.Unknowns = append(f.Unknowns, unknown)
	f.LeastSquares.Problem.Unknowns = append(f.LeastSquares.Problem.Unknowns, u)
}

// separate splits some places (nil means all) by region or, for an initial value, into single ones that have
// residents.
func (f *Fit) separate(places []int, initial bool) (sets [][]int) {
	if len(f.Scenario.Network.Places()) == 1 || !initial && f.Regions[0].Places == nil {
		return [][]int{places}
	}
	chosen := f.placesOf(places)
	for _, r := range f.Regions {
		own := slices.DeleteFunc(slices.Clone(f.placesOf(r.Places)), func(place int) bool { return !slices.Contains(chosen, place) })
		if initial {
			own = slices.DeleteFunc(own, func(place int) bool { return f.Scenario.Network.Places()[place].Population == 0 })
			sets = slices.AppendSeq(sets, slices.Chunk(own, 1))
		} else if len(own) > 0 {
			sets = append(sets, own)
		}
	}
	return sets
}

func (f *Fit) readRange(u *calibrate.Unknown, fields *yamlfile.Fields) error {
	bounds := fields.Get("bounds").List()
	if len(bounds) != 2 {
		return fault.New(u.Name+" needs a lower and an upper bound", "write them as [0, 1]; a known value belongs under parameters or initial")
	}
	var errs [3]error
	u.Low, errs[0] = f.readAmount(u, bounds[0])
	u.High, errs[1] = f.readAmount(u, bounds[1])
	if start := fields.Get("start"); start != nil {
		u.Start = new(float64)
		*u.Start, errs[2] = f.readAmount(u, start)
	}
	return cmp.Or(errs[:]...)
}

// readAmount reads a number or, for a compartment, a percentage of the place's residents.
func (f *Fit) readAmount(u *calibrate.Unknown, node *yamlfile.Node) (float64, error) {
	number, isShare := strings.CutSuffix(node.Value, "%")
	if !isShare || !slices.Contains(f.Scenario.Model.Compartments, u.Name) {
		return node.Number()
	}
	percent, err := yamlfile.Scalar(strings.TrimSpace(number)).Number()
	places := f.placesOf(u.Places)
	fewest := f.Scenario.ResidentsAged(places[0], u.Ages)
	for _, place := range places {
		fewest = min(fewest, f.Scenario.ResidentsAged(place, u.Ages))
	}
	return fewest * percent / 100, node.Locate(err)
}
