package trees

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
)

// share estimates the ratio of two counts' means, from their values x and y in each realization.
type share struct{ x, y, xx, xy, yy float64 }

func (s *share) add(part, whole float64) {
	s.x += part
	s.y += whole
	s.xx += part * part
	s.xy += part * whole
	s.yy += whole * whole
}

// interval returns r = Σx / Σy with a 95% interval. The infections of one tree are not independent, so the error comes
// from how the n realizations differ, as for any ratio estimator: se² = n / (n - 1) × Σ(x - r y)² / (Σy)².
func (s *share) interval(runs int) stats.Interval {
	r := s.x / s.y
	n := float64(runs)
	i := stats.Exact(r)
	if runs > 1 {
		residuals := max(s.xx-2*r*s.xy+r*r*s.yy, 0)
		margin := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * math.Sqrt(n/(n-1)*residuals) / s.y
		i.Low = max(r-margin, 0)
		i.High = min(r+margin, 1)
	}
	return i.Map(func(x float64) float64 { return results.Round(x, decimals) })
}

// imports counts where the infections of each area's residents came from. Introduced cases are left out.
type imports struct {
	Division
	routes map[route]int64
	// imported has each area's share with an infector who lives in another, and total that of all areas.
	imported []share
	total    share
	// away counts the residents who were infected while in another area.
	away []float64
}

func newImports(d Division) *imports {
	return &imports{Division: d, routes: map[route]int64{}, imported: make([]share, len(d.Names)), away: make([]float64, len(d.Names))}
}

func (m *imports) add(tree []infection) {
	imported := make([]float64, len(m.Names))
	infections := make([]float64, len(m.Names))
	for i := range tree {
		if tree[i].seeded {
			continue
		}
		r := m.routeOf(tree, i)
		m.routes[r]++
		infections[r.area]++
		if r.source != r.area && r.source != noSource {
			imported[r.area]++
		}
		if m.Of[tree[i].place] != r.area {
			m.away[r.area]++
		}
	}
	var allImported, all float64
	for area := range m.Names {
		m.imported[area].add(imported[area], infections[area])
		allImported += imported[area]
		all += infections[area]
	}
	m.total.add(allImported, all)
}

func (m *imports) write(folder *results.Folder, runs int) error {
	header := []string{"level", "place", "infections", "imported", "imported_share", "low", "high", "away_share"}
	shares := folder.WriteTable("imports", header, func(t *results.Table) error {
		for area, s := range m.imported {
			i := s.interval(runs)
			t.Text(m.Level, m.Names[area])
			t.Rounded(decimals, s.y/float64(runs), s.x/float64(runs), i.Estimate, i.Low, i.High, m.away[area]/s.y)
			t.EndRow()
		}
		return nil
	})
	sources := folder.WriteTable("sources", []string{"level", "place", "source", "infections", "share"}, func(t *results.Table) error {
		for _, r := range sortedRoutes(m.routes) {
			count := float64(m.routes[r])
			m.writeRoute(t, r)
			t.Rounded(decimals, count/float64(runs), count/m.imported[r.area].y)
			t.EndRow()
		}
		return nil
	})
	return errors.Join(shares, sources)
}
