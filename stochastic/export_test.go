package stochastic

// LargeLink is simulated as counts at the few steps a day that tests take. Links of up to 120 people are individuals.
const LargeLink = 4 * largeLink

// HandOverAt makes the lineage stepper hand over sooner, so that small networks can test it.
func (e *Engine) HandOverAt(infected int64) *Engine {
	e.handOver = infected
	return e
}
