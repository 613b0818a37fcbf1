package spectral

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestTheRadiusIsTheLargestModulus(t *testing.T) {
	testenv.Near(t, "eigenvalues 2 and -3", Radius(mat.NewDense(2, 2, []float64{2, 7, 0, -3})), 3, 1e-12)
	testenv.Near(t, "eigenvalues 3 ± 4i", Radius(mat.NewDense(2, 2, []float64{3, -4, 4, 3})), 5, 1e-12)
}
