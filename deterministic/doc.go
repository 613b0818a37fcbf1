// Package deterministic solves a scenario as ordinary or delay differential equations: the limit of the
// stochastic engine for many people and short steps.
//
// A [Solver] serves one network. Its places are coupled by commuting, with the same (home, work) groups
// and the same day and night as in the stochastic engine, or by migration if the scenario asks for it.
// [R0] gives a model's basic reproduction number.
//
// # How the parts fit
//
// A cell is the people of one age in one place, and has the index place × ages + age. Without ages it is the place.
//
// equations.go writes a model as the equations of one cell. local.go evaluates them in all cells at once, through a
// compiled tape (tape.go). Its inputs are the other ages of the place (ages.go), vaccination (doses.go), past values
// (lags.go) and comparisons (switches.go). forcing.go finds the pulses in time on which steps must land.
//
// A coupling joins the places. migration.go adds flows between them to one system. commuting.go integrates each half
// of a day on the people present, and then moves every group of commuters (groups.go) by the shares of the place where
// it was (propagator.go). Where many places have switches, placewise.go integrates them one at a time, and
// splitting.go lets people migrate in between.
//
// solver.go leads the coupling from one change of the schedule to the next, starting from initial.go. record.go turns
// each day into the [Solution], and failure.go explains what went wrong.
package deterministic
