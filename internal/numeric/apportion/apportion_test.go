package apportion

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestSharesAddUpAndNonePassesItsSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes := rapid.SliceOfN(rapid.Int64Range(0, 1e11), 1, 8).Draw(t, "sizes")
		weights := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0.1, 0.3, 1}), len(sizes), len(sizes)).Draw(t, "weights")
		var whole int64
		for _, size := range sizes {
			whole += size
		}
		total := rapid.Int64Range(0, whole).Draw(t, "total")
		turn := rapid.IntRange(0, 1000).Draw(t, "turn")
		even := make([]int64, len(sizes))
		Systematic(even, sizes, total, turn)
		for _, shares := range [][]int64{even, Weighted(sizes, weights, total, turn)} {
			left := total
			for i, share := range shares {
				if share < 0 || share > sizes[i] {
					t.Fatalf("the shares are %v", shares)
				}
				left -= share
			}
			if left != 0 {
				t.Fatalf("the shares %v leave %d", shares, left)
			}
		}
	})
}

func TestSmallFractionsGetTheirDueOverManyTurns(t *testing.T) {
	sizes := []int64{90, 9, 1}
	shares := make([]int64, 3)
	sums := make([]float64, 3)
	for turn := range 1000 {
		Systematic(shares, sizes, 1, turn)
		for i, share := range shares {
			sums[i] += float64(share)
		}
	}
	for i, size := range sizes {
		testenv.Near(t, "a group's sum", sums[i], 10*float64(size), 2)
	}
}

func TestAFullGroupLeavesTheRestToTheOthers(t *testing.T) {
	sizes := []int64{100, 100, 100, 100}
	weights := []float64{0, 0.1, 1, 0.3}
	for total, want := range map[int64][]int64{70: {0, 5, 50, 15}, 180: {0, 20, 100, 60}, 320: {20, 100, 100, 100}} {
		if got := Weighted(sizes, weights, total, 0); !slices.Equal(got, want) {
			t.Errorf("%d people: got %v, want %v", total, got, want)
		}
	}
}
