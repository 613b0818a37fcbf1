package subtotal

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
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
