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

// Sum is a row that equals, in every column, the sum of two or more others.
type Sum struct {
	Row   int
	Parts []int
}

// Find returns the sums among rows of equal length, the smallest first. No part is itself one of the sums. It finds
// none among more than [MostRows], and may miss some where the rows outnumber the columns.
//
// The rows are made orthogonal by the modified Gram-Schmidt method, from the smallest up. One that leaves no residual
// is a combination of smaller rows, and it is their sum if every weight is 0 or 1.
func Find(rows [][]float64) (sums []Sum) {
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
		if length := floats.Norm(residual, 2); length > tolerance*sizes[i] {
			floats.Scale(1/length, residual)
			b = append(b, axis{row: i, direction: residual, coordinates: append(coordinates, length)})
		} else if parts := b.partsOf(coordinates); len(parts) > 1 && isTelling(rows[i]) {
			sums = append(sums, Sum{i, parts})
		}
	}
	return sums
}

func isTelling(row []float64) bool {
	filled := floats.Count(func(x float64) bool { return x != 0 }, row)
	return filled >= leastColumns && floats.Sum(row) >= leastPeople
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

// partsOf solves R·weights = coordinates by back substitution, and returns the rows with the weight 1. It returns nil
// if some weight is neither 0 nor 1.
func (b basis) partsOf(coordinates []float64) (parts []int) {
	const slack = 0.01
	for k, a := range slices.Backward(b) {
		switch weight := coordinates[k] / a.coordinates[k]; {
		case math.Abs(weight-1) <= slack:
			parts = append(parts, a.row)
			floats.Sub(coordinates[:k+1], a.coordinates)
		case !(math.Abs(weight) <= slack):
			return nil
		}
	}
	slices.Sort(parts)
	return parts
}
