package topologies

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// young is an epidemic in the towns that stays small, and shielding counts its infections in the East. Only the links
// A > C, C > A and A > D lead there.
const (
	young     = "model: sir\nnodes: nodes.csv\nflows: flows.csv\ndays: 12\nparameters: {beta: 0.5, gamma: 0.2}\nintroduce: {place: A, compartment: I, count: 20}\n"
	shielding = "outcome: {places: [C, D, E]}"
)

func TestALinkIsCreditedWithTheChainsThatCrossIt(t *testing.T) {
	// Link 0 leads from place 0 to place 1, and link 1 back. Only the residents of place 1 count.
	tree := []stochastic.Infection{
		0: {Infector: -1, Seeded: true, Link: 0, Home: 0, Work: 1},
		1: {Infector: 0, Day: 2, Daytime: true, Place: 1, Link: -1, Home: 1, Work: 1}, // before the closure
		2: {Infector: 0, Day: 3, Daytime: true, Place: 1, Link: -1, Home: 1, Work: 1}, // by a commuter
		3: {Infector: 0, Day: 3, Place: 0, Link: -1},                                  // by night
		4: {Infector: 3, Day: 4, Daytime: true, Place: 0, Link: 1, Home: 1},           // of a commuter
		5: {Infector: 4, Day: 5, Daytime: true, Place: 0, Link: -1},                   // within that commuter's chain
		6: {Infector: 4, Day: 5, Place: 1, Link: -1, Home: 1, Work: 1},
		7: {Infector: 2, Day: 6, Place: 1, Link: -1, Home: 1, Work: 1},
	}
	s := &Study{Plan: Plan{Days: 6}, period: metapop.Period{From: 2}}
	everyCase := target{area: []bool{false, true}}
	want := []crossing{{subtree{2, 2}, 0, true}, {subtree{3, 2}, 1, false}}
	if got := s.evidenceOf(tree, everyCase).crossings; !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	firstCase := target{area: everyCase.area, firstOf: func(int) int { return 0 }}
	if got := firstCase.subtrees(tree); got[0] != (subtree{8, 1}) || got[1].counted != 1 {
		t.Errorf("got %+v for the first arrival", got)
	}
}

func TestTheTreesValueALinkAsPairedRealizationsDo(t *testing.T) {
	const study = young + "runs: 400\ntopologies: {fresh_runs: 2, top: 1, " + shielding
	_, screened := run(t, study+", at_most: 1}")
	credits := map[string]float64{}
	values := map[string]float64{}
	eachRow(t, screened, "links", func(r *results.Reader) {
		credits[r.Text("candidate")] = r.Float("credit")
		values[r.Text("candidate")] = r.Float("value")
	})
	_, paired := run(t, strings.Replace(study, "400", "1600", 1)+", links: {from: C, to: A}}")
	eachRow(t, paired, "marginal", func(r *results.Reader) {
		testenv.Near(t, "the value of C > A", values["C > A"], r.Float("alone"), 0.15*r.Float("alone"))
	})
	// Closing a link within the East only moves its chains.
	if len(values) != 10 || !(credits["C > D"] > 1) || !testenv.Within(values["C > D"], 0, 0.2*credits["C > D"]) {
		t.Errorf("got the credits %v and the values %v", credits, values)
	}
}

func TestAWinnerHoldsOnlyLinksThatMatter(t *testing.T) {
	for keys, want := range map[string]string{
		"at_most: 2":                   "A > C; C > A",
		"at_most: 6":                   "A > C; A > D; C > A",
		"at_most: 2, budget: 50":       "A > C; A > D",
		"budget: 70, strategy: screen": "A > D; C > A",
		"at_most: 6, strategy: search, evaluations: 40":   "A > C; A > D; C > A",
		"links: {to: [A, C], below: 750}, directed: true": "A > C; C > A",
	} {
		s, dir := run(t, young+"runs: 40\ntopologies: {top: 2, fresh_runs: 50, "+shielding+", "+keys+"}")
		r := s.Results[0]
		if got := strings.Join(r.Best[0].Closed, "; "); got != want || len(r.Parts) != len(r.Best[0].Closed) {
			t.Errorf("%s closes %s in %d parts, want %s", keys, got, len(r.Parts), want)
		}
		eachRow(t, dir, "winner", func(row *results.Reader) {
			if !(row.Float("benefit_low") > 0) {
				t.Errorf("%s keeps %s for a benefit of %g", keys, row.Text("closed"), row.Float("benefit"))
			}
		})
	}
}

func TestACloseContestGetsMorePairs(t *testing.T) {
	s := testenv.Must(Load(parse(t, young+"runs: 50\ntopologies: {"+shielding+", candidates: {a: {from: A, to: [C, D]}, b: {from: C, to: A}}}")))
	j := newJudge(s.newPool(), s.coupling(1), (&interrupter{cancel: func() {}}).Progress("", 0))
	clear := testenv.Must(j.contest(t.Context(), mobility.Topology{true, true}, s.allOpen()))
	tie := testenv.Must(j.contest(t.Context(), mobility.Topology{false, true}, mobility.Topology{true, false}))
	if clear.Count != firstPairs || tie.Count <= firstPairs {
		t.Errorf("a clear contest took %d pairs, and a close one %d", clear.Count, tie.Count)
	}
}

func TestManySmallLinksAreTestedInTiers(t *testing.T) {
	l := &shortlist{}
	var candidates []int
	for i := range 500 {
		l.worth = append(l.worth, 1/float64(1+i))
		candidates = append(candidates, i)
	}
	var all []int
	parts := l.parts(candidates)
	for i, p := range parts {
		all = append(all, p.candidates...)
		if (len(p.candidates) == 1) != (i < leadingSingles) {
			t.Errorf("part %d has %d candidates", i, len(p.candidates))
		}
	}
	if !slices.Equal(all, candidates) || len(parts) > 2*leadingSingles {
		t.Errorf("%d parts hold %v", len(parts), all)
	}
}

func TestAtMostHoldsWhereThereAreNoTrees(t *testing.T) {
	const study = migrating + "solver: {rtol: 1e-7}\ntopologies: {engine: deterministic, at_most: 2, strategy: "
	all, _ := run(t, study+"exhaustive}")
	searched, _ := run(t, study+"search, evaluations: 60}")
	best := all.Results[0].Best[0]
	if len(best.Closed) != 2 || searched.Results[0].Best[0].Topology != best.Topology {
		t.Errorf("the search finds %v, and the optimum is %v", searched.Results[0].Best[0].Closed, best.Closed)
	}
	if got := fmt.Sprint(all.Results[0].BiggestFirst.Closed); got != "[A > B C > D]" {
		t.Errorf("the biggest are %s", got)
	}
}

func TestTheLineageStepperAndTheScreenAreChosenWhereTheyApply(t *testing.T) {
	for keys, want := range map[string]string{
		"":               "lineage screen 0",
		"stepper: plain": "plain screen 0",
		"migration: 1":   "fast search 2",
	} {
		s := testenv.Must(Load(parse(t, young+keys+"\ntopologies: {at_most: 2}")))
		if got := fmt.Sprint(s.Stepper, " ", s.Strategy, " ", strings.Count(fmt.Sprint(s.Scenario.Warnings), "migration")); got != want {
			t.Errorf("%q gives %s with the warnings %q, want %s", keys, got, s.Scenario.Warnings, want)
		}
	}
}
