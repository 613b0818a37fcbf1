package stochastic_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
	"github.com/pendolo/pendolo/stochastic"
)

// census returns a census network by province, with ten cases of seiiar in Milano.
func census(tb testing.TB, area string, days int) (*mobility.Network, *stochastic.Engine, *metapop.Scenario) {
	matrix := testenv.Must(odmatrix.Read(testenv.Shared(tb, "data/"+area+"/nodes.csv"), testenv.Shared(tb, "data/"+area+"/flows.csv"), odmatrix.Options{}))
	n := testenv.Must(mobility.New(matrix.Places, matrix.Flows))
	_, provinces, err := n.Groups("province")
	testenv.NoError(tb, err)
	return n, testenv.Must(stochastic.NewEngine(n, stochastic.Options{Groups: provinces})),
		&metapop.Scenario{Model: builtin("seiiar"), Days: days, Introductions: cases(testenv.Must(n.Find("015146")), 10)}
}

func TestLombardyAgreesWithTheReferenceEnsemble(t *testing.T) {
	t.Parallel()
	n, engine, s := census(t, "lombardy", 200)
	for _, departure := range departuresFromReference(t, n, engine, s, 120) {
		t.Error(departure)
	}
}

func TestLombardyAgreesWithTheReferenceThroughTheHandOver(t *testing.T) {
	t.Parallel()
	n, _, s := census(t, "lombardy", 200)
	_, provinces, _ := n.Groups("province")
	engine := testenv.Must(stochastic.NewEngine(n, stochastic.Options{Lineage: true, Groups: provinces}))
	for _, departure := range departuresFromReference(t, n, engine, s, 30) {
		t.Error(departure)
	}
	if departuresFromReference(t, n, engine, withScaledBeta(s, 1.02), 4) == nil {
		t.Error("a 2% error in transmission passes")
	}
}

// departuresFromReference describes each province's figures that are too far from those of other programs.
func departuresFromReference(t *testing.T, n *mobility.Network, engine *stochastic.Engine, s *metapop.Scenario, runs int) (departures []string) {
	provinces, _, _ := n.Groups("province")
	provinces = append([]string{"total"}, provinces...)
	var got sample
	eachRun(t, engine, s, 1, runs, func(r *stochastic.Realization) {
		var values []float64
		for _, o := range r.Groups {
			values = append(values, float64(o.PeakDay), float64(o.Peak), float64(o.FinalSize))
		}
		got.add(values)
	})
	file := testenv.Must(os.Open(testenv.Shared(t, "reference/lombardy-ensemble.csv")))
	defer file.Close()
	for _, row := range testenv.Must(csv.NewReader(file).ReadAll())[1:] {
		values := got[3*slices.Index(provinces, row[1])+slices.Index([]string{"peak_day", "peak", "final_size"}, row[2])]
		theirRuns := testenv.Must(strconv.ParseFloat(row[3], 64))
		theirMean := testenv.Must(strconv.ParseFloat(row[4], 64))
		theirSD := testenv.Must(strconv.ParseFloat(row[5], 64))
		mean, sd := stat.MeanStdDev(values, nil)
		share := math.Sqrt(1/float64(runs) + 1/theirRuns)
		logSDError := share * math.Sqrt(max(stat.ExKurtosis(values, nil), 0)+2) / 2
		// The dozen runs of spread tell too little about a standard deviation.
		if !testenv.Within(mean, theirMean, 4*sd*share) || theirRuns > 100 && runs > 20 && !testenv.Within(math.Log(sd/theirSD), 0, 4*logSDError) {
			departures = append(departures, fmt.Sprintf("%s, %s: %.2f ± %.2f, but %s has %.2f ± %.2f", row[1], row[2], mean, sd, row[0], theirMean, theirSD))
		}
	}
	return departures
}

func TestHalvingCommutingGroundsHalfOfLombardysCommuters(t *testing.T) {
	n, engine, s := census(t, "lombardy", 1)
	s.Interventions = []metapop.Intervention{{Commuting: []metapop.LinkShare{{Links: everyLink(n), Keep: 0.5}}}}
	eachRun(t, engine, s, 1, 10, func(r *stochastic.Realization) {
		testenv.Near(t, "the share who stay home", float64(r.CommuterDaysLost)/2_712_436, 0.5, 0.0005)
	})
}
