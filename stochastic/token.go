package stochastic

// token is one person: from the high bits down, their home, their place by day, and their number.
type token uint64

const (
	placeBits  = 18
	numberBits = 64 - 2*placeBits

	dayShift  = numberBits
	homeShift = numberBits + placeBits

	maxPlaces = 1 << placeBits
	// maxIndividuals is no limit for users: links beyond it are simulated as counts.
	maxIndividuals = 1 << numberBits
)

func newToken(home, day int) token { return token(home)<<homeShift | token(day)<<dayShift }

func (t token) home() int      { return int(t >> homeShift) }
func (t token) day() int       { return int(t >> dayShift % maxPlaces) }
func (t token) number() uint32 { return uint32(t % maxIndividuals) }

// place returns the home for homeShift, and the place by day for dayShift. The remainder by 64 spares the
// compiler's check for a longer shift.
func (t token) place(shift uint) int { return int(t >> (shift % 64) % maxPlaces) }

// atHome returns the same person, spending the day at home.
func (t token) atHome() token { return newToken(t.home(), t.home()) | token(t.number()) }

// choose returns a if the bit is 1, and b if it is 0. It is a select without a branch.
func choose(bit uint64, a, b token) token { return b ^ (a^b)&-token(bit) }
