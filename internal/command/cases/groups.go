package cases

import (
	"fmt"
	"math"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// Group is one of the places or strata into which the cases are split.
type Group struct {
	Place string  `json:"place"`
	Cases float64 `json:"cases"`
	Peak  *Peak   `json:"peak,omitempty"`

	counts, means []float64
}

// split adds the cases of each value of a column. window is in the series' own periods.
func (c *Curves) split(by string, window int) error {
	parts, err := c.series.Split(by)
	if err != nil {
		return err
	}
	c.Level = by
	total := 0.0
	for _, part := range parts {
		// The warnings on the whole stand for those on its parts, unless the sums differ.
		counts, _, err := part.KeepingMissing().Daily(c.Column)
		if err != nil {
			return err
		}
		group := Group{Place: part.Place, Peak: c.peakOf(counts), counts: counts, means: movingMean(counts, window)}
		for _, count := range counts {
			if !math.IsNaN(count) {
				group.Cases += count
			}
		}
		total += group.Cases
		c.Groups = append(c.Groups, group)
	}
	if math.Abs(total-c.Cases) >= 0.5 {
		c.doubt(fmt.Sprintf("by %s the cases add up to %s, and the whole has %s, since gaps and negative counts are corrected in each part alone",
			by, text.Count(total), text.Count(c.Cases)), "")
	}
	return nil
}

// writeGroups adds groups.csv to a folder.
func (c *Curves) writeGroups(folder *results.Folder) error {
	return folder.WriteTable("groups", []string{"level", "place", "date", "cases", "cases_mean"}, func(t *results.Table) error {
		for _, group := range c.Groups {
			for day, count := range group.counts {
				t.Text(c.Level)
				t.Text(group.Place)
				t.Date(c.series.Date(day))
				t.Float(count)
				t.Float(group.means[day])
				t.EndRow()
			}
		}
		return nil
	})
}
