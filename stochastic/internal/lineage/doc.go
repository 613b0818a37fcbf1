// Package lineage is the stepper that ties each random number to the case that it concerns. It samples the same law as
// the other steppers of package stochastic, but two scenarios differ only where an intervention really acts, and each
// infection has a known infector.
//
// # The method
//
// Every case has a key, a hash of its infector's key and of the contact that infected it. All that the case does in a
// step comes from a hash of its key and the step's number.
//
// Let one case give a person the chance c of infection in a step, and all cases together p = Σ c. The case then hits that
// person a Poisson number of times, with mean c g(p), where g(p) = -log(1 - p) / p. All hits together are
// Poisson(-log(1 - p)), so there is at least one with chance p, and the first is that case's with chance c / p. Whoever is not
// hit takes another exit, of chance q, with chance q / (1 - p). That is the multinomial of the other steppers.
//
// A case's hits are the points of a unit Poisson process that lie below their mean, so a lower rate keeps a subset of them.
//
// # How the code is divided
//
// Workers share a [Law], which is a model split into contacts and other exits, and a [Layout], which numbers the people.
//
// A [Stepper] holds one realization. Everyone has a status (status.go). The infected, and those who go on from a contact, are
// also followed one by one (followed.go). In each step, rates.go updates the chances in the places that have changed, and
// ceilings.go the bounds on them, by which sweep.go finds the few to whom anything may happen.
// Then hits.go draws who moves, with the help of pick.go. moves.go moves them, and doses.go vaccinates.
// seeding.go, restriction.go and travel.go do what their namesakes in package stochastic do.
//
// # Words
//
//   - A cell is one age in one place, as in package presence.
//   - A part is the people of one age on one link, or the stayers of one cell.
//   - A shift is the night, the day, or the day of a stayer who may be travelling.
//   - A site is a cell during a shift. Counts and chances are kept by site.
//   - A source is an infected state that transmits, and a target is a state that a contact can move people out of.
package lineage
