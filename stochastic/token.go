package stochastic

// token is one person: from the high bits down, their cell at home, their cell at work, and their number.
type token uint64

const (
	cellBits   = 19
	numberBits = 64 - 2*cellBits

	maxCells = 1 << cellBits
	// maxIndividuals is no limit for users: links beyond it are simulated as counts.
	maxIndividuals = 1 << numberBits
)

func newToken(home, work int32) token { return (token(home)<<cellBits | token(work)) << numberBits }

func (t token) home() int      { return int(t >> (cellBits + numberBits)) }
func (t token) work() int      { return int(t >> numberBits % maxCells) }
func (t token) number() uint64 { return uint64(t % maxIndividuals) }

// day returns the cell in which an individual spends the day, given those whom a restriction keeps at home.
func (t token) day(keptHome bitset) int { return choose(keptHome.bit(t.number()), t.home(), t.work()) }

// choose returns a if the bit is 1, and b if it is 0. It is a select without a branch.
func choose(bit uint64, a, b int) int { return b ^ (a^b)&-int(bit) }
