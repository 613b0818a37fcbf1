// Package topologies finds which links to close. It reads the topologies key of a scenario file, scores
// open-or-closed combinations of candidate links with either engine, and writes the result folder.
//
// Scores go to the folder's checkpoint as they are computed, and the tables come from the checkpoint alone, so
// they do not depend on workers, interruptions or shards. A search resumes by running again from its start:
// it is seeded, and finds in the checkpoint every score that it has asked for before.
package topologies
