package sensitivity

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/stochastic"
)

// The samples of a row, as in [stats.SobolRow]. One for each input follows from firstMixed on.
const (
	sampleA = iota
	sampleAgain
	sampleB
	firstMixed
)

// samples is the number of realizations in a row.
func (p *Plan) samples() int { return firstMixed + len(p.Inputs) }

// rowLength is the count of numbers in a row.
func (p *Plan) rowLength() int { return 2*len(p.Drawn) + p.samples()*len(p.Outcomes) }

// row is one unit of work. Its record holds the doubts, a byte each, and then the numbers as little-endian float64.
type row struct {
	plan   *Plan
	doubts outcome.Doubts
	// numbers holds two independent draws of all values, a and b, and then the outcomes of each sample.
	numbers []float64
}

// values returns the drawn values of a sample.
func (r *row) values(sample int) []float64 {
	count := len(r.plan.Drawn)
	a := r.numbers[:count]
	b := r.numbers[count : 2*count]
	switch sample {
	case sampleA, sampleAgain:
		return a
	case sampleB:
		return b
	}
	mixed := slices.Clone(a)
	for _, value := range r.plan.Inputs[sample-firstMixed].Values {
		mixed[value] = b[value]
	}
	return mixed
}

// outcomes returns those of a sample, in the plan's order.
func (r *row) outcomes(sample int) []float64 {
	count := len(r.plan.Outcomes)
	return r.numbers[2*len(r.plan.Drawn)+sample*count:][:count]
}

// sobolRow returns one outcome of every sample.
func (r *row) sobolRow(index int) stats.SobolRow {
	all := make([]float64, r.plan.samples())
	for sample := range all {
		all[sample] = r.outcomes(sample)[index]
	}
	return stats.SobolRow{A: all[sampleA], Again: all[sampleAgain], B: all[sampleB], Mixed: all[firstMixed:]}
}

// simulate computes the row of a number. Every realization of the study has a number of its own, and so its own
// random numbers. Sharing them would not help, since realizations part as soon as a parameter differs.
func (s *study) simulate(ctx context.Context, runner *stochastic.Runner, number int) (*row, error) {
	sc := s.scenario
	r := &row{plan: &s.Plan, numbers: make([]float64, s.rowLength())}
	copy(r.values(sampleA), sc.Draws(2*number))
	copy(r.values(sampleB), sc.Draws(2*number+1))
	for sample := range s.samples() {
		realization, err := runner.Run(ctx, sc.WithDrawn(r.values(sample)), sc.Seed, number*s.samples()+sample)
		if err != nil {
			return nil, sc.Locate(err)
		}
		r.doubts.Add(outcome.DoubtsOf(realization))
		epidemic := s.observer.Realization(realization)
		for i, o := range s.Outcomes {
			r.outcomes(sample)[i] = o.Of(epidemic)
		}
	}
	return r, nil
}

var errForeignRecord = fault.New("the checkpoint does not fit its study", "start again with `force`", fault.Option("force"))

func (r *row) encode() ([]byte, error) {
	record, err := binary.Append(nil, binary.LittleEndian, r.doubts)
	if err != nil {
		return nil, err
	}
	return binary.Append(record, binary.LittleEndian, r.numbers)
}

func (p *Plan) decode(record []byte) (*row, error) {
	r := &row{plan: p, numbers: make([]float64, p.rowLength())}
	used, err := binary.Decode(record, binary.LittleEndian, &r.doubts)
	if err != nil || len(record) != used+binary.Size(r.numbers) {
		return nil, errForeignRecord
	}
	_, err = binary.Decode(record[used:], binary.LittleEndian, r.numbers)
	return r, err
}
