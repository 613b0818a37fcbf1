package stochastic_test

import (
	"fmt"
	"testing"

	"github.com/pendolo/pendolo/internal/input/lombardy"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// BenchmarkRealization times the engine alone, once its scratch space has grown.
func BenchmarkRealization(b *testing.B) {
	measure := func(name string, setUp func(b *testing.B) (*stochastic.Engine, *metapop.Scenario)) {
		b.Run(name, func(b *testing.B) {
			engine, s := setUp(b)
			runner := engine.NewRunner()
			infections := int64(0)
			testenv.Must(runner.Run(b.Context(), s, 2, 0))
			for run := 0; b.Loop(); run++ {
				infections += testenv.Must(runner.Run(b.Context(), s, 1, run)).FinalSize
			}
			b.ReportMetric(float64(b.Elapsed())/float64(infections), "ns/infection")
		})
	}
	onCensus := func(name, area string, days int, schedule func(*mobility.Network) []metapop.Intervention) {
		measure(name, func(b *testing.B) (*stochastic.Engine, *metapop.Scenario) {
			n, engine, s := census(b, area, days)
			if schedule != nil {
				s.Interventions = schedule(n)
			}
			return engine, s
		})
	}
	onCensus("lombardy", "lombardy", 200, nil)
	onCensus("month", "lombardy", 30, nil)
	onCensus("italy", "italy", 200, nil)
	onCensus("restricted", "lombardy", 200, func(n *mobility.Network) []metapop.Intervention {
		return []metapop.Intervention{{Commuting: []metapop.LinkShare{{Links: everyLink(n), Keep: 0.5}}}}
	})
	measure("tenfold", func(*testing.B) (*stochastic.Engine, *metapop.Scenario) {
		n := testenv.Must(lombardy.Tiled(10))
		s := &metapop.Scenario{Model: builtin("seiiar"), Days: 200, Introductions: cases(testenv.Must(n.Find("015146")), 10)}
		for k := 2; k <= 10; k++ {
			s.Introductions = append(s.Introductions, cases(testenv.Must(n.Find(fmt.Sprint("015146-", k))), 10)...)
		}
		return testenv.Must(stochastic.NewEngine(n, stochastic.Options{})), s
	})
	measure("small", func(*testing.B) (*stochastic.Engine, *metapop.Scenario) {
		return testenv.Must(stochastic.NewEngine(network([]float64{1010}), stochastic.Options{})), &metapop.Scenario{
			Model: builtin("sir"), Days: 180, Introductions: cases(0, 10),
			Parameters: []metapop.Setting{{Name: "beta", Value: 0.16}, {Name: "gamma", Value: 0.077}},
		}
	})
}
