package stochastic

import (
	"math"

	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/stochastic/internal/lineage"
)

// Infection is one entry into the infected compartments. Places and links are indices into those of the network.
type Infection struct {
	// Infector is the index in the tree of the case that caused it. It is -1 for a seeded case, and for one that the
	// model infects without a contact.
	Infector int
	// Seeded tells that it is part of the initial state, or was introduced. No new_X counts it.
	Seeded bool
	// Day is that of the first row that counts it. Step, from 0, is within the day that ends then, and is -1 if Seeded.
	Day, Step int
	// Time is the end of that step, in days. End is the time at which the person was no longer infected, or +Inf.
	Time, End float64
	// Daytime tells that the step lay in the first half of its day, and Place is where the person was.
	Daytime bool
	Place   int
	// Person is the same number in every scenario with the same network and ages. It recurs on reinfection.
	Person int64
	// Link is -1 for someone who does not commute, whose Work is their Home.
	Home, Work, Link int
	Age              int
	// Compartment is the index of the one entered.
	Compartment int
}

// treeWriter adds each infection to a realization's tree.
type treeWriter struct {
	result        *Realization
	compartmentOf []int
	steps         int
	// now has the time of what happens next.
	now Infection
}

func (w *treeWriter) begin() {
	w.result.Tree = w.result.Tree[:0]
	w.atDawn(0)
}

// atDawn dates the seeds of a day.
func (w *treeWriter) atDawn(day int) {
	w.now = Infection{Seeded: true, Day: day, Step: -1, Time: float64(day), End: math.Inf(1)}
}

// nextStep dates the infections of the step that follows a dawn, or another step.
func (w *treeWriter) nextStep() {
	now := &w.now
	if now.Seeded {
		now.Seeded = false
		now.Day++
	}
	now.Step++
	now.Time = float64(now.Day-1) + float64(now.Step+1)/float64(w.steps)
	now.Daytime = presence.Daytime(now.Step, w.steps)
}

// Infected adds a case, and returns its index.
func (w *treeWriter) Infected(person lineage.Person, state, place, infector int) int {
	in := w.now
	in.Infector = infector
	in.Place = place
	in.Person = person.Number
	in.Home = person.Home
	in.Work = person.Work
	in.Link = person.Link
	in.Age = person.Age
	in.Compartment = w.compartmentOf[state]
	w.result.Tree = append(w.result.Tree, in)
	return len(w.result.Tree) - 1
}

// Ended notes that a case is no longer infected.
func (w *treeWriter) Ended(index int) { w.result.Tree[index].End = w.now.Time }
