package stochastic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/metapop"
)

// placement is part of the initial state. Its index counts the compartments, then the variables.
type placement struct {
	place, index int
	count        float64
}

// planInitial resolves the initial state, and rounds it so that each compartment keeps its total.
func (r *Runner) planInitial(scenario *metapop.Scenario) error {
	if err := r.checkHeads(scenario); err != nil {
		return err
	}
	r.initial = r.initial[:0]
	names := slices.Concat(r.chain.Model.Compartments, r.chain.Variables)
	for _, in := range scenario.Initial {
		r.initial = append(r.initial, placement{in.Place, slices.Index(names, in.Compartment), in.Count})
	}
	slices.SortStableFunc(r.initial, func(a, b placement) int { return cmp.Or(a.place-b.place, b.index-a.index) })
	carried := make([]float64, len(r.chain.exits))
	others := 0.0
	for i := range r.initial {
		p := &r.initial[i]
		if i > 0 && p.place != r.initial[i-1].place {
			others = 0
		}
		switch place := r.network.Places()[p.place]; {
		case p.index == 0 && math.Abs(others+p.count-place.Population) > 1:
			return fault.New(fmt.Sprintf("the initial state of %q holds %.10g people, but %.0f live there", place.Name, others+p.count, place.Population),
				fmt.Sprintf("leave out %s, which a stochastic run takes to be the rest", names[0]))
		case p.index > 0 && p.index < len(carried):
			exact := p.count + carried[p.index]
			others = others + p.count
			p.count = math.Floor(exact + 0.5)
			carried[p.index] = exact - p.count
		}
	}
	return nil
}

// checkHeads refuses parts of people, and more of them than a place has.
func (r *Runner) checkHeads(scenario *metapop.Scenario) error {
	taken := map[int]float64{}
	take := func(index int, count float64) error {
		place := r.network.Places()[index]
		taken[index] += count
		if taken[index] > place.Population*(1+rounding) {
			return fault.New(fmt.Sprintf("the initial state and the introductions take %.10g people from %q, where %.0f live",
				taken[index], place.Name, place.Population), "take fewer")
		}
		return nil
	}
	for _, in := range scenario.Initial {
		if slices.Contains(scenario.Model.Compartments[1:], in.Compartment) {
			if err := take(in.Place, in.Count); err != nil {
				return err
			}
		}
	}
	for _, in := range scenario.Introductions {
		if in.Count != math.Trunc(in.Count) {
			return fault.New(fmt.Sprintf("a stochastic run cannot introduce %v people", in.Count), "give a whole number")
		}
		if err := take(in.Place, in.Count); err != nil {
			return err
		}
	}
	return nil
}

func (r *Runner) placeInitial() {
	for _, p := range r.initial {
		if p.index > 0 && p.index < len(r.chain.exits) && p.count > 0 {
			r.draft(p.place, p.index, int64(p.count), false)
		}
	}
	r.wake()
}

// startVariables gives each variable its initial value, or else that of its history on day 0, or zero.
func (r *Runner) startVariables() {
	for v, name := range r.chain.Variables {
		values := r.rates.variables[v]
		history := r.chain.History[name]
		clear(values)
		if history == nil {
			continue
		}
		for place := range values {
			values[place] = history.Eval(func(name string) float64 {
				if i := slices.Index(r.chain.Parameters, name); i >= 0 {
					return r.timeline.Parameters(place)[i]
				}
				return 0 // t
			})
		}
	}
	for _, p := range r.initial {
		if v := p.index - len(r.chain.exits); v >= 0 {
			r.rates.variables[v][p.place] = p.count
		}
	}
}

func (r *Runner) introduce(day int) {
	for _, in := range r.scenario.Introductions {
		if compartment := slices.Index(r.chain.Model.Compartments, in.Compartment); in.Day == day && compartment > 0 {
			r.draft(in.Place, compartment, int64(in.Count), true)
		}
	}
}

// draft puts residents of the first compartment into another: non-commuters first, or in proportion.
// It takes the untouched, and those who have returned to the first compartment if they run out.
func (r *Runner) draft(place, compartment int, wanted int64, stayersFirst bool) {
	r.reach.add(place)
	r.wake()
	stayers := r.groups.first[place]
	if stayersFirst {
		wanted -= r.draftGroup(stayers, untouched, compartment, wanted)
	}
	if wanted > 0 {
		wanted -= r.draftInProportion(place, compartment, wanted)
	}
	for s := untouched + 1; s < len(r.chain.states) && wanted > 0; s++ {
		if r.chain.states[s].compartment == 0 {
			wanted -= r.draftGroup(stayers, s, compartment, wanted)
		}
	}
	r.result.NotIntroduced += wanted
	r.wake()
}

// draftInProportion shares a draft among a place's untouched people by systematic sampling, so that
// each link gets its share to within one person.
func (r *Runner) draftInProportion(place, compartment int, wanted int64) int64 {
	var available, seen, done int64
	r.eachUntouched(place, func(people int64, _ int32) { available += people })
	wanted = min(wanted, available)
	phase := r.stream.Float64()
	r.eachUntouched(place, func(people int64, unit int32) {
		if people == 0 {
			return
		}
		seen += people
		due := int64(float64(seen)/float64(available)*float64(wanted) + phase)
		n := min(max(due-done, wanted-done-(available-seen), 0), people, wanted-done)
		done += n
		if unit < 0 {
			r.draftGroup(^unit, untouched, compartment, n)
		} else {
			r.draftIndividuals(unit, compartment, n, people)
		}
	})
	return wanted
}

// eachUntouched visits the untouched residents of a place: by group g, as ^g, or by link of individuals.
func (r *Runner) eachUntouched(place int, visit func(people int64, unit int32)) {
	g := &r.groups
	visitCrowd := func(c int32) {
		for i := g.first[c]; i != none; i = g.bands[i].next {
			visit(g.counts[untouched][i], ^i)
		}
	}
	visitCrowd(int32(place))
	if r.migration.on {
		return
	}
	for _, unit := range r.layout.unit[r.layout.firstLink[place]:r.layout.firstLink[place+1]] {
		if unit < 0 {
			visitCrowd(^unit)
			continue
		}
		var people int64
		for number, past := r.layout.numbers(unit); number < past; number++ {
			people += 1 - int64(r.exposure.touched.bit(uint64(number)))
		}
		visit(people, unit)
	}
}

// draftGroup drafts up to n people of one state, and returns how many there were.
func (r *Runner) draftGroup(i int32, from, compartment int, n int64) int64 {
	g := &r.groups
	to := r.chain.entry[compartment]
	n = min(n, g.counts[from][i])
	if n > 0 {
		g.counts[from][i] -= n
		g.counts[to][i] += n
		g.occupied[to] = true
		r.book(from, compartment, int(g.home[i]), int(g.day[i]), n)
	}
	return n
}

// draftIndividuals drafts n of the untouched people on a link, by selection sampling.
func (r *Runner) draftIndividuals(link int32, compartment int, n, people int64) {
	to := r.chain.entry[compartment]
	for number, _ := r.layout.numbers(link); n > 0; number++ {
		if r.exposure.touched.bit(uint64(number)) == 1 {
			continue
		}
		if int64(random.Below(r.stream.Uint64(), uint64(people))) < n {
			t := r.tokenOf(number)
			r.exposure.touched.add(uint64(number))
			r.book(untouched, compartment, t.home(), t.day(), 1)
			n--
			if r.chain.states[to].followed {
				r.commuters.of[to] = append(r.commuters.of[to], t)
			}
		}
		people--
	}
}

func (r *Runner) book(from, compartment, home, day int, n int64) {
	r.home.put(compartment, home, n)
	r.day.put(compartment, day, n)
	r.reach.add(day)
	if r.chain.Infected[compartment] && !r.chain.states[from].counted {
		r.record.seeded[home] += n
		r.record.seededTotal += n
	}
}
