package lineage

import (
	"iter"
	"math"
	"slices"
)

// restriction says which commuters are kept at home: those of the highest ranks in their part.
type restriction struct {
	total int64
	// keptHome counts them by part. It is nil until the first restriction, so that a stepper without any pays nothing.
	keptHome []int32
	// links lists those that were ever restricted, and isListed marks them.
	links    []int32
	isListed []bool
	// cuts lists, by part, the ranks at which restrictions have divided it.
	cuts map[int32][]int64
}

func (x *restriction) reset(l *Layout) {
	for i := range x.listedParts(l) {
		x.keptHome[i] = 0
	}
	clear(x.isListed)
	x.links = x.links[:0]
	x.total = 0
	clear(x.cuts)
}

// KeptHome returns the number of commuters whom restrictions keep at home.
func (s *Stepper) KeptHome() int64 { return s.restriction.total }

// Cuts returns the ranks at which restrictions have divided the part of some [Commuters], in order. Those between two
// cuts have always been in the same place.
func (s *Stepper) Cuts(part int) []int64 { return s.restriction.cuts[int32(s.cells+part)] }

// restricted returns a commuter with their home in place of their work, if they are kept there.
func (s *Stepper) restricted(w who) who {
	if x := &s.restriction; x.total > 0 && x.keptHome[w.part] > 0 {
		if p := &s.layout.parts[w.part]; w.person >= p.first+p.people-x.keptHome[w.part] {
			w.day = w.home
		}
	}
	return w
}

// restrict applies the timeline's shares. People stop or resume in whatever state they are.
func (s *Stepper) restrict() {
	x := &s.restriction
	l := s.layout
	if x.keptHome == nil {
		*x = restriction{keptHome: make([]int32, len(l.parts)), isListed: make([]bool, l.Links()), cuts: map[int32][]int64{}}
	}
	sharesOf := make([][]float64, l.Ages)
	for age := range sharesOf {
		sharesOf[age] = s.timeline.KeepOf(age)
		if age == 0 || s.timeline.KeepsByAge() {
			x.list(sharesOf[age])
		}
	}
	for i := range x.listedParts(l) {
		share := 1.0
		if shares := sharesOf[uint32(l.parts[i].home)%uint32(l.Ages)]; shares != nil {
			share = shares[l.parts[i].link]
		}
		s.restrictPart(i, share)
	}
	for i := range s.followed.records {
		r := &s.followed.records[i]
		if r.position == vacant || r.part == r.home {
			continue
		}
		if w := s.restricted(who{r.person, r.part, r.home, l.parts[r.part].work}); w.day != r.day {
			s.relocate(int(r.state), r.day, w.day, 1)
			r.who = w
			s.rates.changes[day].mark(l.placeOf[r.day])
			s.updateWatch(r)
		}
	}
}

// list adds the links whose share is not 1.
func (x *restriction) list(shares []float64) {
	for link, share := range shares {
		if share != 1 && !x.isListed[link] {
			x.isListed[link] = true
			x.links = append(x.links, int32(link))
		}
	}
}

// listedParts yields the parts of the listed links. If those are many it yields all commuters, which reads memory in order.
func (x *restriction) listedParts(l *Layout) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		if len(x.links) > l.Links()/8 {
			for i := l.cells(); i < len(l.parts); i++ {
				if !yield(int32(i)) {
					return
				}
			}
			return
		}
		for _, link := range x.links {
			for _, i := range l.partsOn[link] {
				if !yield(i) {
					return
				}
			}
		}
	}
}

// restrictPart rounds a share to whole people as the other steppers do, with offsets that step by the golden ratio.
func (s *Stepper) restrictPart(i int32, share float64) {
	x := &s.restriction
	p := &s.layout.parts[i]
	offset := s.start.Phase + float64(int(i)-s.cells)*(math.Phi-1)
	offset -= float64(int64(offset))
	commuting := int32(min(int64(p.people), int64(float64(p.people)*share+offset)))
	before := p.people - x.keptHome[i]
	if commuting == before {
		return
	}
	x.keptHome[i] = p.people - commuting
	x.total += int64(before - commuting)
	if p.needsCuts && commuting > 0 && commuting < p.people {
		if at, known := slices.BinarySearch(x.cuts[i], int64(commuting)); !known {
			x.cuts[i] = slices.Insert(x.cuts[i], at, int64(commuting))
		}
	}
	from, to := p.work, p.home
	if commuting > before {
		from, to = to, from
	}
	low := min(before, commuting)
	high := max(before, commuting)
	naives := high - low
	s.seated[s.site(day, from)] -= naives
	s.seated[s.site(day, to)] += naives
	for _, st := range s.statuses.among(p.first+low, p.first+high) {
		if st&isFollowed == 0 { // the others move with their records
			s.relocate(st.state(), from, to, 1)
		}
		naives--
	}
	s.relocate(0, from, to, naives)
}
