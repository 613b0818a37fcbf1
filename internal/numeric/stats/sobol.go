package stats

import "math"

// SobolRow is one row of the pick-and-freeze design of Saltelli et al. (2010). A and B are outcomes at two
// independent draws of all inputs. Again repeats A's inputs. Mixed[i] is at A's inputs, but with input i from B.
// Every outcome has random numbers of its own.
type SobolRow struct {
	A, Again, B float64
	Mixed       []float64
}

// SobolIndices are shares of the variance of an outcome Y that depends on independent inputs X and on chance.
// With m(X) = E[Y | X]:
//
//	First[i] = Var E[m | X_i] / Var Y            what input i explains alone
//	Total[i] = E Var[m | all but X_i] / Var Y    the same, with its interactions with other inputs
//	Chance   = E Var[Y | X] / Var Y              what would remain if all inputs were known
//
// They are NaN for an outcome that does not vary.
type SobolIndices struct {
	First, Total []Interval
	Chance       Interval
}

// Sobol estimates the indices from two or more independent rows. Each numerator is a mean over rows:
//
//	chance  c = (A - Again)² / 2
//	first   (B - mean) (Mixed - (A + Again) / 2)           after Saltelli et al. (2010)
//	total   ((A - Mixed)² + (Again - Mixed)²) / 4 - c      after Jansen (1999)
//
// Without the term c, chance would count in the total index of every input, even one that does nothing.
func Sobol(rows []SobolRow) SobolIndices {
	var all Sample
	for _, r := range rows {
		r.each(all.Add)
	}
	mean := all.Mean()
	variances := make([]float64, len(rows))
	for j, r := range rows {
		var squares Sample
		r.each(func(y float64) { squares.Add(square(y - mean)) })
		variances[j] = squares.Mean()
	}
	share := func(numerator func(r SobolRow) float64) Interval {
		numerators := make([]float64, len(rows))
		for j, r := range rows {
			numerators[j] = numerator(r)
		}
		// A share lies from 0 to 1, so moving an estimate into that range only brings it nearer.
		return ratioOfMeans(numerators, variances).Map(func(x float64) float64 { return min(max(x, 0), 1) })
	}
	chance := func(r SobolRow) float64 { return square(r.A-r.Again) / 2 }
	indices := SobolIndices{Chance: share(chance)}
	for i := range rows[0].Mixed {
		first := func(r SobolRow) float64 { return (r.B - mean) * (r.Mixed[i] - (r.A+r.Again)/2) }
		total := func(r SobolRow) float64 { return (square(r.A-r.Mixed[i])+square(r.Again-r.Mixed[i]))/4 - chance(r) }
		indices.First = append(indices.First, share(first))
		indices.Total = append(indices.Total, share(total))
	}
	return indices
}

func (r SobolRow) each(visit func(outcome float64)) {
	visit(r.A)
	visit(r.Again)
	visit(r.B)
	for _, y := range r.Mixed {
		visit(y)
	}
}

// ratioOfMeans returns r = mean(u) / mean(v) for paired values with v ≥ 0. By the delta method, its error is that
// of the mean of (u - r v) / mean(v).
func ratioOfMeans(u, v []float64) Interval {
	denominator := Mean(v).Estimate
	if denominator == 0 {
		return Exact(math.NaN())
	}
	ratio := Mean(u).Estimate / denominator
	var errors Sample
	for j := range u {
		errors.Add((u[j] - ratio*v[j]) / denominator)
	}
	margin := errors.Interval().High - errors.Mean()
	return Interval{ratio, ratio - margin, ratio + margin}
}

func square(x float64) float64 { return x * x }
