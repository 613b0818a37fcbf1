package deterministic

import (
	"context"

	"github.com/pendolo/pendolo/metapop"
)

// SolveBySplitting lets tests split on a network that is small enough to check against one system.
func (s *Solver) SolveBySplitting(ctx context.Context, scenario *metapop.Scenario) (*Solution, error) {
	return s.solve(ctx, scenario, true)
}
