package deterministic_test

import (
	"slices"
	"testing"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

func benchmark(b *testing.B, network *mobility.Network, scenario *metapop.Scenario, options deterministic.Options) {
	solver := testenv.Must(deterministic.NewSolver(network, options))
	b.ReportAllocs()
	for b.Loop() {
		b.ReportMetric(float64(testenv.Must(solver.Solve(b.Context(), scenario)).Steps), "steps")
	}
}

func BenchmarkSidarthe(b *testing.B) {
	benchmark(b, single(4_459_477), outbreak(builtin("sidarthe"), 200, 15), deterministic.Options{})
}

func BenchmarkSi2r2(b *testing.B) {
	benchmark(b, single(1_001_100), outbreak(builtin("si2r2"), 120, 1000), deterministic.Options{})
}

func BenchmarkMigration(b *testing.B) {
	benchmark(b, towns(1000), couplings(outbreak(builtin("seiqrdp"), 12, 1000))["migration"], deterministic.Options{RelTol: 1e-6})
}

func BenchmarkLombardy(b *testing.B) {
	matrix := testenv.Must(odmatrix.Read(testenv.Shared(b, "data/lombardy/nodes.csv"), testenv.Shared(b, "data/lombardy/flows.csv"), odmatrix.Options{}))
	network := testenv.Must(mobility.New(matrix.Places, matrix.Flows))
	scenario := outbreak(builtin("seiiar"), 200, 10)
	scenario.Introductions[0].Place = slices.IndexFunc(network.Places(), func(p odmatrix.Place) bool { return p.Name == "Milano" })
	benchmark(b, network, scenario, deterministic.Options{})
}
