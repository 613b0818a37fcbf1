package subtotal

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

func randomRows(rows, columns, most int) [][]float64 {
	random := rand.New(rand.NewPCG(1, 2))
	table := make([][]float64, rows)
	for i := range table {
		for range columns {
			table[i] = append(table[i], float64(random.IntN(most)))
		}
	}
	return table
}

func TestSumsAreFoundAtEveryLevel(t *testing.T) {
	rows := randomRows(30, 60, 100)
	want := []Sum{{30, []int{3, 17}}, {31, []int{0, 1, 2, 29}}, {32, []int{0, 1, 2, 3, 17, 29}}}
	for _, sum := range want {
		row := make([]float64, 60)
		for _, part := range sum.Parts {
			floats.Add(row, rows[part])
		}
		rows = append(rows, row)
	}
	if got := Find(rows); !reflect.DeepEqual(got, want) {
		t.Errorf("in daily counts: got %v, want %v", got, want)
	}
	for _, row := range rows {
		floats.CumSum(row, row)
	}
	if got := Find(rows); !reflect.DeepEqual(got, want) {
		t.Errorf("in running totals: got %v, want %v", got, want)
	}
}

func TestChanceMakesNoSums(t *testing.T) {
	for name, rows := range map[string][][]float64{
		"independent rows":       randomRows(50, 200, 100),
		"more rows than columns": randomRows(300, 6, 100),
		"few people":             randomRows(300, 6, 3),
		"rows in proportion":     {{10, 20, 30, 40, 50}, {20, 40, 60, 80, 100}, {30, 60, 90, 120, 150}},
		"empty rows":             {{0, 0}, {0, 0}, {0, 0}},
	} {
		if got := Find(rows); got != nil {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestANearSumIsToldFromPlacesWithTheSameEpidemic(t *testing.T) {
	const places, days = 60, 90
	source := rand.NewPCG(3, 4)
	noisy := make([][]float64, places)
	smooth := make([][]float64, places)
	for place := range places {
		for day := range days {
			mean := float64(10+7*place) * (1.1 + math.Sin(float64(day)/9))
			noisy[place] = append(noisy[place], distuv.Poisson{Lambda: mean, Src: source}.Rand())
			smooth[place] = append(smooth[place], math.Round(mean))
		}
	}
	if got := append(FindNear(noisy), FindNear(smooth)...); got != nil {
		t.Errorf("got %v among places of their own", got)
	}
	region := floats.AddTo(make([]float64, days), noisy[2], noisy[4])
	for day, cases := range region {
		region[day] += distuv.Poisson{Lambda: 0.03 * cases, Src: source}.Rand()
	}
	if got, want := FindNear(append(noisy[:8], region)), []Sum{{8, []int{2, 4}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
