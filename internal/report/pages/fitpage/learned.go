package fitpage

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/reported"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// learned is what a fit of any method says about the epidemic. Its lists begin with the whole network, and are empty
// where the folder lacks their table.
type learned struct {
	start, last  time.Time
	reproduction []*reproduction
	infections   []infections
}

// reproduction is the reproduction numbers of one place, by day.
type reproduction struct {
	level, place     string
	basic, effective chart.Series
}

type infections struct {
	place     string
	residents float64
	stats.Interval
}

func readLearned(dir, start, last string) (*learned, error) {
	l := &learned{start: text.ParseISODate(start), last: text.ParseISODate(last)}
	if results.HasTable(dir, "reproduction") {
		if err := results.ReadTable(dir, "reproduction", l.addReproduction); err != nil {
			return nil, err
		}
	}
	if !results.HasTable(dir, "infections") {
		return l, nil
	}
	return l, results.ReadTable(dir, "infections", func(r *results.Reader) bool {
		l.infections = append(l.infections, infections{r.Text("place"), r.Float("population"), intervalIn(r)})
		return true
	})
}

func intervalIn(r *results.Reader) stats.Interval {
	return stats.Interval{Estimate: r.Float("estimate"), Low: r.Float("low"), High: r.Float("high")}
}

func extend(s *chart.Series, i stats.Interval) {
	s.Y = append(s.Y, i.Estimate)
	s.Low = append(s.Low, i.Low)
	s.High = append(s.High, i.High)
}

func (l *learned) addReproduction(r *results.Reader) bool {
	isBasic := r.Text("measure") == fit.BasicMeasure
	if isBasic && r.Int("day") == 0 || l.reproduction == nil {
		l.reproduction = append(l.reproduction, &reproduction{
			level: r.Text("level"), place: r.Text("place"),
			effective: chart.Series{Name: "R", Color: chart.Blue},
			basic:     chart.Series{Name: "R if nobody were immune", Color: chart.Orange, Style: chart.Dashed},
		})
	}
	place := l.reproduction[len(l.reproduction)-1]
	if isBasic {
		place.basic.Y = append(place.basic.Y, r.Float("estimate"))
	} else {
		extend(&place.effective, intervalIn(r))
	}
	return true
}

func stat(label string, i stats.Interval, number func(float64) string) chart.Stat {
	s := chart.Stat{Label: label, Value: number(i.Estimate)}
	if i.Bounded() {
		s.Note = "95%: " + number(i.Low) + " to " + number(i.High)
	}
	return s
}

func twoDecimals(x float64) string { return fmt.Sprintf("%.2f", x) }

// open starts a page with the answer and the headline figures.
func (l *learned) open(page *chart.Page) {
	last := text.LongDate(l.last)
	if len(l.reproduction) > 0 && len(l.reproduction[0].effective.Y) > 0 {
		r := l.reproduction[0].effective
		on := func(day int) stats.Interval {
			return stats.Interval{Estimate: r.Y[day], Low: r.Low[day], High: r.High[day]}
		}
		now := on(len(r.Y) - 1)
		sentence := fmt.Sprintf("The reproduction number R was %s at the start, and %s on %s.", on(0).Spell(twoDecimals), now.Spell(twoDecimals), last)
		page.Answer = append(page.Answer, sentence+l.crossings(r.Y))
		page.Stats = append(page.Stats, stat("R at the start", on(0), twoDecimals), stat("R on "+last, now, twoDecimals))
	}
	if len(l.infections) > 0 {
		all := l.infections[0]
		page.Answer = append(page.Answer, fmt.Sprintf("By %s, about %s people had been infected, reported or not: %s of the population.",
			last, all.Spell(text.Count), text.Percent(all.attackRate().Estimate)))
		page.Stats = append(page.Stats, stat("Infected so far", all.Interval, text.Count), stat("Share infected", all.attackRate(), text.Percent))
	}
}

// crossings says when the daily estimates of R first fell below 1 and, if they end above it, since when.
func (l *learned) crossings(numbers []float64) (sentences string) {
	isBelow := func(r float64) bool { return r < 1 }
	fell := slices.IndexFunc(numbers, isBelow)
	if fell > 0 {
		sentences = " It first fell below 1 on " + text.Day(l.start, float64(fell)) + "."
	}
	if fell < 0 || isBelow(numbers[len(numbers)-1]) {
		return sentences
	}
	rose := len(numbers) - 1
	for !isBelow(numbers[rose-1]) {
		rose--
	}
	return sentences + " It has been above 1 since " + text.Day(l.start, float64(rose)) + "."
}

func (i infections) attackRate() stats.Interval {
	return i.Map(func(people float64) float64 { return people / max(i.residents, 1) })
}

func (l *learned) reproductionSection() chart.Section {
	section := chart.Section{Title: "Reproduction number"}
	if l.reproduction == nil {
		return section
	}
	plot := func(r *reproduction) chart.XY {
		return chart.XY{X: chart.DayAxis(l.start), Y: chart.Axis{Label: "R"}, Series: []chart.Series{r.effective, r.basic}, Levels: []chart.Mark{{At: 1}}}
	}
	section.Blocks = []chart.Block{chart.Figure{
		Title: "R over time", File: "reproduction", Chart: plot(l.reproduction[0]),
		Caption: "R is how many people a case infects, by the day of infection. Bands are 95% intervals. " +
			"The last days rest on the model more than on the data, since their cases are not yet reported.",
	}}
	places := chart.Multiples{SameY: true}
	for _, r := range l.reproduction[1:min(len(l.reproduction), 1+reported.MostPlaces)] {
		places.Panels = append(places.Panels, chart.Panel{Title: r.place, Chart: plot(r)})
	}
	if len(places.Panels) > 1 {
		section.Blocks = append(section.Blocks, chart.Figure{
			Title: reported.FirstOf("R by "+l.reproduction[1].level, len(l.reproduction)-1, "reproduction.csv"), File: "reproduction-by-place", Chart: places,
		})
	}
	return section
}

func (l *learned) infectionSection() chart.Section {
	section := chart.Section{Title: "Infections so far"}
	if len(l.infections) <= 2 {
		return section
	}
	places := slices.Clone(l.infections[1:])
	slices.SortStableFunc(places, func(a, b infections) int { return cmp.Compare(b.attackRate().Estimate, a.attackRate().Estimate) })
	bars := chart.Bars{X: chart.Axis{Label: "Residents infected by " + text.LongDate(l.last), Percent: true}, Series: make([]chart.Series, 1)}
	for _, place := range places[:min(len(places), reported.MostPlaces)] {
		bars.Labels = append(bars.Labels, place.place)
		extend(&bars.Series[0], place.attackRate())
	}
	section.Blocks = []chart.Block{chart.Figure{
		Title: reported.FirstOf("Share infected, by place", len(places), "infections.csv"), File: "infections", Chart: bars,
		Caption: "Reported or not, with 95% intervals. Where the reporting share is fixed, these rest on it, and the intervals do not allow for its error.",
	}}
	return section
}
