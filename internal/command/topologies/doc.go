// Package topologies finds which links to close. A candidate is a group of links that close together, and a
// topology says which candidates are closed.
//
// [NewTask] puts four steps together:
//
//  1. [Load] reads the key topologies of a scenario file into a [Study] (load.go, candidates.go, outcome.go).
//  2. Every topology is scored (enumerate.go), or those that a search asks for (search.go). A pool of workers runs
//     either engine (engines.go, score.go), and appends the scores to the folder's checkpoint (records.go).
//  3. The scores are ranked (analysis.go), and stochastic finalists are scored again on fresh seeds (rescore.go).
//  4. The tables are written (tables.go), and the [Summary] is put into words (print.go).
//
// The tables come from the checkpoint alone, so they do not depend on workers, interruptions or shards. A search
// resumes by running again from its start: it is seeded, and finds in the checkpoint every score that it has asked
// for before.
package topologies
