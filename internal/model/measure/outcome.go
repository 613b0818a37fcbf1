package measure

import (
	"math"
	"slices"
	"strings"
)

// Rule tells how the days of a measure become one figure.
type Rule string

// The rules, as a scenario file spells them.
const (
	// Sum adds up all days.
	Sum Rule = "sum"
	// Peak takes the highest day, and tells which that is.
	Peak Rule = "peak"
	// Last takes the last day.
	Last Rule = "last"
	// DaysAbove counts the days above a level.
	DaysAbove Rule = "days"
)

// AllAges stands in place of an age for the people of every age, and AllAgesLabel is its label in tables.
const (
	AllAges      = -1
	AllAgesLabel = "all"
)

// Outcome is a figure that a scenario asks of each epidemic, such as its deaths or its peak of beds.
type Outcome struct {
	Name string `json:"name"`
	Rule Rule   `json:"rule"`
	// Measure is the name of the daily count, or several joined by " + ".
	Measure string `json:"measure"`
	// Words say what it counts, such as "people in H at the peak".
	Words string `json:"words"`
	// Per, unless zero, makes the daily count a rate per so many residents of day 0.
	Per float64 `json:"per,omitempty"`
	// Selects tells that it counts only some ages or places.
	Selects bool `json:"selects,omitempty"`
}

// Terms returns the measures that a sum such as "H + ICU" adds up.
func Terms(sum string) []string { return strings.Split(sum, " + ") }

// WordsOfSum says what one measure or a sum of several counts, such as "people in H + ICU".
func WordsOfSum(sum string) string {
	terms := Terms(sum)
	first := Parse(terms[0])
	words := first.Words()
	for _, term := range terms[1:] {
		if m := Parse(term); m.Kind == first.Kind && m.Compartment != "" {
			words += " + " + m.Compartment
		} else {
			return sum
		}
	}
	return words
}

// DayName names the day of a [Peak].
func (o *Outcome) DayName() string { return o.Name + "_day" }

// Figures names the numbers that an outcome gives: its own and, for a [Peak], the day.
func (o *Outcome) Figures() []string {
	if o.Rule == Peak {
		return []string{o.Name, o.DayName()}
	}
	return []string{o.Name}
}

// Gauge takes an outcome from the results of an engine, for one way of grouping the places. As in those results,
// group 0 is the whole network.
type Gauge struct {
	Outcome
	// Terms are the positions, in a daily row, of the values that add up to the measure.
	Terms []int
	// Groups and Ages are those that count, in rising order. Nil selects all.
	Groups, Ages []int
	// Residents counts the selected people of each group, by age. Without ages there is one entry for a group.
	Residents [][]int64
	// Above is each group's level for [DaysAbove]: people, or a rate if Per is set.
	Above []float64
}

// Counts are the daily rows of a realization or a solution. AgeRow is called only where the scenario has ages.
type Counts[N int64 | float64] interface {
	Days() int
	Row(group, day int) []N
	AgeRow(group, age, day int) []N
}

// Level returns the count that a group must pass for [DaysAbove], at one age or [AllAges].
func (g *Gauge) Level(group, age int) float64 {
	if g.Per == 0 {
		return g.Above[group]
	}
	return g.Above[group] * g.residents(group, age) / g.Per
}

func (g *Gauge) residents(group, age int) float64 {
	if age != AllAges {
		return float64(g.Residents[group][age])
	}
	total := int64(0)
	for _, people := range g.Residents[group] {
		total += people
	}
	return float64(total)
}

// Covers reports whether the outcome selects anyone of a group and an age.
func (g *Gauge) Covers(group, age int) bool {
	return (group == 0 || g.Groups == nil || slices.Contains(g.Groups, group)) &&
		(age == AllAges || g.Ages == nil || slices.Contains(g.Ages, age))
}

// AppendFigures appends the [Outcome.Figures] among the people of a group, at one age or [AllAges]. They are NaN
// where the outcome selects other groups or ages.
func AppendFigures[N int64 | float64](figures []float64, g *Gauge, c Counts[N], group, age int) []float64 {
	value := math.NaN()
	day := math.NaN()
	if g.Covers(group, age) {
		value, day = g.reduce(c.Days(), dailyCount(g, c, group, age), group, age)
	}
	if g.Rule == Peak {
		return append(figures, value, day)
	}
	return append(figures, value)
}

// dailyCount returns the measure as a function of the day.
func dailyCount[N int64 | float64](g *Gauge, c Counts[N], group, age int) func(day int) float64 {
	groups := []int{group}
	if group == 0 && g.Groups != nil {
		groups = g.Groups
	}
	ages := []int{age}
	if age == AllAges && g.Ages != nil {
		ages = g.Ages
	}
	return func(day int) float64 {
		var count N
		for _, group := range groups {
			for _, age := range ages {
				row := RowOf(c, group, age, day)
				for _, term := range g.Terms {
					count += row[term]
				}
			}
		}
		return float64(count)
	}
}

// RowOf returns a group's daily row, at one age or [AllAges].
func RowOf[N int64 | float64](c Counts[N], group, age, day int) []N {
	if age == AllAges {
		return c.Row(group, day)
	}
	return c.AgeRow(group, age, day)
}

// reduce applies the rule to days 0 to last. The peak's day is the first that has it.
func (g *Gauge) reduce(last int, count func(day int) float64, group, age int) (value, peakDay float64) {
	switch g.Rule {
	case Sum:
		for day := range last + 1 {
			value += count(day)
		}
	case Peak:
		for day := range last + 1 {
			if people := count(day); people > value {
				value = people
				peakDay = float64(day)
			}
		}
	case Last:
		value = count(last)
	case DaysAbove:
		level := g.Level(group, age)
		for day := range last + 1 {
			if count(day) > level {
				value++
			}
		}
		return value, 0
	}
	if g.Per != 0 {
		value = value * g.Per / max(g.residents(group, age), 1)
	}
	return value, peakDay
}
