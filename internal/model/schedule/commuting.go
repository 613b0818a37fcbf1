package schedule

import (
	"slices"

	"github.com/pendolo/pendolo/metapop"
)

// Keep returns the share of people kept on each link, or nil when no link is restricted. With ages it is that of the
// youngest: see [Timeline.KeepOf].
func (t *Timeline) Keep() []float64 { return t.KeepOf(0) }

// KeepOf is [Timeline.Keep] for the commuters of one age.
func (t *Timeline) KeepOf(age int) []float64 {
	switch {
	case !t.restricted:
		return nil
	case t.KeepsByAge():
		return t.keep[age].values
	}
	return t.keep[0].values
}

// KeepOfEach returns [Timeline.KeepOf] each age, or nil when no link is restricted.
func (t *Timeline) KeepOfEach() (byAge [][]float64) {
	for age := 0; t.restricted && age < t.scenario.Ages.Count(); age++ {
		byAge = append(byAge, t.KeepOf(age))
	}
	return byAge
}

// KeepsByAge reports whether the restrictions in force may differ by age.
func (t *Timeline) KeepsByAge() bool { return t.restricted && len(t.keep) > 1 }

func restricts(share metapop.LinkShare) bool { return share.Keep != 1 && len(share.Links) > 0 }

func (t *Timeline) updateKeep() {
	restricting := make([]int, 0, 16)
	ages := 1
	for i, on := range t.acting {
		if v := &t.scenario.Interventions[i]; on && slices.ContainsFunc(v.Commuting, restricts) {
			restricting = append(restricting, i)
			if !v.Ages.All() {
				ages = t.scenario.Ages.Count()
			}
		}
	}
	t.restricted = len(restricting) > 0
	if !t.restricted || slices.Equal(restricting, t.keepFor) {
		return
	}
	t.keepFor = append(t.keepFor[:0], restricting...)
	t.keep = slices.Grow(t.keep[:0], ages)[:ages]
	for age := range t.keep {
		keep := &t.keep[age]
		keep.reset(t.links)
		t.eachPolicy(func(members []*metapop.Intervention) {
			for _, v := range members {
				for _, share := range v.Commuting {
					if restricts(share) && v.Ages.Has(age) {
						keep.lower(share.Links, share.Keep, v.Policy != 0)
					}
				}
			}
			keep.endPolicy()
		})
	}
}
