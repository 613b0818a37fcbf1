package results

// Column holds the numbers of one column of a table.
type Column struct {
	Name   string
	Values []float64
}

// AppendTo adds to each column the present row's cell of that name.
func (r *Reader) AppendTo(columns []Column) {
	for i := range columns {
		columns[i].Values = append(columns[i].Values, r.Float(columns[i].Name))
	}
}
