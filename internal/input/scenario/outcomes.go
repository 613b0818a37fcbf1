package scenario

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

const maxOutcomes = 50

var (
	outcomesKey = schema.Optional("outcomes", schema.MapOf(schema.Object(outcomeKeys)),
		"Figures to take from each realization, each under its name, as deaths: {sum: new_D}.")
	measuresType = schema.OneOrMore(schema.TextSuchAs("incidence", "prevalence"))
	ruleKeys     = schema.Keys{
		schema.Optional(string(measure.Sum), measuresType, "A measure, such as new_D, to add up over the days. Several measures are added together."),
		schema.Optional(string(measure.Peak), measuresType, "A measure, such as H, whose highest value and its day are wanted."),
		schema.Optional(string(measure.Last), measuresType, "A measure to read on the last day."),
		schema.Optional(string(measure.DaysAbove), measuresType, "A measure whose days above a level are counted."),
	}
	outcomeKeys = slices.Concat(ruleKeys, schema.Keys{
		schema.Optional("above", schema.Either(schema.Number, schema.Text), "The level for days: a number, or a column of the nodes to add up over the places."),
		schema.Optional("per", schema.Number, "Makes the measure, and the level, a rate per so many residents."),
		AgesKey,
	}, AreaKeys)

	// outcomeName leaves the length to a test of its own. Counted repeats of \pL would slow the start of every command.
	outcomeName = regexp.MustCompile(`^\pL[\pL\pN_-]*$`)
	// resultColumns are the columns and measures of the tables in which outcomes stand too.
	resultColumns = strings.Fields(`run extinct level place age population id name group lat lon effective_distance
		infections final_size peak peak_day arrival arrival_day reached attack_rate doses_given doses_wasted doses_left_over
		infections_averted peak_reduction peak_delay arrival_delay places_spared commuter_days_lost days_gained`)
)

// Outcome is an entry of the key outcomes.
type Outcome struct {
	measure.Outcome
	// Places are those selected, or nil for all.
	Places []int
	Ages   metapop.AgeSet

	terms []int
	// above is the level, unless levels has one for each place.
	above  float64
	levels []float64
}

func (s *Scenario) readOutcomes(node *yamlfile.Node) error {
	entries, err := node.Map()
	if err != nil {
		return err
	}
	if len(entries) > maxOutcomes {
		return node.Fault(fmt.Sprintf("there are %d outcomes, and the limit is %d", len(entries), maxOutcomes), "ask for fewer")
	}
	system, err := compile.New(s.Model)
	if err != nil {
		return s.Locate(err)
	}
	taken := slices.Concat(resultColumns, s.Drawn)
	for _, entry := range entries {
		o, err := s.readOutcome(entry.Key, entry.Value, system)
		if err == nil {
			err = checkOutcomeName(&o.Outcome, taken)
		}
		if err != nil {
			return entry.Value.Locate(err)
		}
		taken = append(taken, o.Figures()...)
		s.Outcomes = append(s.Outcomes, o)
	}
	return nil
}

// checkOutcomeName refuses a name that a table could not hold, or not tell from another.
func checkOutcomeName(o *measure.Outcome, taken []string) error {
	if !outcomeName.MatchString(o.Name) || utf8.RuneCountInString(o.Name) > 60 {
		return fault.New(fmt.Sprintf("an outcome cannot be called %.60q", o.Name), "start with a letter, and use up to 60 letters, digits, _ and -")
	}
	for _, name := range o.Figures() {
		for _, other := range taken {
			for _, suffix := range [...]string{"", "_low", "_high", "_chance", "_level"} {
				if strings.EqualFold(name+suffix, other) || strings.EqualFold(name, other+suffix) {
					return fault.New(fmt.Sprintf("the outcome %q would share a column with %q", o.Name, other), "give it another name")
				}
			}
		}
	}
	return nil
}

func (s *Scenario) readOutcome(name string, node *yamlfile.Node, system *compile.System) (Outcome, error) {
	const example = "write one of {sum: new_X}, {peak: X}, {last: X} and {days: X, above: 100}"
	o := Outcome{Name: name}
	if node.Kind != yamlfile.KindMap {
		return o, fault.New(fmt.Sprintf("the outcome %.60q does not say what to take of a measure", name), example)
	}
	f := node.Object(outcomeKeys)
	f.Check(checkNoBlanks(node))
	if f.Err() != nil {
		return o, f.Err()
	}
	rules := slices.DeleteFunc(ruleKeys.Names(), func(rule string) bool { return f.Get(rule) == nil })
	if len(rules) != 1 {
		return o, fault.New(fmt.Sprintf("the outcome %.60q has %d of the keys sum, peak, last and days", name, len(rules)), example)
	}
	o.Rule = measure.Rule(rules[0])
	f.Check(s.readOutcomeMeasures(&o, f.Get(rules[0]), system))
	f.Number("per", &o.Per)
	if per := f.Get("per"); per != nil && (o.Per <= 0 || per.HasDottedThousands()) {
		f.Check(per.Fault(fmt.Sprintf("a rate cannot be per %.40s residents", per.Value), "give a number such as 100000, or remove per to count people"))
	}
	f.Check(s.readOutcomeLevel(&o, f.Get("above")))
	var err error
	o.Ages, err = s.SelectAges(f)
	f.Check(err)
	o.Places, err = s.Area(f)
	f.Check(err)
	if len(o.Places) == len(s.Network.Places()) {
		o.Places = nil
	}
	if f.Err() != nil {
		return o, f.Err()
	}
	o.Selects = o.Places != nil || !o.Ages.All()
	o.Words = o.describe(f)
	return o, s.checkWholeGroups(o.Places)
}

// readOutcomeMeasures reads a measure, or several in a list or joined by +.
func (s *Scenario) readOutcomeMeasures(o *Outcome, node *yamlfile.Node, system *compile.System) error {
	items, err := node.Texts()
	if err != nil {
		return err
	}
	var names []string
	for name := range strings.SplitSeq(strings.Join(items, "+"), "+") {
		name = strings.TrimSpace(name)
		if known := measure.Names(s.Model.Compartments); !slices.Contains(known, name) {
			return node.Fault(fmt.Sprintf("the model has no measure %.60q", name), fault.Suggest(name, known))
		}
		for _, term := range s.termsOf(name, system) {
			if slices.Contains(o.terms, term) {
				return node.Fault(name+" would count the same people twice", "remove it")
			}
			o.terms = append(o.terms, term)
		}
		names = append(names, name)
	}
	o.Measure = strings.Join(names, " + ")
	return nil
}

// termsOf returns the positions, in a daily row, of the values that add up to a measure.
func (s *Scenario) termsOf(name string, system *compile.System) (terms []int) {
	switch measure.Parse(name).Kind {
	case measure.Incidence:
		return system.IncidenceColumns()
	case measure.Prevalence:
		for _, infected := range s.Model.Infected {
			terms = append(terms, slices.Index(s.Model.Compartments, infected))
		}
		return terms
	default:
		return []int{slices.Index(measure.Columns(s.Model.Compartments), name)}
	}
}

// readOutcomeLevel reads the key above: a number, or the name of a column of the nodes.
func (s *Scenario) readOutcomeLevel(o *Outcome, node *yamlfile.Node) error {
	switch {
	case node == nil && o.Rule == measure.DaysAbove:
		return fault.New("days are counted above a level, and none is given", "add above: a number, or a column of the nodes")
	case node == nil:
		return nil
	case o.Rule != measure.DaysAbove:
		return node.Fault(fmt.Sprintf("above has no meaning with %s", o.Rule), "remove it, and count the days above it in an outcome of their own: {days: X, above: ...}")
	}
	column, err := node.Text()
	if err != nil {
		return err
	}
	if slices.Contains(s.Network.Columns(), strings.ToLower(column)) {
		return s.readLevelColumn(o, strings.ToLower(column))
	}
	if o.above, err = node.Number(); err != nil {
		remedy := "give a number"
		if columns := s.Network.Columns(); len(columns) > 0 {
			remedy = fault.Suggest(column, columns)
		}
		return node.Fault(fmt.Sprintf("the level %.60q is neither a number nor a column of the nodes", column), remedy)
	}
	if o.above < 0 {
		return node.Fault(fmt.Sprintf("the level is %g", o.above), "give 0 or more")
	}
	return nil
}

// readLevelColumn takes an empty cell for 0, since most places have no hospital.
func (s *Scenario) readLevelColumn(o *Outcome, column string) error {
	o.levels = make([]float64, len(s.Network.Places()))
	for i, place := range s.Network.Places() {
		cell := yamlfile.Scalar(place.Columns[column])
		if cell.Value == "" {
			continue
		}
		level, err := cell.Number()
		if err != nil || level < 0 || o.Per == 0 && cell.HasDottedThousands() && level != math.Floor(level) {
			return fault.New(fmt.Sprintf("the column %q of the nodes has %.40q for %s", column, cell.Value, s.label(i)),
				"give each place a number from 0, with no mark between thousands, or leave its cell empty")
		}
		o.levels[i] = level
	}
	return nil
}

// checkWholeGroups refuses places that are part of a group, since the engines count each day by group.
func (s *Scenario) checkWholeGroups(places []int) error {
	if places == nil {
		return nil
	}
	const remedy = "select whole groups, or set `by` to a column that sets these places apart, or to node"
	if s.Groups == nil {
		return fault.New("the outcome selects places, and results are kept for the total alone", remedy, fault.Option("by"))
	}
	selected := make([]bool, len(s.GroupNames))
	for _, place := range places {
		selected[s.Groups[place]] = true
	}
	for place, group := range s.Groups {
		if selected[group] && !holds(places, place) {
			return fault.New(fmt.Sprintf("the outcome selects a part of the %s %s, and results are kept by %[1]s", s.By, s.GroupNames[group]), remedy, fault.Option("by"))
		}
	}
	return nil
}

// describe puts an outcome into words.
func (o *Outcome) describe(f *yamlfile.Fields) string {
	counted := measure.WordsOfSum(o.Measure)
	if !o.Ages.All() {
		labels, _ := f.Get("ages").Texts() // SelectAges has accepted them
		counted += " at ages " + strings.Join(labels, ", ")
	}
	if o.Places != nil {
		counted += " in the chosen places"
	}
	rate := ""
	if o.Per != 0 {
		rate = " per " + text.Count(o.Per)
	}
	switch o.Rule {
	case measure.Sum:
		return counted + rate + " over all days"
	case measure.Peak:
		return counted + rate + " at the peak"
	case measure.Last:
		return counted + rate + " on the last day"
	default:
		return "days with " + counted + " above " + f.Get("above").Value + rate
	}
}

// Gauges returns the outcomes as they are taken from results with the scenario's own groups.
func (s *Scenario) Gauges() []*measure.Gauge {
	var gauges []*measure.Gauge
	for i := range s.Outcomes {
		gauges = append(gauges, s.Gauge(&s.Outcomes[i], s.Groups))
	}
	return gauges
}

// Gauge returns an outcome as it is taken from results in which groupOf numbers each place's group from 0, or is nil.
// The places that the outcome selects must be whole groups.
func (s *Scenario) Gauge(o *Outcome, groupOf []int) *measure.Gauge {
	groups := 1
	if groupOf != nil {
		groups = 2 + slices.Max(groupOf)
	}
	g := &measure.Gauge{Outcome: o.Outcome, Terms: o.terms, Above: slices.Repeat([]float64{o.above}, groups)}
	if !o.Ages.All() {
		g.Ages = slices.Collect(o.Ages.Among(s.Ages.Count()))
	}
	for range groups {
		g.Residents = append(g.Residents, make([]int64, s.Ages.Count()))
	}
	// Places add up their levels. Where those are rates, a group has their mean, weighted by residents.
	weights := make([]float64, groups)
	add := func(group, place int) {
		people := s.ResidentsAged(place, o.Ages)
		weights[group] += people
		if s.Ages == nil {
			g.Residents[group][0] += int64(people)
		} else {
			for age := range o.Ages.Among(s.Ages.Count()) {
				g.Residents[group][age] += s.Ages.Residents[place][age]
			}
		}
		if o.levels != nil && o.Per != 0 {
			g.Above[group] += o.levels[place] * people
		} else if o.levels != nil {
			g.Above[group] += o.levels[place]
		}
	}
	for _, place := range s.orAll(o.Places) {
		add(0, place)
		if groupOf != nil {
			add(1+groupOf[place], place)
		}
	}
	if o.levels != nil && o.Per != 0 {
		for group, weight := range weights {
			g.Above[group] /= max(weight, 1)
		}
	}
	for _, place := range o.Places {
		g.Groups = append(g.Groups, 1+groupOf[place])
	}
	slices.Sort(g.Groups)
	g.Groups = slices.Compact(g.Groups)
	return g
}
