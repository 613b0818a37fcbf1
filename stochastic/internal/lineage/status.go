package lineage

import (
	"iter"
	"slices"
)

// status is a person's state, in its low byte, and some flags. For someone who is followed in a state that is not findable,
// the byte may hold an earlier such state: their record has the true one.
type status uint16

const (
	// naive is the status of those who have been in the first state from the start.
	naive status = 0

	hasMoved    status = 1 << 8
	wasInfected status = 1 << 9
	isFollowed  status = 1 << 10
	// isAway marks an infected stayer on a trip.
	isAway status = 1 << 11
	// isMoving marks someone who has been hit in this step, and isContested someone who has been hit twice.
	isMoving    status = 1 << 12
	isContested status = 1 << 13
)

func (s status) state() int { return int(uint8(s)) }

// in returns the status after a move into a state.
func (s status) in(state int) status {
	return s&^(0xff|isMoving|isContested) | hasMoved | status(state)
}

// blockSize is the number of statuses that fill a cache line.
const blockSize = 32

// statuses holds everyone's status. Only blocks with someone who is not naive take room, so that memory and the
// cost of a reset follow the epidemic.
type statuses struct {
	// blockOf gives where the block of each run of people begins in all. The first block is all naive, and is never written.
	blockOf []uint32
	all     []status
	// used lists the runs that have a block.
	used []uint32
}

func newStatuses(people int) statuses { return statuses{blockOf: make([]uint32, people/blockSize+1)} }

func (s *statuses) reset() {
	for _, run := range s.used {
		s.blockOf[run] = 0
	}
	s.used = s.used[:0]
	s.all = append(s.all[:0], make([]status, blockSize)...)
}

// find returns the index in all at which a person's status may be read.
func (s *statuses) find(person int32) uint32 {
	return s.blockOf[uint32(person)/blockSize] + uint32(person)%blockSize
}

func (s *statuses) of(person int32) status { return s.all[s.find(person)] }

// slot returns the index in all at which a person's status may be written.
func (s *statuses) slot(person int32) uint32 {
	run := uint32(person) / blockSize
	if s.blockOf[run] == 0 {
		s.addBlock(run)
	}
	return s.blockOf[run] + uint32(person)%blockSize
}

func (s *statuses) addBlock(run uint32) {
	n := len(s.all)
	s.blockOf[run] = uint32(n)
	s.used = append(s.used, run)
	s.all = slices.Grow(s.all, blockSize)[:n+blockSize]
	*(*[blockSize]status)(s.all[n:]) = [blockSize]status{}
}

// at returns a status to write to. It is valid until the next call.
func (s *statuses) at(person int32) *status {
	slot := s.slot(person)
	return &s.all[slot]
}

// among yields those who are not naive, from person first up to past.
func (s *statuses) among(first, past int32) iter.Seq2[int32, status] {
	return func(yield func(int32, status) bool) {
		for person := int64(first); person < int64(past); person++ {
			if s.blockOf[person/blockSize] == 0 {
				person |= blockSize - 1
			} else if st := s.of(int32(person)); st != naive && !yield(int32(person), st) {
				return
			}
		}
	}
}
