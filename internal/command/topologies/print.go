package topologies

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/text"
)

// Describe says in a line what is scored, and how.
func (p *Plan) Describe() string {
	count := func(n int) string { return text.Count(float64(n)) }
	words := fmt.Sprintf("All %s topologies of %s", count(p.Topologies()), text.Plural(len(p.Candidates), "candidate"))
	if p.Strategy == strategySearch {
		words = fmt.Sprintf("A search through up to %s topologies of %s", count(p.Topologies()), text.Plural(len(p.Candidates), "candidate"))
	}
	if p.Screen != nil {
		words = fmt.Sprintf("A screen of %s by %s transmission trees", text.Plural(p.Screen.Candidates, "candidate"), count(p.Screen.Trees))
	}
	if len(p.Strengths) > 1 {
		words += fmt.Sprintf(" at %d coupling strengths", len(p.Strengths))
	}
	model := text.Printable(p.Model)
	days := text.Plural(p.Days, "day")
	if p.Screen != nil {
		return words + fmt.Sprintf(", and contests among the best on up to %s pairs of realizations of %s over %s", count(p.mostPairs()), model, days)
	}
	if p.Engine == engineStochastic {
		return words + fmt.Sprintf(", each scored on %s of %s over %s", text.Plural(p.Runs, "realization"), model, days)
	}
	return words + fmt.Sprintf(", each scored by solving %s over %s", model, days)
}

// Headline is the result at the highest strength, where links matter most.
func (s *Summary) Headline() Result { return s.Results[len(s.Results)-1] }

// Verdict answers the study's question in a few sentences.
func (s *Summary) Verdict() []string {
	r := s.Headline()
	opening := "The"
	best := r.Best[0]
	if len(s.Strengths) > 1 {
		opening = fmt.Sprintf("At coupling strength %g, the", r.Strength)
	}
	opening += " best topology"
	if s.Strategy != strategyExhaustive {
		opening += " found"
	}
	if s.AtMost > 0 {
		opening += " with at most " + text.Plural(s.AtMost, "closure")
	}
	if s.Budget != nil {
		opening += fmt.Sprintf(" within a budget of %s lost trips a day", text.Count(*s.Budget))
	}
	if len(best.Closed) == 0 {
		improves := "improves"
		if s.Engine == engineStochastic {
			improves = "measurably improves"
		}
		return []string{fmt.Sprintf("%s closes nothing: no closure %s on %s %s.", opening, improves, text.Number(r.Open.Outcome), text.Printable(s.Outcome))}
	}
	sentences := []string{
		fmt.Sprintf("%s closes %s of the %s candidates, and loses %s trips a day: %s.", opening, text.Count(float64(len(best.Closed))), text.Count(float64(s.CandidateCount())),
			text.Count(best.LostTrips), text.Printable(ShortList(r.mainClosures()))),
		fmt.Sprintf("That gives %s %s, against %s with all open: a benefit of %s.", text.Number(best.Outcome), text.Printable(s.Outcome), text.Number(r.Open.Outcome), best.Benefit.Spell(text.Number)),
	}
	if best.Benefit.Bounded() && !best.Benefit.ExcludesZero() {
		sentences[1] += " It may be chance."
	}
	if i := r.cheapestEquivalent(); i > 0 {
		sentences[1] += fmt.Sprintf(" Rank %d loses only %s trips a day, and its benefit of %s lies within that interval.",
			i+1, text.Count(r.Best[i].LostTrips), text.Number(r.Best[i].Benefit.Estimate))
	}
	switch rule := r.BiggestFirst; {
	case rule == nil:
	case rule.Topology == best.Topology:
		sentences = append(sentences, "Closing the biggest links first gives the same topology.")
	default:
		sentences = append(sentences, fmt.Sprintf("Closing the biggest links first, within the same limits, gives %s. The best topology's advantage over that is %s.",
			text.Number(rule.Outcome), r.Advantage.Spell(text.Number)))
	}
	return sentences
}

// mainClosures names those of the winner, the most beneficial first as far as that is known.
func (r Result) mainClosures() []string {
	if len(r.Parts) == 0 {
		return r.Best[0].Closed
	}
	var singles, tiers []string
	for _, p := range r.Parts {
		if len(p.Closed) == 1 {
			singles = append(singles, p.Closed...)
		} else {
			tiers = append(tiers, p.Closed...)
		}
	}
	return append(singles, tiers...)
}

// cheapestEquivalent returns the index of the cheapest finalist whose benefit is within the best one's interval. It passes
// over those that only reopen some of a trimmed winner's closures, whose cost has been measured in pairs.
func (r Result) cheapestEquivalent() (cheapest int) {
	isNew := func(name string) bool { return !slices.Contains(r.Best[0].Closed, name) }
	for i, e := range r.Best {
		if len(r.Parts) > 0 && !slices.ContainsFunc(e.Closed, isNew) {
			continue
		}
		if e.Benefit.Estimate >= r.Best[0].Benefit.Low && e.LostTrips < r.Best[cheapest].LostTrips {
			cheapest = i
		}
	}
	return cheapest
}

// Notes say how far the figures can be trusted.
func (s *Summary) Notes() (notes []string) {
	if s.Engine == engineStochastic {
		notes = append(notes, fmt.Sprintf("These are means of %s fresh realizations, which had no part in choosing the finalists, with paired 95%% confidence intervals.",
			text.Count(float64(s.FreshRuns))))
	}
	if note := s.Headline().partsNote(); note != "" {
		notes = append(notes, note)
	}
	if s.Modelled {
		notes = append(notes, "The commuting flows are modelled, not counted by a census.")
	}
	return notes
}

// partsNote says how far each of the winner's closures has been shown to matter.
func (r Result) partsNote() string {
	tiers := 0
	unproven := 0
	for _, p := range r.Parts {
		if len(p.Closed) > 1 {
			tiers++
		}
		if !(p.Benefit.Low > 0) {
			unproven++
		}
	}
	var note string
	switch {
	case len(r.Parts) == 0:
		return ""
	case unproven > 0:
		note = fmt.Sprintf("Rank 1 keeps %s whose own benefit could not be measured, since reopening all such would cost over %s of the whole. More runs would tell.",
			text.Plural(unproven, "closure"), text.Percent(trimmedShare))
	case tiers > 0:
		note = fmt.Sprintf("Reopening any closure of rank 1 has a measurable cost; its smaller links were tested in %s.", text.Plural(tiers, "tier"))
	default:
		note = "Reopening any closure of rank 1 has a measurable cost."
	}
	if len(r.Best) > 1 && r.Best[1].Benefit.Estimate > r.Best[0].Benefit.Estimate {
		note += " Rank 2 scores higher, but has not passed that test."
	}
	return note
}

// ShortList joins the first few names, and counts the others.
func ShortList(names []string) string {
	const listed = 12
	if len(names) > listed {
		return fmt.Sprintf("%s, and %d more", strings.Join(names[:listed], ", "), len(names)-listed)
	}
	return strings.Join(names, ", ")
}

// Growing reports whether the headline's epidemic is still growing on the last day, so that a benefit may be no more
// than a delay.
func (s *Summary) Growing() bool {
	return outcome.Unfinished(s.Headline().Best[0].Growing, max(s.FreshRuns, 1))
}

// Caveats say why the benefit may mislead.
func (s *Summary) Caveats() []string {
	if !s.Growing() {
		return nil
	}
	best := s.Headline().Best[0]
	caveat := fmt.Sprintf("The epidemic is still growing on day %d", s.Days)
	if best.Growing < s.FreshRuns {
		caveat += fmt.Sprintf(" in %s of the realizations", text.Percent(float64(best.Growing)/float64(s.FreshRuns)))
	}
	if len(best.Closed) == 0 {
		return []string{caveat + ". Simulate more days to judge the closures over its whole course."}
	}
	return []string{caveat + fmt.Sprintf(", so the closures may only put infections off. The best topology gains %s days. Simulate more days to see what it averts in the end.",
		best.DaysGained.SpellApart(text.Tenths))}
}

// Header names the cells that follow the label in [Summary.Cells].
func (s *Summary) Header() []string {
	header := []string{"Closed", "Lost trips a day", "Outcome", "Benefit"}
	if s.Growing() {
		header = append(header, "Days gained")
	}
	return header
}

// Cells writes an entry as a row of a table.
func (s *Summary) Cells(label string, e Entry) []string {
	cells := []string{label, fmt.Sprint(len(e.Closed)), text.Count(e.LostTrips), text.Number(e.Outcome), e.Benefit.Spell(text.Number)}
	if s.Growing() {
		cells = append(cells, e.DaysGained.SpellApart(text.Tenths))
	}
	return cells
}

// Finalists lists a result's entries, each with a label: the best, and then the two rules that they are compared with.
// A runner-up that is one of those rules is listed once, with both names.
func (r Result) Finalists() (labels []string, entries []Entry) {
	for i, e := range r.Best {
		labels = append(labels, fmt.Sprint("Rank ", i+1))
		entries = append(entries, e)
	}
	addRule := func(label string, rule Entry) {
		if i := slices.IndexFunc(entries, func(e Entry) bool { return e.Topology == rule.Topology }); i > 0 && i < len(r.Best) {
			labels[i] += ", " + strings.ToLower(label)
			return
		}
		labels = append(labels, label)
		entries = append(entries, rule)
	}
	if r.BiggestFirst != nil {
		addRule("Biggest first", *r.BiggestFirst)
	}
	addRule("All open", r.Open)
	return labels, entries
}

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	fmt.Fprintf(w, "%s\n\n", strings.Join(append(s.Verdict(), s.Caveats()...), "\n"))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	line := func(cells ...string) { fmt.Fprintf(table, "  %s\n", strings.Join(cells, "\t")) }
	if len(s.Results) > 1 {
		line(append([]string{"Best at strength"}, s.Header()...)...)
		for _, r := range s.Results {
			line(s.Cells(fmt.Sprint(r.Strength), r.Best[0])...)
		}
	} else {
		line(append([]string{"Topology"}, s.Header()...)...)
		labels, entries := s.Headline().Finalists()
		for i, e := range entries {
			line(s.Cells(labels[i], e)...)
		}
	}
	_ = table.Flush() // the caller's writer keeps its error
	if notes := s.Notes(); notes != nil {
		fmt.Fprintf(w, "\n%s\n", strings.Join(notes, "\n"))
	}
}
