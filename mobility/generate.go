package mobility

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/odmatrix"
)

// maxGenerated bounds the places of a modelled network, since every pair of them may be weighed.
const maxGenerated = 50_000

// typicalLinks is a guess at the links from one place, to spare most copying of the list as it grows.
const typicalLinks = 128

// Law is how commuters choose where to work.
type Law string

// The laws of a [FlowModel].
const (
	// Gravity weighs a workplace of P residents at d km by P^Attraction * (1+d)^-Decay * exp(-Fade*d).
	Gravity Law = "gravity"
	// Radiation needs no scale of distance (Simini and others, Nature 484, 2012). From a home of m
	// residents, with s people nearer than a workplace of n, the weight is
	// (m/(m+s))^Selectivity - (m/(m+s+n))^Selectivity. The original law has Selectivity 1.
	Radiation Law = "radiation"
)

// FlowModel gives flows from populations and coordinates alone.
type FlowModel struct {
	Law Law `json:"law"`
	// Of a place's P residents, the part Share / sqrt(1 + P/City) commutes: cities keep their people.
	Share float64 `json:"share"`
	City  float64 `json:"city"`
	// Attraction, Decay and Fade belong to [Gravity], and Selectivity to [Radiation].
	Attraction  float64 `json:"attraction,omitempty"`
	Decay       float64 `json:"decay,omitempty"`
	Fade        float64 `json:"fade,omitempty"`
	Selectivity float64 `json:"selectivity,omitempty"`
	// Clump gathers commuters on fewer links than the law alone would, as in real tables. A pair that
	// expects m people carries m + Clump*sqrt(m) if it is linked, and is linked so often that m is its mean.
	Clump float64 `json:"clump"`
}

// NewFlowModel returns a law with the coefficients that [FitFlowModel] finds for commuting to work and
// study among Lombardy's communes in ISTAT's 2011 census. Larger or smaller units need their own fit.
func NewFlowModel(law Law) (FlowModel, error) {
	m := FlowModel{Law: law, Share: 0.3663, City: 44680}
	if law == Gravity {
		m.Attraction = 1.272
		m.Decay = 2.032
		m.Fade = 0.0533
		m.Clump = 1.78
	} else {
		m.Selectivity = 0.1197
		m.Clump = 4.86
	}
	return m, m.check()
}

func (m FlowModel) check() error {
	if m.Law != Gravity && m.Law != Radiation {
		return fault.New(fmt.Sprintf("unknown law %q", m.Law), "use gravity or radiation")
	}
	for _, c := range []struct {
		name             string
		value, low, high float64
		applies          bool
	}{
		{"share", m.Share, 0, 1, true},
		{"city", m.City, 1, maxPeople, true},
		{"clump", m.Clump, 0, 1e6, true},
		{"attraction", m.Attraction, -10, 10, m.Law == Gravity},
		{"decay", m.Decay, -10, 20, m.Law == Gravity},
		{"fade", m.Fade, 0, 10, m.Law == Gravity},
		{"selectivity", m.Selectivity, 0.001, 10, m.Law == Radiation},
	} {
		if c.applies && !(c.value >= c.low && c.value <= c.high) {
			return fault.New(fmt.Sprintf("the coefficient %s is %g", c.name, c.value), fmt.Sprintf("give one from %g to %g", c.low, c.high))
		}
	}
	return nil
}

// Generate returns the places joined by modelled flows. It uses no random numbers. It refuses places
// without coordinates, and more than 50,000 of them. Radiation weighs every pair of places. Gravity passes
// over those so far from a home that they would draw less than a thousandth of its commuters in all.
func Generate(places []odmatrix.Place, model FlowModel) (*Network, error) {
	if err := model.check(); err != nil {
		return nil, err
	}
	n, err := unlinked(places)
	if err != nil {
		return nil, err
	}
	geo, err := newGeography(n)
	if err != nil {
		return nil, err
	}
	weigh := geo.weigher(model)
	n.links = make([]Link, 0, len(places)*min(len(places), typicalLinks))
	for home := range n.places {
		commuters := model.commuters(geo.populations[home])
		row, sum := weigh(home)
		if commuters == 0 || sum == 0 {
			continue
		}
		// Both samplings start from the fractional part of a multiple of an irrational number. Those spread evenly
		// (Weyl's equidistribution theorem), so no workplace is favoured by its position.
		_, offset := math.Modf(float64(home+1) * math.Phi)
		row = clump(row, commuters/sum, model.Clump, offset)
		slices.SortFunc(row, func(a, b outflow) int { return a.work - b.work })
		_, offset = math.Modf(float64(home+1) * math.Sqrt2)
		n.links = appendRounded(n.links, home, row, commuters, offset)
	}
	n.links = slices.Clip(n.links)
	return n, nil
}

// commuters is the number of residents who leave a place.
func (m FlowModel) commuters(population float64) float64 {
	return math.Round(population * m.Share / math.Sqrt(1+population/m.City))
}

// clump chooses which of one home's workplaces are linked, in place. A workplace expects scale times its weight in
// people, and is linked with the chance expected/carried. The choice is by systematic sampling (Madow, Annals of
// Mathematical Statistics 20, 1949): it adds the chances to offset, and takes a workplace whenever the sum passes 1.
func clump(row []outflow, scale, size, offset float64) []outflow {
	chosen := row[:0]
	heaviest := row[0]
	for _, flow := range row {
		if flow.count > heaviest.count {
			heaviest = flow
		}
		expected := flow.count * scale
		count := carried(expected, size)
		offset += expected / count
		if offset >= 1 {
			offset--
			chosen = append(chosen, outflow{flow.work, count})
		}
	}
	if len(chosen) == 0 {
		chosen = append(chosen, heaviest)
	}
	return chosen
}

// carried is the people on a pair of places that expects so many, if it is linked.
func carried(expected, clump float64) float64 { return max(expected+clump*math.Sqrt(expected), 1) }

// appendRounded shares a whole number of commuters among a row. It rounds down the running sum plus offset, which keeps
// the total and, unlike rounding each count, the long tail of links with one person.
func appendRounded(links []Link, home int, row []outflow, commuters, offset float64) []Link {
	sum := 0.0
	for _, flow := range row {
		sum += flow.count
	}
	running := 0.0
	placed := 0
	for _, flow := range row {
		running += flow.count
		if upTo := int(min(running/sum*commuters+offset, commuters)); upTo > placed {
			links = append(links, Link{home, flow.work, upTo - placed})
			placed = upTo
		}
	}
	return links
}
