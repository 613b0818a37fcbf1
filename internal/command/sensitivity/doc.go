// Package sensitivity finds which of a scenario's drawn values its outcomes depend on, and how much is left to chance.
//
// [NewTask] reads the scenario and its key sensitivity (load.go). The unit of work is a row of a pick-and-freeze
// design: a few realizations that share some of their drawn values (design.go). Rows are independent, so they can be
// resumed, added and cut into shards. The [Tabulator] reads them from the checkpoint, estimates Sobol indices and
// partial rank correlations with package stats, and writes the tables (tables.go) and the [Summary].
package sensitivity
