// Package experiment compares scenarios with a baseline.
//
// [NewTask] expands the file's scenarios and sweeps into arms (arms.go, sweep.go), and checks them all (load.go). The
// task simulates each arm as an ensemble in a result folder of its own. All have the same seed, so realization k of
// an arm is that of its baseline until they first differ. The [Tabulator] reads those folders back, takes each
// [Measure] of each pair of realizations (measures.go, pairs.go), and writes comparison.csv and the [Summary].
// A sweep without scenarios also gets a table of its mean outcomes (sweeptable.go).
package experiment
