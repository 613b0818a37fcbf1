// Package run runs the realizations of a scenario into a result folder.
//
// Each finished realization is encoded and appended to the folder's checkpoint, and nothing of it stays
// in memory. The tables are then computed from the checkpoint alone, a few columns at a time and always
// in the order of the realizations. So quantiles are exact, memory hardly grows with the number of
// realizations, and the tables do not depend on workers, interruptions or shards.
//
// The files, in the order in which they come into play:
//
//   - job.go checks a scenario and simulates it. plan.go describes the ensemble.
//   - size.go estimates its files, and pilot.go measures a sample of a big one.
//   - layout.go numbers the groups, ages and days. timeline.go finds the periods that charts mark.
//   - record.go lays out what is stored of a realization, and codec.go compresses it.
//   - ensemble.go reads the records back one by one, and scan.go reads them side by side.
//   - tabulate.go writes the tables, with outcomes.go, figures.go, daily.go, doses.go, map.go and trajectories.go.
//     trees.go adds those of package trees.
//   - summary.go holds the headline results, and print.go words them.
//   - export.go and the files named after it write other programs' formats.
package run
