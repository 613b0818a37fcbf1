// Package trees stores the transmission trees of an ensemble, and writes the tables that follow from them.
//
// [Append] adds a realization's tree to the end of its record in the checkpoint (record.go). [Tabulate] reads the trees
// back in the order of the realizations, so its tables do not depend on workers, interruptions or shards. It writes
// every infection (cases.go), and gathers from them who seeded each place (seeding.go), where each group's infections
// came from (imports.go), and the generation times and offspring of the cases whose course is known (cohorts.go).
// size.go estimates beforehand how many infections there will be.
package trees
