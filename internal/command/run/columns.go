package run

import (
	"slices"

	"github.com/pendolo/pendolo/internal/store/results"
)

// ReadRuns returns the columns of an ensemble's runs.csv: its outcomes, whichever they are, and its drawn values.
func (s *Setup) ReadRuns(dir string) (outcomes, drawn []results.Column, err error) {
	table, err := results.OpenTable(dir, "runs")
	if err != nil {
		return nil, nil, err
	}
	defer table.Close()
	for _, name := range table.Header {
		if slices.Contains(s.Drawn, name) {
			drawn = append(drawn, results.Column{Name: name})
		} else if name != "run" && name != "extinct" {
			outcomes = append(outcomes, results.Column{Name: name})
		}
	}
	for table.Next() {
		table.AppendTo(outcomes)
		table.AppendTo(drawn)
	}
	return outcomes, drawn, table.Err()
}
