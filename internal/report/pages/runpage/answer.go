package runpage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

// listed joins up to three names, and counts the others.
func listed(names []string) string {
	switch n := len(names); {
	case n > 3:
		return strings.Join(names[:2], ", ") + " and other places"
	case n > 1:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	return strings.Join(names, "")
}

// span writes the ends of a range, or one of them if they read alike.
func span(r stats.Interval, format func(float64) string) string {
	if low, high := format(r.Low), format(r.High); low != high {
		return low + " to " + high
	}
	return format(r.Low)
}

func (s *ensemble) day(day float64) string { return text.Day(s.start, day) }

// shortDay is a day where the context tells that it is one, and in which year.
func (s *ensemble) shortDay(day float64) string {
	if s.start.IsZero() || math.IsNaN(day) {
		return text.Count(day)
	}
	date := s.day(day)
	return date[:strings.LastIndexByte(date, ' ')]
}

// rounded gives a number of people to three digits, as one would say it.
func rounded(people float64) string {
	if people >= 1e6 {
		return text.Number(people/1e6) + " million"
	}
	unit := math.Pow(10, max(math.Floor(math.Log10(max(people, 1)))-2, 0))
	return text.Count(math.Round(people/unit) * unit)
}

func (s *ensemble) title() string {
	switch {
	case s.Places == 1:
		return "An epidemic among " + text.Count(float64(s.Population)) + " people"
	case len(s.Origin) > 0 && !s.SeededEverywhere():
		return "An epidemic that starts in " + listed(s.Origin)
	}
	return "An epidemic in " + text.Plural(s.Places, "place")
}

func (s *ensemble) subtitle() string {
	where := "in one well-mixed place"
	if s.Places > 1 {
		where = "among " + text.Count(float64(s.Population)) + " people in " + text.Plural(s.Places, "place")
	}
	if s.Modelled {
		where += " joined by modelled flows"
	}
	when := text.Plural(s.Days, "day")
	if !s.start.IsZero() {
		when += " from " + s.day(0)
	}
	return fmt.Sprintf("%s of the model %s over %s, %s", text.Plural(s.Runs, "realization"), s.Model, when, where)
}

// stillRising reports whether the median outbreak has its highest day last.
func (s *ensemble) stillRising() bool { return s.Outbreaks > 0 && 2*s.Rising >= s.Outbreaks }

func (s *ensemble) answer() []string {
	var fate string
	switch {
	case s.Runs == 1 && s.Outbreaks == 1:
		fate = "In the one realization the infection does not die out."
	case s.Runs == 1:
		fate = "In the one realization the infection dies out without an outbreak."
	case s.Outbreaks == s.Runs:
		fate = "The infection takes hold in all " + text.Plural(s.Runs, "realization") + "."
	case s.Outbreaks == 0:
		fate = "The infection dies out without an outbreak in all " + text.Plural(s.Runs, "realization") + "."
	default:
		fate = fmt.Sprintf("The infection takes hold in %s of the realizations, and dies out in the other %s.",
			text.Percent(s.OutbreakChance.Estimate), text.Percent(1-s.OutbreakChance.Estimate))
	}
	var course string
	size := s.AttackRate.Estimate * float64(s.Population)
	switch {
	case s.Outbreaks == 0:
		course = fmt.Sprintf("Typically it infects %s of the %s people.", rounded(size), text.Count(float64(s.Population)))
	case s.stillRising():
		course = fmt.Sprintf("A typical outbreak is still growing on %s, the last day simulated, with %s people infected at once and %s so far.",
			s.day(float64(s.Days)), rounded(s.Peak.Estimate), rounded(size))
	default:
		course = fmt.Sprintf("A typical outbreak peaks on %s with %s people infected at once, and by %s it has infected %s of the population.",
			s.day(s.PeakDay.Estimate), rounded(s.Peak.Estimate), s.day(float64(s.Days)), text.Percent(s.AttackRate.Estimate))
	}
	if reach := s.reach(); reach != "" {
		return []string{fate + " " + course, reach}
	}
	return []string{fate + " " + course}
}

// reach says where the epidemic goes: to those groups or places that it reaches in most outbreaks.
func (s *ensemble) reach() string {
	if s.Places == 1 || s.Outbreaks == 0 {
		return ""
	}
	var later []place
	for _, p := range s.regions() {
		seeded := p.reached == 1 && p.arrivalDay.Low == p.arrivalDay.High || slices.Contains(s.Origin, p.name)
		if s.likely(&p) && !seeded {
			later = append(later, p)
		}
	}
	reached := 0
	for i := range s.places {
		if s.likely(&s.places[i]) {
			reached++
		}
	}
	words := fmt.Sprintf("%s of the %s", text.Count(float64(reached)), text.Plural(s.Places, "place"))
	if reached == s.Places {
		words = "all " + text.Plural(s.Places, "place")
	}
	words = "It is likely to reach " + words + "."
	if len(later) == 0 {
		return words
	}
	first := later[0]
	last := later[len(later)-1]
	words += fmt.Sprintf(" It spreads first to %s, around %s", first.name, s.day(first.arrivalDay.Estimate))
	if len(later) > 1 {
		words += fmt.Sprintf(", and last to %s, around %s", last.name, s.day(last.arrivalDay.Estimate))
	}
	if len(s.groups) > 1 {
		words = strings.Replace(words, " It spreads", " By "+s.Level+", it spreads", 1)
	}
	return words + "."
}

func (s *ensemble) stats() []chart.Stat {
	chance := s.OutbreakChance.Interval
	within := func(r stats.Interval, format func(float64) string) string {
		if s.Runs == 1 {
			return ""
		}
		return "95% range " + span(r, format)
	}
	millions := func(people float64) string { return strings.Replace(rounded(people), " million", "M", 1) }
	peakDay := chart.Stat{Label: "Peak day", Value: strings.TrimPrefix(s.day(s.PeakDay.Estimate), "day "), Note: within(s.PeakDay.Interval, s.shortDay)}
	peak := "Infected at the peak"
	if s.stillRising() {
		peakDay.Value = "Not yet"
		peakDay.Note = "still growing on " + s.day(float64(s.Days))
		peak = "Most infected at once"
	}
	figures := []chart.Stat{
		{Label: "Chance of dying out", Value: text.Percent(1 - chance.Estimate), Note: "95% interval " + span(stats.Interval{Low: 1 - chance.High, High: 1 - chance.Low}, text.Percent)},
		peakDay,
		{Label: peak, Value: text.Count(s.Peak.Estimate), Note: within(s.Peak.Interval, millions)},
		{Label: "Attack rate by " + s.day(float64(s.Days)), Value: text.Percent(s.AttackRate.Estimate), Note: within(s.AttackRate.Interval, text.Percent)},
	}
	if s.InitialR0 != nil {
		figures = append(figures, chart.Stat{Label: "R0", Value: text.Number(*s.InitialR0), Note: "at the initial state"})
	}
	return figures
}

// credit goes with the figures' files too, which must not pass off modelled flows as a census.
func (s *ensemble) credit() string {
	if s.Credit == "" && s.Modelled {
		return "The commuting flows are modelled."
	}
	return s.Credit
}

func (s *ensemble) warnings() []string {
	var warnings []string
	if s.Modelled {
		warnings = append(warnings, "The commuting flows are modelled from populations and distances, not counted in a census. Use real flows for decisions.")
	}
	if s.Rising > 0 {
		warnings = append(warnings, fmt.Sprintf("In %s of %s the last day is the highest, so the peak and the attack rate fall short of the final ones. Simulate more days to see the whole epidemic.",
			text.Count(float64(s.Rising)), text.Plural(s.Outbreaks, "outbreak")))
	}
	return warnings
}
