package sensitivity

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/text"
)

// Summary is the headline of a sensitivity analysis.
type Summary struct {
	Plan
	// Runs counts the rows of the design.
	Runs         int      `json:"runs"`
	Realizations int      `json:"realizations"`
	Results      []Result `json:"results"`
}

// Result is what one outcome depends on.
type Result struct {
	outcome.Outcome
	// Range is the outcome's median with its central 95%.
	Range stats.AsValue `json:"range"`
	// Shares has one for each input, and last that of chance. Correlations has one for each drawn value.
	Shares       []Share       `json:"shares"`
	Correlations []Correlation `json:"correlations"`
}

// Share holds an input's Sobol indices: see [stats.SobolIndices].
type Share struct {
	Input      string        `json:"input"`
	FirstOrder stats.AsValue `json:"first_order"`
	Total      stats.AsValue `json:"total"`
}

// Correlation is the partial rank correlation of a drawn value with an outcome.
type Correlation struct {
	Input string        `json:"input"`
	PRCC  stats.AsValue `json:"prcc"`
}

// Varies reports whether the outcome has a variance to share out.
func (r *Result) Varies() bool { return !math.IsNaN(r.Chance().Estimate) }

// Chance returns the share of the variance that would remain if all drawn values were known.
func (r *Result) Chance() stats.Interval { return r.Shares[len(r.Shares)-1].Total.Interval }

// Leading returns the input, other than chance, with the highest total index.
func (r *Result) Leading() Share {
	return slices.MaxFunc(r.Shares[:len(r.Shares)-1], func(a, b Share) int { return cmp.Compare(a.Total.Estimate, b.Total.Estimate) })
}

// Title names the outcome, as the subject of a sentence.
func (r *Result) Title() string {
	return text.Printable(strings.ToUpper(r.Words[:1]) + r.Words[1:])
}

// Percent writes a share to the nearest per cent, which is finer than its error.
func Percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

// spell writes an interval, without bounds that round to the same figure.
func spell(i stats.Interval, number func(float64) string) string {
	if number(i.Low) == number(i.High) {
		return number(i.Estimate)
	}
	return i.Spell(number)
}

// Verdict says in a few sentences how much the outcome varies, and why.
func (r *Result) Verdict() string {
	if !r.Varies() {
		return fmt.Sprintf("%s: %s in every realization, so nothing affects it.", r.Title(), text.Number(r.Range.Estimate))
	}
	verdict := fmt.Sprintf("%s: a median of %s, and %s to %s in 95%% of the realizations.",
		r.Title(), text.Number(r.Range.Estimate), text.Number(r.Range.Low), text.Number(r.Range.High))
	return fmt.Sprintf("%s %s Chance accounts for %s.", verdict, r.mainCause(), spell(r.Chance(), Percent))
}

// mainCause names the drawn value that matters most. Few runs, or rare huge outcomes, can leave every total index
// in doubt while a correlation is beyond it, since ranks are less noisy than squares.
func (r *Result) mainCause() string {
	if leading := r.Leading(); leading.Total.Low > 0 {
		return fmt.Sprintf("Of the drawn values %s matters most, with a part in %s of the variance.", text.Printable(leading.Input), spell(leading.Total.Interval, Percent))
	}
	sure := slices.DeleteFunc(slices.Clone(r.Correlations), func(c Correlation) bool { return !c.PRCC.ExcludesZero() })
	if len(sure) == 0 {
		return "No drawn value has a measurable part in the variance."
	}
	strongest := slices.MaxFunc(sure, func(a, b Correlation) int { return cmp.Compare(math.Abs(a.PRCC.Estimate), math.Abs(b.PRCC.Estimate)) })
	direction := "rises"
	if strongest.PRCC.Estimate < 0 {
		direction = "falls"
	}
	return fmt.Sprintf("It %s with %s, but the runs are too few to measure that value's part in the variance.", direction, text.Printable(strongest.Input))
}

// Table returns a header and a row for each input. An input of several values has no one correlation.
func (r *Result) Table() (header []string, rows [][]string) {
	correlations := map[string]string{}
	for _, c := range r.Correlations {
		if c.PRCC.Bounded() {
			correlations[c.Input] = spell(c.PRCC.Interval, func(x float64) string { return fmt.Sprintf("%.2f", x) })
		}
	}
	for _, share := range r.Shares {
		rows = append(rows, []string{text.Printable(share.Input), spell(share.FirstOrder.Interval, Percent), spell(share.Total.Interval, Percent), cmp.Or(correlations[share.Input], text.Missing)})
	}
	return []string{"Input", "First-order", "Total", "Partial rank correlation"}, rows
}

func (p *Plan) describe(runs int) string {
	return fmt.Sprintf("%s realizations of %s over %s: %d for each of %s draws of %s", text.Count(float64(runs*p.samples())),
		text.Printable(p.Model), text.Plural(p.Days, "day"), p.samples(), text.Count(float64(runs)), text.Plural(len(p.Drawn), "value"))
}

// Describe says in a line what was computed.
func (s *Summary) Describe() string { return s.describe(s.Runs) }

// Legend says what the figures mean.
const Legend = "First-order is the share of the variance that an input explains alone. Total adds its interactions with other drawn values. " +
	"Chance is what would remain if all were known. The intervals are at 95%."

// Caveats say how far the figures can be trusted.
func (s *Summary) Caveats() (caveats []string) {
	const wide = 0.3
	widest := 0.0
	for _, r := range s.Results {
		for _, share := range r.Shares {
			if r.Varies() {
				widest = max(widest, share.FirstOrder.High-share.FirstOrder.Low, share.Total.High-share.Total.Low)
			}
		}
	}
	if widest > wide {
		caveats = append(caveats, fmt.Sprintf("Some intervals span %s of the variance. Four times as many runs would halve them.", Percent(widest)))
	}
	if len(s.Inputs) < len(s.Drawn) {
		caveats = append(caveats, "Values from one table are drawn together, so they share their indices. Each has its own row in correlations.csv.")
	}
	if s.Modelled {
		caveats = append(caveats, "The commuting flows are modelled, not counted by a census.")
	}
	return caveats
}

// Print writes the summary for a terminal.
func (s *Summary) Print(w io.Writer) {
	for _, r := range s.Results {
		fmt.Fprintln(w, strings.ReplaceAll(r.Verdict(), ". ", ".\n"))
		if r.Varies() {
			table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
			header, rows := r.Table()
			for _, cells := range slices.Insert(rows, 0, header) {
				fmt.Fprintf(table, "  %s\n", strings.Join(cells, "\t"))
			}
			_ = table.Flush() // the caller's writer keeps its error
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, strings.ReplaceAll(Legend, ". Chance", ".\nChance"))
	for _, caveat := range s.Caveats() {
		fmt.Fprintln(w, caveat)
	}
}
