package cases

import (
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/input/series"
)

// Analyse is [Run] without the folder, for tests of many series.
func Analyse(analysis Analysis, s *series.Series) (Summary, error) {
	summary, err := analysis.analyse(s)
	if err == nil {
		summary.Common().Warnings = command.Silent{}.Warn(summary.Common().pending...)
	}
	return summary, err
}
