// Package run runs the realizations of a scenario into a result folder.
//
// Each finished realization is encoded and appended to the folder's checkpoint, and nothing of it stays
// in memory. The tables are then computed from the checkpoint alone, a few columns at a time and always
// in the order of the realizations. So quantiles are exact, memory hardly grows with the number of
// realizations, and the tables do not depend on workers, interruptions or shards.
package run
