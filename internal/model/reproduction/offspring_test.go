package reproduction

import (
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestPowerIterationCopesWithCyclesAndWithAgesThatNeverMeet(t *testing.T) {
	// Each matrix starts from the eigenvector of the one before.
	vector := []float64{1, 1}
	for _, test := range []struct {
		cells []float64
		want  float64
	}{
		{[]float64{0, 9, 1, 0}, 3},
		{[]float64{2, 0, 0, 0}, 2},
		{[]float64{1, 0, 0, 1.5}, 1.5},
		{[]float64{0, 0, 0, 0}, 0},
	} {
		testenv.Near(t, "the spectral radius", DominantEigenvalue(test.cells, vector), test.want, 1e-6)
	}
}
