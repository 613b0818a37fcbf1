// Package subtotal finds the rows of a table that are sums of some of its other rows, such as a continent among
// countries, or "60+" beside "60-79" and "80+". It goes by the numbers alone.
package subtotal

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// MostRows bounds the search, whose time grows as the square of the rows.
	MostRows = 400
	// A row with fewer people, or with people in fewer columns, may be a sum by chance.
	leastPeople  = 100
	leastColumns = 5
	// tolerance allows for rounding errors, and for decimals that were cut.
	tolerance = 1e-4
)

// Sum is a row that equals the sum of two or more others.
type Sum struct {
	Row   int
	Parts []int
}

// Find returns the exact sums among rows of equal length, the smallest first. No part is itself one of the sums. It
// finds none among more than [MostRows], and may miss some where the rows outnumber the columns.
func Find(rows [][]float64) []Sum { return find(rows, isExact) }

// FindNear is [Find] for series of new cases, whose sums may also hold a few cases that no part has.
func FindNear(rows [][]float64) []Sum { return find(rows, isNear) }

// find makes the rows orthogonal by the modified Gram-Schmidt method, from the smallest up. That gives each row's best
// weights on the smaller ones, and so the one sum with which to compare it.
func find(rows [][]float64, matches func(row, sum []float64) bool) (sums []Sum) {
	if len(rows) > MostRows {
		return nil
	}
	order := make([]int, len(rows))
	sizes := make([]float64, len(rows))
	for i, row := range rows {
		order[i] = i
		sizes[i] = floats.Norm(row, 2)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizes[a], sizes[b]) })
	var b basis
	for _, i := range order {
		coordinates, residual := b.project(rows[i])
		parts := b.partsOf(slices.Clone(coordinates))
		sum := make([]float64, len(residual))
		for _, part := range parts {
			floats.Add(sum, rows[part])
		}
		if len(parts) > 1 && isTelling(rows[i]) && matches(rows[i], sum) {
			sums = append(sums, Sum{i, parts})
		} else if length := floats.Norm(residual, 2); length > tolerance*sizes[i] {
			floats.Scale(1/length, residual)
			b = append(b, axis{row: i, direction: residual, coordinates: append(coordinates, length)})
		}
	}
	return sums
}

func isExact(row, sum []float64) bool {
	return floats.Distance(row, sum, 2) <= tolerance*floats.Norm(row, 2)
}

// isNear reports whether a series is within 10% of a sum, and shares its noise. Counts of different people differ at
// least as Poisson's do, with a variance of row + sum, however alike their epidemics are. A model's smooth curves have
// no noise to share, so the gap must also be far smoother than the row.
func isNear(row, sum []float64) bool {
	const mostGap, mostNoise, leastDates = 0.1, 0.1, 14
	ratio := floats.Sum(row) / floats.Sum(sum)
	gap := floats.AddScaledTo(make([]float64, len(row)), row, -ratio, sum)
	variance := floats.Sum(row) + floats.Sum(sum)
	return filled(row) >= leastDates && math.Abs(ratio-1) <= mostGap &&
		floats.Dot(gap, gap) <= mostNoise*variance && roughness(gap) < mostNoise*roughness(row) && roughness(row) >= variance
}

// roughness sums the squares of the second differences. For Poisson counts it is about 6 times their sum.
func roughness(series []float64) (sum float64) {
	for i := 2; i < len(series); i++ {
		bend := series[i] - 2*series[i-1] + series[i-2]
		sum += bend * bend
	}
	return sum
}

func filled(row []float64) int { return floats.Count(func(x float64) bool { return x != 0 }, row) }

func isTelling(row []float64) bool {
	return filled(row) >= leastColumns && floats.Sum(row) >= leastPeople
}

// basis is the QR factorization of the independent rows so far.
type basis []axis

// axis has a row's column of Q as its direction, and its column of R as its coordinates.
type axis struct {
	row                    int
	direction, coordinates []float64
}

// project splits a row into its coordinates along the axes, and what they leave.
func (b basis) project(row []float64) (coordinates, residual []float64) {
	residual = slices.Clone(row)
	for _, a := range b {
		along := floats.Dot(a.direction, residual)
		floats.AddScaled(residual, -along, a.direction)
		coordinates = append(coordinates, along)
	}
	return coordinates, residual
}

// partsOf solves R·weights = coordinates by back substitution, rounding each weight to 0 or 1 on the way (Babai's
// nearest plane), and returns the rows with the weight 1. It overwrites the coordinates.
func (b basis) partsOf(coordinates []float64) (parts []int) {
	for k, a := range slices.Backward(b) {
		if coordinates[k] > a.coordinates[k]/2 {
			parts = append(parts, a.row)
			floats.Sub(coordinates[:k+1], a.coordinates)
		}
	}
	slices.Sort(parts)
	return parts
}
