package random

// Categorical draws from a distribution on up to 65,535 outcomes.
type Categorical struct {
	builder builder
	table   alias
}

// Set takes the probabilities of the outcomes 0, 1, ..., which add up to 1.
func (c *Categorical) Set(probabilities []float64) {
	c.builder.cells = c.builder.cells[:0]
	c.builder.weights = append(c.builder.weights[:0], probabilities...)
	c.table = c.builder.add(0, 1)
}

// Draw turns each random word into an outcome, in place.
func (c *Categorical) Draw(words []uint64) {
	table := alias{size: c.table.size}
	cells := c.builder.cells
	for i, word := range words {
		words[i] = table.draw(cells, word)
	}
}
