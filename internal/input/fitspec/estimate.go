package fitspec

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/model/derivative"
	"github.com/pendolo/pendolo/metapop"
)

func named(formulas []metapop.Formula, name string) bool {
	return slices.ContainsFunc(formulas, func(f metapop.Formula) bool { return f.Name == name })
}

func (f *Fit) isState(name string) bool {
	return slices.Contains(f.Scenario.Model.Compartments, name) || named(f.Scenario.Model.Equations, name)
}

// UnknownName names an unknown in results, where an initial value is I(0).
func (f *Fit) UnknownName(u calibrate.Unknown) string {
	if f.isState(u.Name) {
		return u.Name + "(0)"
	}
	return u.Name
}

// unknownIn reads a name, which for an initial value may be written I or I(0).
func (f *Fit) unknownIn(text string) string {
	if name, ok := strings.CutSuffix(text, "(0)"); ok && f.isState(name) {
		return name
	}
	return text
}

// readEstimates takes for each name its bounds, a map that has them, or a list of such maps.
func (f *Fit) readEstimates() error {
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
		f.blame(entry.Value, "^"+name+" ", strconv.Quote(name)+" to estimate", "^no stage estimates "+name)
		if len(items) == 0 || items[0].Kind != yamlfile.KindMap {
			items = []*yamlfile.Node{yamlfile.Map().With("bounds", entry.Value)}
		}
		for _, item := range items {
			if err := f.readEstimate(name, item, periods); err != nil {
				return entry.Value.Locate(err)
			}
		}
	}
	f.blame(node, " unknowns")
	f.warnOfReplaced()
	if !f.Scenario.Seeded() && !slices.ContainsFunc(f.Problem.Unknowns, func(u calibrate.Unknown) bool { return f.isState(u.Name) }) {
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
		if s.Period != (metapop.Period{}) && slices.ContainsFunc(f.Problem.Unknowns, replaces) {
			Note(f.Scenario, f.tree.Get("parameters").Get(s.Name).Fault(fmt.Sprintf("the estimate of %s replaces its values for periods", s.Name),
				"to change it in the forecast, scale it by an intervention, or use what_if").Error())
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
		if day <= last.From || day >= f.Scenario.Days {
			return nil, item.Fault(fmt.Sprintf("a period cannot begin on %s", item.Value), fmt.Sprintf("list dates in order, after %s and before %s",
				spell(f.Scenario.Start.AddDate(0, 0, last.From)), spell(f.Data.Query.To)))
		}
		last.Until = day
		periods = append(periods, metapop.Period{From: day})
	}
	return periods, nil
}

// readEstimate adds an unknown for each period and region, unless the item says otherwise.
func (f *Fit) readEstimate(name string, node *yamlfile.Node, periods []metapop.Period) error {
	fields := node.Fields("bounds", "start", "periods", "shared", "place", "places")
	var shared bool
	fields.Bool("shared", &shared)
	places, err := f.Scenario.Places(fields)
	fields.Check(err)
	if fields.Err() != nil {
		return fields.Err()
	}
	migration := name == derivative.Migration && !named(f.Scenario.Model.Parameters, name)
	if own := fields.Get("periods"); own != nil || migration || f.isState(name) {
		if periods, err = f.readPeriods(own); err != nil {
			return err
		}
	}
	sets := [][]int{places}
	if !shared && !migration {
		sets = f.separate(places, f.isState(name))
	}
	for _, set := range sets {
		u := calibrate.Unknown{Name: name, Places: set}
		if err := f.readBounds(&u, fields); err != nil {
			return err
		}
		for _, u.Period = range periods {
			f.Problem.Unknowns = append(f.Problem.Unknowns, u)
		}
	}
	return nil
}

// separate splits some places (nil means all) by region or, for an initial value, into single ones that have
// residents.
func (f *Fit) separate(places []int, initial bool) (sets [][]int) {
	if len(f.Scenario.Network.Places()) == 1 || !initial && f.regions[0].places == nil {
		return [][]int{places}
	}
	chosen := f.placesOf(places)
	for _, r := range f.regions {
		own := slices.DeleteFunc(slices.Clone(f.placesOf(r.places)), func(place int) bool { return !slices.Contains(chosen, place) })
		if initial {
			own = slices.DeleteFunc(own, func(place int) bool { return f.Scenario.Network.Places()[place].Population == 0 })
			sets = slices.AppendSeq(sets, slices.Chunk(own, 1))
		} else if len(own) > 0 {
			sets = append(sets, own)
		}
	}
	return sets
}

func (f *Fit) readBounds(u *calibrate.Unknown, fields *yamlfile.Fields) error {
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
	text, isShare := strings.CutSuffix(node.Value, "%")
	if !isShare || !slices.Contains(f.Scenario.Model.Compartments, u.Name) {
		return node.Number()
	}
	percent, err := yamlfile.Scalar(strings.TrimSpace(text)).Number()
	places := f.placesOf(u.Places)
	fewest := f.Scenario.Network.Places()[places[0]].Population
	for _, place := range places {
		fewest = min(fewest, f.Scenario.Network.Places()[place].Population)
	}
	return fewest * percent / 100, node.Locate(err)
}

func (f *Fit) readStages() error {
	for i, node := range f.tree.Get("stages").List() {
		f.blame(node, fmt.Sprintf("^stage %d ", i+1))
		var stage calibrate.Stage
		fields := node.Fields("estimate", "observe")
		fields.Require("estimate")
		fields.Texts("estimate", &stage.Unknowns)
		for i, name := range stage.Unknowns {
			stage.Unknowns[i] = f.unknownIn(name)
		}
		if observe := fields.Get("observe"); observe != nil {
			var err error
			stage.Observations, err = f.observations(observe, 0)
			fields.Check(err)
		}
		if fields.Err() != nil {
			return fields.Err()
		}
		f.Problem.Stages = append(f.Problem.Stages, stage)
	}
	return nil
}
