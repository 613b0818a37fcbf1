package calibrate

import (
	"testing"

	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/internal/testenv"
)

// A weight is the prior's density over the proposal's, so its mean over the proposals is the prior's whole mass.
func TestTheKernelsImportanceWeightsHaveTheMeanOne(t *testing.T) {
	var particles []Particle
	for _, point := range [][]float64{{0, 0}, {0.5, 0.1}, {0.2, 0.9}, {-0.4, 0.3}, {1, 1}} {
		particles = append(particles, Particle{Weight: 1 + point[0], point: point})
	}
	kernel := newABCKernel(particles, 2)
	var stream random.Stream
	stream.Seed(1, 0)
	const draws = 200_000
	mean := 0.0
	for range draws {
		mean += kernel.weight(kernel.draw(&stream)) / draws
	}
	testenv.Near(t, "the mean weight", mean, 1, 0.02)
}
