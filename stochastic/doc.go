// Package stochastic runs epidemics on a commuting network by binomial and multinomial tau-leaping. By
// day commuters are at work and everyone else at home; by night all are at home; and the same people
// commute every day. In a step of length dt, a person makes a transition with probability rate * dt,
// the rate being that of the place where they are at the step's start.
//
// An [Engine] holds what all realizations on a network share. [Engine.Run] runs an ensemble in
// parallel, and a [Runner] runs single realizations. Realization k depends on the scenario, the seed
// and k alone. Scenarios that differ only in their interventions share their random numbers until the
// first intervention acts.
//
// Steps slow an epidemic's growth. [Engine.StepBias] tells by how much, and [FewestSteps] chooses steps that are short
// enough.
//
// With ages, the people of each place and link are divided by age, and contacts weigh the infected: see [metapop.Ages]. A
// campaign's doses are given at the end of each step, to a random sample of those who have not had them.
//
// Two steppers sample this distribution. The plain one is the textbook method: a binomial draw for every
// (home, work) group, age, transition and step. It is there to check the fast one. That draws binomials only
// for those who do not commute and for the largest links. It follows other commuters one by one, from
// the step in which something first happens to them, and skips the places that the epidemic has not reached.
//
// A third, the lineage stepper, ties each random number to a case. Under it two scenarios differ only where an intervention
// acts, and a realization can tell who infected whom: see [Options]. It is package internal/lineage. lineage.go joins it to
// a Runner, lineage_handover.go passes a large epidemic on to the fast stepper, and tree.go records the infections.
//
// # How the code is divided
//
// A Runner joins three kinds of data.
//
// Shared data does not change during a realization:
//   - layout is the network in flat arrays, with its rosters of individual commuters. shared.go keeps one for
//     each table of ages, and the plans of doses.
//   - chain is the model, as the states and edges of one person's Markov chain. dosing.go adds what doses do.
//   - plan is a checked scenario, with its initial state resolved.
//
// State is all that a realization needs in order to go on:
//   - totals count people by cell. Rates and results are computed from these alone. reach lists the places that matter.
//   - population holds the totals and the people behind them, as cohorts, as bits, and as tokens in pools and
//     calendars. seeding.go puts people into it, restriction.go keeps some of them at home, and vaccination.go doses them.
//
// Workers keep scratch space, and read or change the state:
//   - inputs loads the totals into columns, and weighs them by contacts. rates turns those into each transition's
//     probability in each cell, and clock tells it where t matters within a step.
//   - stepper draws a step's transitions, with the help of exposure, travel and migration.
//   - integrator advances the variables of a model's equations.
//   - recorder turns the totals into a [Realization], day by day.
//
// # Words
//
//   - A cell is the people of one age in one place, and a part the commuters of one age on one link. Without ages they
//     are places and links.
//   - A naive person has been in the model's first compartment from the start. A dormant one has had nothing but doses.
//   - A cohort is people with one cell at home and one by day, simulated as counts by state.
//   - An individual is a commuter in a small part, simulated alone. One in a seated state, such as the naive, is a single
//     bit. Any other is a token of 8 bytes.
//   - A seat is an individual's position in a list sorted by home, or by place of work.
//   - A hit is a point of a Poisson process over the people in a cell. Whoever is hit makes the transition.
//   - A site is where someone spends a step: a cell, or the mix of cells that a traveller visits. A row is the index of a
//     reached site in the columns of rates.
package stochastic

// Version numbers the engine's draws. Realizations from different versions have the same law, but a
// seed does not give the same ones, so they must not be mixed in one ensemble.
const Version = 2
