// Package topologies finds which links to close. A candidate is a group of links that close together, and a
// topology says which candidates are closed.
//
// [NewTask] puts four steps together:
//
//  1. [Load] reads the key topologies of a scenario file into a [Study] (load.go, candidates.go, outcome.go,
//     strategy.go).
//  2. Every topology is scored (enumerate.go), or those that a search asks for (search.go). A pool of workers runs
//     either engine (engines.go, score.go), and appends the scores to the folder's checkpoint (records.go).
//  3. The scores are ranked (analysis.go). Stochastic finalists are scored again on fresh seeds (rescore.go), and the
//     best loses the closures (trim.go) that show no benefit in contests of paired realizations (judge.go).
//  4. The tables are written (tables.go), and the [Summary] is put into words (print.go).
//
// A screen takes the place of step 2 where candidates are many. Transmission trees appraise them all at once (credit.go,
// screen.go), greedy choices follow from that (shortlist.go), and contests decide among the best (decide.go). The few
// topologies that it ranks then go through steps 3 and 4 (screened.go).
//
// The tables come from the checkpoint alone, so they do not depend on workers, interruptions or shards. A search
// resumes by running again from its start: it is seeded, and finds in the checkpoint every score that it has asked
// for before.
package topologies
