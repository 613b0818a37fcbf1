package scenario

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/metapop"
)

var vaccinationKey = schema.Optional("vaccination", schema.OneOrMore(schema.Object(campaignKeys)), "A campaign, or a list of them, such as first and second doses.")

var campaignKeys = slices.Concat(schema.Keys{
	schema.Required("moves", schema.MapOf(schema.Text), "Whom a dose changes, as {S: V}. Doses to people in other compartments are wasted."),
	schema.Optional("name", schema.Text, "The campaign's name in results. Default: dose 1, dose 2 and so on."),
	schema.Optional("about", schema.Text, "Free text."),
	schema.Optional("doses", schema.Either(schema.Number, schema.Path, schema.Object(doseTableKeys)), "The doses a day for the whole network, or a table of doses by date."),
	schema.Optional("order", schema.OneOrMore(schema.Either(agesType, schema.Object(priorityKeys))), "The ages in the order in which they are served. Others get nothing. Default: all together."),
	schema.Optional("uptake", schema.Either(schema.Number, schema.MapOf(schema.Number)), "The share who take the dose, or that of each of some ages. Default: 100%."),
	schema.Optional("after", schema.Int, "Makes this a later dose, which is due so many days after the previous one."),
	schema.Optional("shared_supply", schema.Bool, "Take the doses that are due out of the previous dose's daily supply."),
	AgesKey,
}, PeriodKeys)

var priorityKeys = schema.Keys{
	schema.Required("ages", agesType, "The ages that are served together."),
	schema.Optional("uptake", schema.Number, "The share of them who take the dose. Default: the campaign's."),
}

func (s *Scenario) readVaccination(node *yamlfile.Node) error {
	for _, item := range node.List() {
		if err := s.readCampaign(item); err != nil {
			return item.Locate(err)
		}
		if err := s.check(item, metapop.Scenario{Campaigns: s.Campaigns}); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scenario) readCampaign(node *yamlfile.Node) (err error) {
	c := metapop.Campaign{Name: fmt.Sprintf("dose %d", len(s.Campaigns)+1), Moves: map[string]string{}}
	f := node.Object(campaignKeys)
	f.Check(checkNoBlanks(node))
	f.Text("name", &c.Name)
	if slices.ContainsFunc(s.Campaigns, func(other metapop.Campaign) bool { return other.Name == c.Name }) {
		f.Check(fault.New(fmt.Sprintf("two campaigns are named %q", c.Name), "rename one"))
	}
	f.Bool("shared_supply", &c.SharedSupply)
	c.After, err = readDays(f.Get("after"), "after")
	f.Check(err)
	c.Period, err = s.Period(f)
	f.Check(err)
	c.Order, err = s.readOrder(f)
	f.Check(err)
	moves, err := f.Get("moves").Map()
	f.Check(err)
	for _, move := range moves {
		c.Moves[move.Key], err = move.Value.Text()
		f.Check(err)
	}
	doses := f.Get("doses")
	if doses == nil && c.After == 0 {
		f.Check(fault.New("the campaign has no doses", "give doses a day, a table of doses or, for a later dose, after"))
	}
	if f.Err() != nil {
		return f.Err()
	}
	s.Campaigns = append(s.Campaigns, c)
	if doses == nil {
		return nil
	}
	return doses.Locate(s.readDoses(doses, c.From > 0))
}

// readDoses gives the last campaign its supply. One that starts late is meant to leave out the doses before it.
func (s *Scenario) readDoses(node *yamlfile.Node, startsLate bool) (err error) {
	c := &s.Campaigns[len(s.Campaigns)-1]
	isTable := node.Kind == yamlfile.KindMap || strings.ContainsFunc(node.Value, unicode.IsLetter) && strings.Contains(node.Value, ".")
	if _, err := node.Number(); err != nil && isTable {
		err = s.readDoseTable(asMap(node, "file"), startsLate)
		if err != nil {
			return err
		}
	} else if c.Doses, err = readHeadcount(node); err != nil {
		return err
	}
	if c.Doses > 0 && c.Doses < 1 {
		s.Warn(node, fmt.Sprintf("the whole network gets %g doses a day, which is less than one, and not a share of its residents", c.Doses), "give a number of doses")
	}
	// To the library, a later dose without a supply has as many as are due.
	if c.After > 0 && c.Doses == 0 && c.Deliveries == nil {
		c.Deliveries = []metapop.Delivery{{}}
	}
	return nil
}

// readOrder reads who is served, in which order, and how many of them take the dose.
func (s *Scenario) readOrder(f *yamlfile.Fields) (order []metapop.Priority, err error) {
	uptakes, err := s.readUptakes(f.Get("uptake"))
	if err != nil {
		return nil, err
	}
	eligible, err := s.SelectAges(f)
	switch {
	case err != nil:
		return nil, err
	case f.Get("order") == nil:
		return priorities(eligible, uptakes), nil
	case f.Get("ages") != nil:
		return nil, f.Get("ages").Fault("both ages and order say who is served", "keep one")
	case len(f.Get("order").List()) == 0:
		return nil, f.Get("order").Fault("the order has no ages", "list them, as [70+, 60-69], or remove it to serve all together")
	}
	for _, item := range f.Get("order").List() {
		group := asMap(item, "ages").Object(priorityKeys)
		selected, err := s.SelectAges(group)
		group.Check(err)
		own := uptakes
		if node := group.Get("uptake"); node != nil {
			own, err = s.readUptakes(node)
			group.Check(err)
		}
		if group.Err() != nil {
			return nil, group.Err()
		}
		order = append(order, priorities(selected, own)...)
	}
	return order, nil
}

// priorities returns the steps of an order that serve some ages together, each up to its uptake. All of them are served
// up to the lowest uptake, then those with a higher one up to the next, and so on.
func priorities(selected metapop.AgeSet, uptakes []float64) (steps []metapop.Priority) {
	var levels []float64
	for age := range selected.Among(len(uptakes)) {
		levels = append(levels, uptakes[age])
	}
	slices.Sort(levels)
	for i, level := range slices.Compact(levels) {
		step := metapop.Priority{Ages: selected, Uptake: level}
		if i > 0 {
			willing := slices.DeleteFunc(slices.Collect(selected.Among(len(uptakes))), func(age int) bool { return uptakes[age] < level })
			step.Ages = metapop.SelectAges(willing...)
		}
		steps = append(steps, step)
	}
	return steps
}

// readUptakes returns the uptake of each age. Those that a map leaves out have an uptake of 100%.
func (s *Scenario) readUptakes(node *yamlfile.Node) ([]float64, error) {
	uptakes := slices.Repeat([]float64{1}, s.Ages.Count())
	if node == nil {
		return uptakes, nil
	}
	entries, err := asMap(node, "all").Map()
	for _, entry := range entries {
		label := *entry.Value
		label.Kind = yamlfile.KindText
		label.Value = entry.Key
		selected, err := s.selectAges(&label)
		if err != nil {
			return nil, err
		}
		uptake, err := readShare(entry.Value)
		if err != nil {
			return nil, err
		}
		if uptake < 0 || uptake > 1 {
			return nil, entry.Value.Fault("the uptake is "+entry.Value.Value, "give a share from 0 to 1, or a percentage such as 80%")
		}
		for age := range selected.Among(len(uptakes)) {
			uptakes[age] = uptake
		}
	}
	return uptakes, err
}

// readShare reads a number, or a percentage.
func readShare(node *yamlfile.Node) (float64, error) {
	number, isPercentage := strings.CutSuffix(node.Value, "%")
	if !isPercentage {
		return node.Number()
	}
	percent := *node
	percent.Value = strings.TrimSpace(number)
	value, err := percent.Number()
	return value / 100, err
}
