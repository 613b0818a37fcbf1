package lineage

import (
	"math/bits"

	"github.com/pendolo/pendolo/internal/numeric/vector"
)

// What a person does in a step is decided by one word, a hash of their key and the step. Its high half leads the uniform
// number for their exits, and its low half that for their first hit. Where both lie above the ceilings of the person's
// site and state, nothing happens. So the ceilings change the cost of a realization, and nothing else.

// visit is a person to whom something may happen, with their word for the step.
type visit struct {
	word         key
	record, site int32
}

// visitFollowed draws the hits and the exits of all who are followed.
func (s *Stepper) visitFollowed(shift int) {
	f := &s.followed
	for first := 0; first < len(f.watches); first += sweepSize {
		throwing, leaving := sweep(f.watches[first:min(first+sweepSize, len(f.watches))], s.rates.ceilings, s.now, shift)
		for ; leaving != 0; leaving &= leaving - 1 {
			v := s.visit(first+bits.TrailingZeros64(leaving), shift)
			if v.word.unit() < s.chanceAt(int(v.site), int(f.records[v.record].state)).leave {
				s.moves.exits = append(s.moves.exits, v)
			}
		}
		for ; throwing != 0; throwing &= throwing - 1 {
			s.throwHits(s.visit(first+bits.TrailingZeros64(throwing), shift), shift)
		}
	}
	s.landContacts(shift)
}

func (s *Stepper) visit(position, shift int) visit {
	i := s.followed.owners[position]
	r := &s.followed.records[i]
	return visit{r.key.child(s.now), i, int32(s.siteOf(r, shift))}
}

// sweepSize is the most watches of one sweep, which has a bit for each.
const sweepSize = 64

// sweep sets bit i where the word of watch i lies under its ceiling for a hit, or for an exit. It has no branch that could
// be mispredicted. That is faster than a calendar of the steps in which each is due, since finding those takes the same hashes.
func sweep(watches []watch, ceilings []ceiling, step, shift int) (throwing, leaving uint64) {
	for i := len(watches) - 1; i >= 0; i-- {
		w := &watches[i]
		word := w.key.child(step)
		c := &ceilings[w.ceiling[shift&1]]
		throwing = 2*throwing + vector.OneIf[uint64](uint32(word) <= c.hit)
		leaving = 2*leaving + vector.OneIf[uint64](uint32(word>>32) <= c.exit)
	}
	return throwing, leaving
}

// firstGap returns the uniform number that places a case's lowest point in a step. The word's low half leads it.
func firstGap(word key) float64 { return key(bits.RotateLeft64(uint64(word), 32)).unit() }
