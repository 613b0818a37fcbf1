// Package ages reads the tables that describe people by age, as their publishers wrote them.
//
// Publishers cut ages into different bands. bands.go reads their labels, and pyramid.go tells how many people lie in any
// band, which is how figures pass from one set of bands to another. profile.go averages a value by age over a band.
//
// There is a reader for each kind of table:
//
//   - residents.go: the people of each age in each place;
//   - matrix.go and longmatrix.go: contact matrices, which mixing.go merges, balances and checks;
//   - doses.go: the doses of a vaccine by date, age and place.
//
// They share source.go, which describes a table, rows.go, which chooses its rows and columns, and places.go, which finds
// the places that a row is about. Package scenario reads the keys that name these tables.
package ages
