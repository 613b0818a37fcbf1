// Package odmatrix reads places and origin-destination tables as their publishers ship them.
//
// [Read] takes a nodes table and a flows table in the usual layouts. [Import] also names columns, filters rows and
// merges places. Both give a [Matrix], whose [Account] tells what became of every person read.
//
// An import has four steps:
//
//  1. The nodes table gives the places (nodes.go), whose rows by age or sex are added up (strata.go).
//  2. Each flows table is read in its layout: long (long.go), square (square.go), ISTAT's of 2011 (census2011.go) or
//     Regione Lombardia's (lombardyod.go). Filters choose among its rows (filter.go).
//  3. Each distinct label in the flows, called a zone, is joined to the places that it stands for (join.go), and a
//     tally adds up the people between zones (tally.go).
//  4. Places are merged as asked (merge.go), and the sums are checked against the populations (finish.go).
//
// Along the way it looks for the mistakes that would give a wrong network in silence: totals beside their parts
// (sums.go, breakdown.go, totalplaces.go), shares or ids taken as people (units.go), half of a code (label.go), and numbers of
// rows taken as ids (rownumbers.go).
package odmatrix
