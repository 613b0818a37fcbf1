package stochastic

// LargeLink lets tests build links on both sides of the threshold.
const LargeLink = largeLink

// HandOverAt makes the lineage stepper hand over sooner, so that small networks can test it.
func (e *Engine) HandOverAt(infected int64) *Engine {
	e.handOver = infected
	return e
}
