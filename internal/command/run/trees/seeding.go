package trees

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
)

// noSource is the source of a case without an infector, such as an introduced one.
const noSource = -1

// route leads from the area where an infector lives to that of its case.
type route struct{ source, area int }

// routeOf returns that of a case.
func (d Division) routeOf(tree []infection, i int) route {
	r := route{source: noSource, area: d.Of[tree[i].home]}
	if infector := tree[i].infector; infector >= 0 {
		r.source = d.Of[tree[infector].home]
	}
	return r
}

// writeRoute adds the cells level, place and source.
func (d Division) writeRoute(t *results.Table, r route) {
	source := ""
	if r.source != noSource {
		source = d.Names[r.source]
	}
	t.Text(d.Level, d.Names[r.area], source)
}

// sortedRoutes lists routes by area, and those of an area by falling count.
func sortedRoutes(counts map[route]int64) []route {
	return slices.SortedFunc(maps.Keys(counts), func(a, b route) int {
		return cmp.Or(a.area-b.area, cmp.Compare(counts[b], counts[a]), a.source-b.source)
	})
}

// seeding counts the realizations in which the first case of an area came by each route.
type seeding struct {
	Division
	counts map[route]int64
	// days sums the days of those first cases, and reached counts the realizations that reach each area.
	days    map[route]int64
	reached []int
}

func newSeeding(d Division) *seeding {
	return &seeding{Division: d, counts: map[route]int64{}, days: map[route]int64{}, reached: make([]int, len(d.Names))}
}

func (s *seeding) add(tree []infection) {
	seeded := make([]bool, len(s.Names))
	for i := range tree {
		if area := s.Of[tree[i].home]; !seeded[area] {
			seeded[area] = true
			r := s.routeOf(tree, i)
			s.counts[r]++
			s.days[r] += int64(tree[i].day)
			s.reached[area]++
		}
	}
}

func writeSeeding(folder *results.Folder, seedings []*seeding, runs int) error {
	header := []string{"level", "place", "source", "probability", "low", "high", "if_reached", "mean_day"}
	return folder.WriteTable("seeding", header, func(t *results.Table) error {
		for _, s := range seedings {
			for _, r := range sortedRoutes(s.counts) {
				count := float64(s.counts[r])
				chance := stats.Wilson(int(s.counts[r]), runs)
				s.writeRoute(t, r)
				t.Rounded(decimals, chance.Estimate, chance.Low, chance.High, count/float64(s.reached[r.area]), float64(s.days[r])/count)
				t.EndRow()
			}
		}
		return nil
	})
}
