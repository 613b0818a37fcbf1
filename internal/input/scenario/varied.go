package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

const (
	// introductionName stands for the day of the first introduction, which the others follow at their distances.
	// With _1, _2 ... it stands for the day of one entry of the key introduce.
	introductionName = "introduction"
	// InitialSuffix follows the name of a compartment or variable, for its value on day 0.
	InitialSuffix = "(0)"
	// maxVariedValues limits the values of one entry.
	maxVariedValues = 20_000
)

// TargetKeys say, beside a distribution, what it is for, when and where.
var TargetKeys = slices.Concat(schema.Keys{
	schema.Optional("parameter", schema.Text, "The parameter that gets the value, or such as E(0). Default: the one of this name."),
	schema.Optional("by", schema.Text, "A column of the nodes, or node: each of its groups has a value of its own."),
	schema.Optional("walk", schema.Object(walkKeys), "Makes the parameter change in time, by a random walk of its logarithm."),
	AgesKey,
}, PeriodKeys, PlaceKeys)

// Varied is an entry of the key draw, or of a stochastic fit's estimate. It stands for one value of the scenario, or for
// one in each group of places and each step of a walk.
type Varied struct {
	// Key is the entry's key, and Fields are those of its map, or of one map in its list.
	Key    string
	Node   *yamlfile.Node
	Fields *yamlfile.Fields
	Domain prior.Domain
	// Values have, under a walk, first the value before it, and then those of each step, group by group.
	Values []Uncertain

	// by is the column of the groups, which are empty unless each has values of its own.
	by     string
	groups []group
	walk   *walk
}

// group is some places that share a value.
type group struct {
	name   string
	places []int
}

// ReadVaried finds what an entry stands for. Its value is a distribution or a list of maps, which have the given keys,
// among them the [TargetKeys]. It refuses a value that one of the earlier entries sets too. Further names, which the
// caller reads itself, serve to correct a misspelling.
func (s *Scenario) ReadVaried(entry yamlfile.Entry, keys schema.Keys, earlier []Varied, further ...string) ([]Varied, error) {
	items := entry.Value.List()
	if len(items) == 0 || items[0].Kind != yamlfile.KindMap {
		items = []*yamlfile.Node{entry.Value}
	}
	var read []Varied
	for _, item := range items {
		node, err := prior.Expand(item)
		if err != nil {
			return nil, err
		}
		v := Varied{Key: entry.Key, Node: node, Fields: node.Object(keys), Domain: prior.Numbers(math.Inf(-1), math.Inf(1))}
		if v.Fields.Err() == nil {
			v.Fields.Check(s.readTarget(&v, len(items) > 1, further))
		}
		if v.Fields.Err() == nil {
			v.Fields.Check(v.checkRepeats(slices.Concat(earlier, read)))
		}
		if v.Fields.Err() != nil {
			return nil, v.Fields.Err()
		}
		read = append(read, v)
	}
	return read, nil
}

// readTarget fills in an entry's values. One that stands in a list has its place, ages and date in its name.
func (s *Scenario) readTarget(v *Varied, inList bool, further []string) (err error) {
	u := Uncertain{Name: v.Key, setting: metapop.Setting{Name: v.Key}}
	v.Fields.Text("parameter", &u.setting.Name)
	if place := v.Place(); inList && place != "" {
		u.Name += " at " + place
	}
	if u.setting.Ages, err = s.SelectAges(v.Fields); err != nil {
		return err
	}
	if selected := v.Fields.Get("ages"); inList && selected != nil {
		u.Name += " aged " + flatten(selected)
	}
	if from := v.Fields.Get("from"); inList && from != nil {
		u.Name += " from " + from.Value
	}
	state, isInitial := strings.CutSuffix(u.setting.Name, InitialSuffix)
	switch {
	case s.Model.HasParameter(u.setting.Name):
		return s.readVariedParameter(v, u)
	case isInitial && s.Model.HasState(state):
		u.setting.Name = state
		return s.readVariedInitial(v, u)
	case strings.HasPrefix(v.Key, introductionName) && v.Fields.Get("parameter") == nil:
		return s.readVariedDay(v, u)
	}
	known := append(slices.Clone(further), introductionName)
	for _, p := range s.Model.Parameters {
		known = append(known, p.Name)
	}
	for _, compartment := range s.Model.Compartments {
		known = append(known, compartment+InitialSuffix)
	}
	remedy := fault.Suggest(u.setting.Name, known)
	if slices.Contains(s.Model.Compartments, state) {
		remedy = fmt.Sprintf("write %s%s for the people in it on day 0", state, InitialSuffix)
	}
	return fault.New(fmt.Sprintf("the model %s has no parameter %q", s.Model.Name, u.setting.Name), remedy)
}

// Place describes the places that the entry selects, and is empty if it selects none.
func (v Varied) Place() string { return flatten(cmp.Or(v.Node.Get("place"), v.Node.Get("places"))) }

// flatten joins the values in a node.
func flatten(node *yamlfile.Node) string {
	if node == nil {
		return ""
	}
	if node.Kind == yamlfile.KindText {
		return node.Value
	}
	var parts []string
	for _, item := range node.Items {
		parts = append(parts, flatten(item))
	}
	for _, entry := range node.Entries {
		parts = append(parts, flatten(entry.Value))
	}
	return strings.Join(parts, " + ")
}

func (v Varied) checkRepeats(earlier []Varied) error {
	for _, other := range earlier {
		// The first values are enough, but for a walk or groups that lie over one later value.
		for _, u := range v.Values {
			first := other.Values[0]
			if u.repeats(first) || u.Name == first.Name {
				return fault.New(fmt.Sprintf("%s and %s set the same value", first.Name, u.Name), "keep one of them")
			}
		}
	}
	return nil
}

// refuse refuses the keys that mean nothing for some kind of value.
func (v Varied) refuse(kind, remedy string, keys ...string) error {
	for _, key := range keys {
		if node := v.Fields.Get(key); node != nil {
			return node.Fault(fmt.Sprintf("%s has no %s", kind, key), remedy)
		}
	}
	return nil
}

// readGroups divides some places (nil means all) by the entry's column, or else by the fallback.
func (v *Varied) readGroups(s *Scenario, places []int, fallback string) error {
	v.by = fallback
	v.Fields.Text("by", &v.by)
	v.by = strings.ToLower(v.by)
	if v.by == "" || v.by == text.Total || len(s.Network.Places()) == 1 {
		v.by = text.Total
		return nil
	}
	names, groupOf, err := s.Network.Groups(v.by)
	if err != nil {
		return v.Fields.Get("by").Locate(err)
	}
	groups := make([]group, len(names))
	for _, place := range s.orAll(places) {
		g := &groups[groupOf[place]]
		g.name = names[groupOf[place]]
		g.places = append(g.places, place)
	}
	v.groups = slices.DeleteFunc(groups, func(g group) bool { return g.places == nil })
	return nil
}

// inEachGroup returns a copy of a value for each of the entry's groups, or the value alone if there are none.
func (v Varied) inEachGroup(u Uncertain) []Uncertain {
	if v.groups == nil {
		return []Uncertain{u}
	}
	values := slices.Repeat([]Uncertain{u}, len(v.groups))
	for i, g := range v.groups {
		values[i].Name += " in " + g.name
		values[i].Group = g.name
		values[i].setting.Places = g.places
	}
	return values
}

// readVariedParameter reads when and where an uncertain parameter holds.
func (s *Scenario) readVariedParameter(v *Varied, u Uncertain) (err error) {
	if u.setting.Period, err = s.Period(v.Fields); err != nil {
		return err
	}
	if u.setting.Places, err = s.Places(v.Fields); err != nil {
		return err
	}
	// Beside a sample, the scenario's own value is the estimate, which a fit keeps there for its reader.
	given := s.given.Get("parameters").Get(u.setting.Name).List()
	if isUnlimited(u.setting) && len(given) > 0 && given[0].Kind != yamlfile.KindMap && v.Fields.Get("file") == nil {
		s.Warn(given[0], fmt.Sprintf("this value of %s is not used, since %s has a distribution", u.setting.Name, u.Name), "remove one of them")
	}
	if isUnlimited(u.setting) {
		s.dropModelByAge(v.Node, u.setting.Name)
	}
	if v.Fields.Get("walk") != nil {
		err = s.readWalk(v, u)
	} else {
		err = v.readGroups(s, u.setting.Places, "")
		if v.groups != nil && isUnlimited(u.setting) {
			u.role = setsBackground
		}
		v.Values = v.inEachGroup(u)
	}
	for i := range v.Values {
		value := &v.Values[i]
		var lasts bool
		value.setting.Period, lasts = s.shift.apply(value.setting.Period)
		if !lasts {
			value.role = setsNothing
		}
	}
	return err
}

// readVariedInitial reads the places of an uncertain value on day 0. Without any, each of the scenario's groups has one.
func (s *Scenario) readVariedInitial(v *Varied, u Uncertain) error {
	if err := v.refuse("a value on day 0", "remove it", "from", "until", "walk"); err != nil {
		return err
	}
	name := u.setting.Name
	if slices.Index(s.Model.Compartments, name) == 0 {
		return fault.New(fmt.Sprintf("%s%s cannot vary, since a stochastic run takes %[1]s to be the rest of the population", name, InitialSuffix),
			"vary the people who start in another compartment")
	}
	places, err := s.Places(v.Fields)
	if err != nil {
		return err
	}
	fallback := ""
	if places == nil {
		fallback = s.By
	}
	if err := v.readGroups(s, places, fallback); err != nil {
		return err
	}
	u.role = setsVariable
	u.setting.Places = s.orAll(places)
	v.Values = v.inEachGroup(u)
	if !slices.Contains(s.Model.Compartments, name) {
		return v.refuse("a variable", "remove it", "ages")
	}
	v.Domain = prior.Domain{High: math.Inf(1), Read: readHeadcount}
	room := s.roomFor(name, u.setting.Ages)
	for i := range v.Values {
		value := &v.Values[i]
		value.role = setsCount
		for _, place := range value.setting.Places {
			value.room = append(value.room, max(room[place], 0))
		}
	}
	return nil
}

// roomFor returns the residents of some ages in each place whom neither another compartment nor an introduction takes.
func (s *Scenario) roomFor(compartment string, selected metapop.AgeSet) []float64 {
	var room []float64
	for place := range s.Network.Places() {
		room = append(room, s.ResidentsAged(place, selected))
	}
	for _, in := range s.Initial {
		if in.Compartment != compartment && slices.Index(s.Model.Compartments, in.Compartment) > 0 {
			room[in.Place] -= in.Count * shareAlsoAged(s.Ages, in.Place, in.Ages, selected)
		}
	}
	for _, in := range s.Introductions {
		room[in.Place] -= in.Count * shareAlsoAged(s.Ages, in.Place, in.Ages, selected)
	}
	return room
}

// readVariedDay finds the introductions that an uncertain day moves, and the days that it may take.
func (s *Scenario) readVariedDay(v *Varied, u Uncertain) error {
	if err := v.refuse("the day of an introduction", "give its places under introduce, and its days as low and high", TargetKeys.Names()...); err != nil {
		return err
	}
	entries := s.given.Get("introduce").List()
	if len(entries) == 0 {
		return fault.New(fmt.Sprintf("%s has no cases to move", u.Name), "add them with the key introduce")
	}
	known := []string{introductionName}
	next := 0 // an index of s.Introductions, which has an item for each place of each entry
	last := 0
	u.first = s.Days
	for i, entry := range entries {
		known = append(known, introductionName+"_"+strconv.Itoa(i+1))
		one, places, err := s.readIntroduction(entry)
		if err != nil {
			return err
		}
		for range places {
			if u.Name == introductionName || u.Name == known[i+1] {
				u.moved = append(u.moved, next)
				u.first = min(u.first, one.Day)
				last = max(last, one.Day)
			}
			next++
		}
	}
	if u.moved == nil {
		return fault.New(fmt.Sprintf("%q names no entry of introduce", u.Name), fault.Suggest(u.Name, known))
	}
	u.role = setsDay
	v.Values = []Uncertain{u}
	v.Domain = prior.Domain{High: float64(s.Days - (last - u.first)), Whole: true, Read: func(node *yamlfile.Node) (float64, error) {
		day, err := s.Day(node)
		if err == nil && day < 0 {
			err = node.Fault(fmt.Sprintf("%s comes before day 0", node.Value), "introduce later, or start earlier")
		}
		return float64(day), err
	}}
	return nil
}

// FromTable returns the entry with a table in place of its distribution. It spells out the groups and the steps, so that
// they match the table's columns whatever the scenario's by and days.
func (s *Scenario) FromTable(v Varied, table string) *yamlfile.Node {
	node := v.Node.Without(prior.Keys.Names()...).Without("by", "walk").With("file", yamlfile.Text(table))
	if v.groups != nil || v.Values[0].IsInitial() && v.Place() == "" {
		node = node.With("by", yamlfile.Text(v.by))
	}
	if v.walk != nil {
		node = node.With("walk", s.walkTree(v.walk))
	}
	return node
}
