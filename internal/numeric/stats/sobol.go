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

// Sobol estimates the indices from two or more independent rows. Each is the mean over rows of a numerator, divided by
// that of the variance v. With all outcomes centred on their mean, M for Mixed, and Ā for (A + Again) / 2:
//
//	chance   c = (A - Again)² / 2
//	first    B (M - Ā)                               or   v - (B - M)² / 2
//	total    ((A - M)² + (Again - M)²) / 4 - c       or   v - c - Ā (M - B)
//
// These are the estimators of Saltelli et al. (2010) and Jansen (1999), of an input and of all the others. The left
// ones are the more precise for a small index, and the right ones for a large one, so the narrower interval is taken.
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
	share := func(numerator func(r SobolRow, v float64) float64) Interval {
		numerators := make([]float64, len(rows))
		for j, r := range rows {
			numerators[j] = numerator(r, variances[j])
		}
		return ratioOfMeans(numerators, variances)
	}
	indices := SobolIndices{Chance: share(func(r SobolRow, _ float64) float64 { return r.chance() }).Map(toUnitRange)}
	for i := range rows[0].Mixed {
		first := narrower(
			share(func(r SobolRow, _ float64) float64 { return (r.B - mean) * (r.Mixed[i] - r.meanA()) }),
			share(func(r SobolRow, v float64) float64 { return v - square(r.B-r.Mixed[i])/2 }))
		total := narrower(
			share(func(r SobolRow, _ float64) float64 {
				return (square(r.A-r.Mixed[i])+square(r.Again-r.Mixed[i]))/4 - r.chance()
			}),
			share(func(r SobolRow, v float64) float64 { return v - r.chance() - (r.meanA()-mean)*(r.Mixed[i]-r.B) }))
		indices.First = append(indices.First, first.Map(toUnitRange))
		indices.Total = append(indices.Total, total.Map(toUnitRange))
	}
	return indices
}

func (r SobolRow) chance() float64 { return square(r.A-r.Again) / 2 }

func (r SobolRow) meanA() float64 { return (r.A + r.Again) / 2 }

func narrower(a, b Interval) Interval {
	if b.High-b.Low < a.High-a.Low {
		return b
	}
	return a
}

// toUnitRange moves an estimate of a share into 0 to 1, which can only bring it nearer to the truth.
func toUnitRange(x float64) float64 { return min(max(x, 0), 1) }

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
