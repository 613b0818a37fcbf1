package schedule

import "github.com/pendolo/pendolo/metapop"

// Trips describes occasional travel on one day. A non-commuter of place o spends the daytime in another
// place d with probability leaving[o] * Keep(o, d) * population[d].
//
// Places that the restrictions in force treat alike form a zone, so that sums over all pairs of places
// cost only the square of the number of zones.
type Trips struct {
	population []float64
	leaving    []float64 // the probability of a trip from each place, per resident of its destination
	zone       []int
	zones      int
	keep       shares // by zone of origin, then of destination
	sums       []float64
}

// Trips returns the day's travel, or nil if the scenario has none.
func (t *Timeline) Trips() *Trips {
	if t.scenario.Travel == 0 || len(t.places) < 2 {
		return nil
	}
	return &t.trips
}

// Keep returns the share of trips between two places that restrictions allow.
func (r *Trips) Keep(origin, destination int) float64 {
	return r.keep.values[r.zone[origin]*r.zones+r.zone[destination]]
}

// Outward sets sums[o] to the sum over destinations d of P(o to d) * values[d]. With values of 1,
// that is the probability of being away.
func (r *Trips) Outward(sums, values []float64) {
	r.sum(sums, values, r.leaving, r.population, r.zones, 1)
}

// Inward sets sums[d] to the sum over origins o of P(o to d) * values[o]. With counts of
// non-commuters, that is the expected number of visitors.
func (r *Trips) Inward(sums, values []float64) {
	r.sum(sums, values, r.population, r.leaving, 1, r.zones)
}

// sum sets sums[i] to own[i] times the sum over j != i of keep * other[j] * values[j]. The strides
// lead through the table of shares by i's zone and by j's.
func (r *Trips) sum(sums, values, own, other []float64, ownStride, otherStride int) {
	clear(r.sums)
	held := r.sums[:r.zones]
	reached := r.sums[r.zones:]
	for j, zone := range r.zone {
		held[zone] += other[j] * values[j]
	}
	for a := range reached {
		for b, value := range held {
			if a != b {
				reached[a] += r.keep.values[a*ownStride+b*otherStride] * value
			}
		}
	}
	for i, zone := range r.zone {
		sums[i] = own[i] * (reached[zone] + r.keep.values[zone*r.zones+zone]*(held[zone]-other[i]*values[i]))
	}
}

func (t *Timeline) updateTrips() {
	r := t.Trips()
	if r == nil {
		return
	}
	r.population = t.places
	r.leaving = zeroed(r.leaving, len(t.places))
	total := t.residents(nil, metapop.AgeSet{})
	for i, population := range t.places {
		if total > population {
			r.leaving[i] = t.scenario.Travel / (total - population)
		}
	}
	r.zone = zeroed(r.zone, len(t.places))
	r.zones = 1
	t.eachPolicy(func(members []*metapop.Intervention) {
		eachTripShare(members, func(share metapop.TripShare, _ bool) {
			r.split(share.Origins)
			r.split(share.Destinations)
		})
	})
	r.keep.reset(r.zones * r.zones)
	r.sums = zeroed(r.sums, 2*r.zones)
	t.eachPolicy(func(members []*metapop.Intervention) {
		eachTripShare(members, func(share metapop.TripShare, joint bool) {
			var pairs []int
			targets := r.zonesOf(share.Destinations)
			for _, a := range r.zonesOf(share.Origins) {
				for _, b := range targets {
					pairs = append(pairs, a*r.zones+b)
				}
			}
			r.keep.lower(pairs, share.Keep, joint)
		})
		r.keep.endPolicy()
	})
}

func eachTripShare(members []*metapop.Intervention, visit func(share metapop.TripShare, joint bool)) {
	for _, v := range members {
		for _, share := range v.Travel {
			if share.Keep != 1 {
				visit(share, v.Policy != 0)
			}
		}
	}
}

// split refines the zones so that each lies wholly inside or outside a set of places.
func (r *Trips) split(places []int) {
	for _, place := range places {
		r.zone[place] = r.zone[place]%r.zones + r.zones
	}
	renumbered := make([]int, 2*r.zones)
	count := 0
	for place, zone := range r.zone {
		if renumbered[zone] == 0 {
			count++
			renumbered[zone] = count
		}
		r.zone[place] = renumbered[zone] - 1
	}
	r.zones = count
}

func (r *Trips) zonesOf(places []int) (zones []int) {
	seen := make([]bool, r.zones)
	for _, place := range places {
		if zone := r.zone[place]; !seen[zone] {
			seen[zone] = true
			zones = append(zones, zone)
		}
	}
	return zones
}
