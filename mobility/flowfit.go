package mobility

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/fault"
)

// FitFlowModel fits a law to a network. Share and City maximise a Poisson likelihood of the commuters who
// leave each place, the law's own coefficients a multinomial likelihood of where they go, and Clump gives
// the observed number of links.
func FitFlowModel(observed *Network, law Law) (FlowModel, error) {
	m, err := NewFlowModel(law)
	if err != nil {
		return m, err
	}
	geo, err := newGeography(observed)
	if err != nil {
		return m, err
	}
	tooFew := fault.New("the flows do not determine the coefficients", "fit a matrix with more places and links, or give the coefficients")
	if len(observed.places) < 4 || len(observed.links) < 4 {
		return m, tooFew
	}
	f := flowFit{geo, observed}
	m.Share, m.City = f.leaving()
	if law == Radiation {
		m.Selectivity = f.selectivity()
	} else if !f.gravity(&m) {
		return m, tooFew
	}
	if m.check() != nil {
		return m, tooFew
	}
	m.Clump = f.clump(m)
	return m, nil
}

// flowFit fits the coefficients of a [FlowModel], one group after another.
type flowFit struct {
	*geography
	observed *Network
}

// leaving fits Share and City. The y commuters from a place of P residents are taken as Poisson, with the mean
// Share·g and g = P/sqrt(1 + P/City). Up to a constant, the log-likelihood is
//
//	Σ y log g + Σ y · log Share - Share · Σ g
//
// For any City it is highest at Share = Σ y / Σ g, which leaves a search in one dimension.
func (f flowFit) leaving() (share, city float64) {
	leavers := make([]float64, len(f.populations))
	for _, link := range f.observed.links {
		leavers[link.Home] += float64(link.Commuters)
	}
	total := float64(commutersOn(f.observed.links))
	likelihood := func(logCity float64) float64 {
		sum, value := 0.0, 0.0
		for home, population := range f.populations {
			if expected := population / math.Sqrt(1+population/math.Exp(logCity)); expected > 0 {
				sum += expected
				value += leavers[home] * math.Log(expected)
			}
		}
		share = min(total/sum, 1)
		return value + total*math.Log(share) - share*sum
	}
	logCity := maximise(likelihood, 0, math.Log(maxPeople))
	likelihood(logCity) // sets share
	return share, math.Exp(logCity)
}

// selectivity fits the radiation law. With y commuters to a workplace of weight w, each home adds
//
//	Σ y log w - Σ y · log Σ w
//
// to the log-likelihood. The weights telescope, so Σ w is the weight of one workplace that holds everybody else.
func (f flowFit) selectivity() float64 {
	type term struct {
		opportunities
		people float64
	}
	var terms []term
	workplaces := make([]opportunities, len(f.points))
	for home := range f.points {
		f.countOpportunities(home, workplaces)
		everybody := term{}
		for _, o := range workplaces {
			everybody.after = max(everybody.after, o.after)
		}
		for _, link := range f.observed.LinksFrom(home) {
			if f.populations[link.Work] > 0 {
				terms = append(terms, term{workplaces[link.Work], float64(link.Commuters)})
				everybody.people -= float64(link.Commuters)
			}
		}
		if everybody.people != 0 {
			terms = append(terms, everybody)
		}
	}
	return maximise(func(selectivity float64) (value float64) {
		for _, t := range terms {
			value += t.people * math.Log(t.weight(selectivity))
		}
		return value
	}, 0.001, 10)
}

// gravity fits Attraction, Decay and Fade, and reports whether it converged. Fade is held at zero if it
// would make far places more attractive.
func (f flowFit) gravity(m *FlowModel) bool {
	at, ok := f.newton([3]float64{1, 2, 0}, 3)
	if !ok || at[2] < 0 {
		at, ok = f.newton([3]float64{1, 2, 0}, 2)
	}
	m.Attraction = at[0]
	m.Decay = at[1]
	m.Fade = at[2]
	return ok
}

// newton maximises the concave likelihood over its first free coefficients, by Newton's method: each step solves
// information · step = gradient. A step that lowers the likelihood is halved.
func (f flowFit) newton(at [3]float64, free int) ([3]float64, bool) {
	best := math.Inf(-1)
	step := mat.NewVecDense(free, nil)
	for range 60 {
		value, gradient, information := f.gravityLikelihood(at)
		if !(value >= best-1e-9*math.Abs(best)) {
			step.ScaleVec(0.5, step)
			for k := range free {
				at[k] -= step.AtVec(k)
			}
			continue
		}
		best = value
		var factors mat.Cholesky
		slope := mat.NewVecDense(free, gradient[:free])
		if !factors.Factorize(mat.NewSymDense(3, information[:]).SliceSym(0, free)) || factors.SolveVecTo(step, slope) != nil {
			return at, false
		}
		for k := range free {
			at[k] += step.AtVec(k)
		}
		if mat.Norm(step, math.Inf(1)) < 1e-4 {
			return at, true
		}
	}
	return at, false
}

// gravityLikelihood returns the log-likelihood of where commuters go, its gradient, and the upper triangle
// of the information, which is minus its Hessian.
//
// The gravity law is a conditional logit (McFadden, 1974). A commuter picks a workplace with the chance
// p = exp(θ·x) / Σ exp(θ·x), where θ = (Attraction, Decay, Fade) and x = (log population, -log(1+km), -km).
// With y commuters to each workplace, and the mean and covariance taken under p, a home adds
//
//	value        Σ y log p
//	gradient     Σ y (x - mean of x)
//	information  Σ y · covariance of x
func (f flowFit) gravityLikelihood(at [3]float64) (value float64, gradient [3]float64, information [9]float64) {
	logPopulations := make([]float64, len(f.points))
	features := make([][3]float64, len(f.points))
	for work, population := range f.populations {
		logPopulations[work] = math.Log(population)
	}
	exponent := func(x [3]float64) float64 { return at[0]*x[0] + at[1]*x[1] + at[2]*x[2] }
	for home, from := range f.points {
		var sum, people float64
		// These are weighted sums of x and of its products, until they are divided by sum.
		var means [3]float64
		var squares [9]float64
		for work, to := range f.points {
			if work == home || f.populations[work] == 0 {
				continue
			}
			km := from.distance(to)
			x := [3]float64{logPopulations[work], -math.Log(1 + km), -km}
			weight := math.Exp(max(exponent(x), -600))
			features[work] = x
			sum += weight
			for j := range 3 {
				means[j] += weight * x[j]
				for k := j; k < 3; k++ {
					squares[3*j+k] += weight * x[j] * x[k]
				}
			}
		}
		for _, link := range f.observed.LinksFrom(home) {
			if f.populations[link.Work] == 0 {
				continue
			}
			count := float64(link.Commuters)
			people += count
			value += count * (exponent(features[link.Work]) - math.Log(sum))
			for j := range 3 {
				gradient[j] += count * (features[link.Work][j] - means[j]/sum)
			}
		}
		if people == 0 {
			continue
		}
		for j := range 3 {
			for k := j; k < 3; k++ {
				information[3*j+k] += people * (squares[3*j+k]/sum - means[j]/sum*means[k]/sum)
			}
		}
	}
	return value, gradient, information
}

// clump finds the Clump at which the model expects as many links as were observed. A pair that expects m people is
// linked with the chance m/carried(m).
func (f flowFit) clump(m FlowModel) float64 {
	// Pairs are binned by the exponent and first four fraction bits of m, which gives 16 bins to each doubling.
	const shift = 52 - 4
	var pairs, people [1 << (63 - shift)]float64
	weigh := f.weigher(m)
	for home, population := range f.populations {
		row, sum := weigh(home)
		for _, flow := range row {
			if expected := flow.count / sum * m.commuters(population); expected > 0 {
				bin := math.Float64bits(expected) >> shift
				pairs[bin]++
				people[bin] += expected
			}
		}
	}
	return math.Expm1(maximise(func(logSize float64) float64 {
		links := 0.0
		for bin, count := range pairs {
			if count > 0 {
				links += people[bin] / carried(people[bin]/count, math.Expm1(logSize))
			}
		}
		return -math.Abs(links - float64(len(f.observed.links)))
	}, 0, math.Log(1e6)))
}

// maximise finds the top of a function with one peak between low and high, by golden-section search (Kiefer, 1953).
func maximise(f func(float64) float64, low, high float64) float64 {
	const part = 2 - math.Phi
	left := low + part*(high-low)
	right := high - part*(high-low)
	atLeft, atRight := f(left), f(right)
	for high-low > 1e-6 {
		if atLeft >= atRight {
			high = right
			right = left
			atRight = atLeft
			left = low + part*(high-low)
			atLeft = f(left)
		} else {
			low = left
			left = right
			atLeft = atRight
			right = high - part*(high-low)
			atRight = f(right)
		}
	}
	return (low + high) / 2
}
