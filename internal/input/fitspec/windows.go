package fitspec

import (
	"fmt"
	"math"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// maxCurveCells bounds the memory of a posterior's curves, at 8 bytes each.
const maxCurveCells = 50_000_000

var windowKey = schema.Optional("window", schema.Int, "The days whose reports are summed into each count that is matched. Default: 7, or fewer for a short ensemble fit.")

// Window is one of the counts that a stochastic method matches: the sum of some reports of one series.
type Window struct {
	// Series is an index of [Fit.Observed].
	Series int
	// Days are those that have a report. End is the window's last day, with a report or without.
	Days  []int
	End   int
	Count float64
}

// readWindows lays windows back from the last day, so that only the first can be short. They come in the order of
// their ends, and then of the series.
func (f *Fit) readWindows(days int) error {
	if err := f.readCount("window", 1, metapop.MaxDays, &days); err != nil {
		return err
	}
	f.keepDefault("window", yamlfile.Number(float64(days)))
	total := 0.0
	for end := f.First + (f.Last-f.First)%days; end <= f.Last; end += days {
		for i, o := range f.Observed {
			w := Window{Series: i, End: end}
			for day := max(end-days+1, f.First); day <= end; day++ {
				value := o.Values[day]
				if value < 0 {
					return o.node.Fault(fmt.Sprintf("%s is %g on %s, which is no count", o.Column, value, text.ISODate(f.Date(day))), "correct it, or fit by least squares")
				}
				if !math.IsNaN(value) {
					w.Days = append(w.Days, day)
					w.Count += value
				}
			}
			if w.Days != nil {
				f.Windows = append(f.Windows, w)
				total += w.Count
			}
		}
	}
	if total == 0 {
		return f.tree.Get("data").Fault("there are no cases on these dates", "choose other dates or places")
	}
	return nil
}

// checkCurveCells refuses a sample whose curves would not fit in memory.
func (f *Fit) checkCurveCells(size int, unit string) error {
	if cells := size * (1 + len(f.Observed)) * len(f.ReportDays()); cells > maxCurveCells {
		return fault.New(fmt.Sprintf("%s times places times days make %d, past the limit of %d", unit, cells, maxCurveCells),
			"group the places with by, or use fewer "+unit+" or days")
	}
	return nil
}
