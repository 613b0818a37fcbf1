package run

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

const (
	// A pilot has one realization for every pilotShare of the job, within these bounds.
	pilotShare      = 25
	fewestPilotRuns = 4
	mostPilotRuns   = 64
	// pilotRows is about the number of daily rows that it keeps of each.
	pilotRows = 4000
)

// pilot is a sample of an ensemble, from which the size of its files is measured.
type pilot struct {
	*plan
	// rows are the numbers of the daily rows in the sample, and values holds these rows of each realization.
	rows   []int
	values [][]int64
	// ensembleRuns is the number of realizations of the whole ensemble.
	ensembleRuns int
}

// measureSizes simulates the first realizations of a job, of which so many are to be done here.
func (j *Job) measureSizes(format results.Format, toDo int) (unitSizes, error) {
	runs := make([]int, min(max(toDo/pilotShare, fewestPilotRuns), mostPilotRuns, toDo))
	for i := range runs {
		runs[i] = i
	}
	p := pilot{plan: j.plan, rows: j.plan.sampleRows(), values: make([][]int64, len(runs)), ensembleRuns: j.scenario.Runs}
	var recordBytes, frameBytes atomic.Int64
	err := j.simulate(context.Background(), runs, func(r *stochastic.Realization, c *recorder) error {
		// The pilot is within the realizations that have a map, if any has.
		frameBytes.Add(int64(len(c.frames.bytes)))
		recordBytes.Add(int64(len(c.record.bytes) - len(c.frames.bytes)))
		for _, row := range p.rows {
			p.values[r.Run] = append(p.values[r.Run], p.dailyRow(r, row)...)
		}
		return nil
	})
	if err != nil {
		return unitSizes{}, err
	}
	return unitSizes{
		record:        float64(recordBytes.Load()) / float64(len(runs)),
		frames:        float64(frameBytes.Load()) / float64(len(runs)),
		summaryRow:    bytesPerRow(format, p.dailyHeader(p.hasAges()), p.writeSummary),
		curveRow:      bytesPerRow(results.CSV, p.dailyHeader(p.hasAges()), p.writeSummary),
		trajectoryRow: bytesPerRow(format, p.trajectoryHeader(), p.writeTrajectories),
	}, nil
}

// sampleRows returns all the daily rows of some evenly spaced strata. Whole series compress as the tables do.
func (p *plan) sampleRows() []int {
	days := p.Days + 1
	strata := min(max(pilotRows/days, 1), p.strata())
	var rows []int
	for i := range strata {
		stratum := (2*i + 1) * p.strata() / (2 * strata)
		for day := range days {
			rows = append(rows, stratum*days+day)
		}
	}
	return rows
}

func (p *pilot) writeSummary(table *results.Table) (written int) {
	measures := p.measures()
	column := make([]int64, len(p.values))
	for i, row := range p.rows {
		for k, measure := range measures {
			for run, values := range p.values {
				column[run] = values[i*len(measures)+k]
			}
			s := stochastic.Describe(column)
			// The mean of the whole ensemble has the decimals of a whole number over its size. Adding the standard
			// error keeps the pilot's rounder mean from passing for it.
			runs := float64(p.ensembleRuns)
			if len(column) > 1 {
				s.Mean = math.Round((s.Mean+s.SD/math.Sqrt(float64(len(column))))*runs) / runs
			}
			p.key(&table.Rows, row, p.hasAges())
			statisticsCells(&table.Rows, measure, &s)
			table.EndRow()
		}
	}
	return len(p.rows) * len(measures)
}

func (p *pilot) writeTrajectories(table *results.Table) (written int) {
	for run, values := range p.values {
		for i, row := range p.rows {
			p.trajectoryCells(&table.Rows, run*p.ensembleRuns/len(p.values), row, values[i*p.width():][:p.width()])
			table.EndRow()
		}
	}
	return len(p.values) * len(p.rows)
}

// bytesPerRow measures the rows that a function writes and counts.
func bytesPerRow(format results.Format, header []string, write func(*results.Table) int) float64 {
	var size byteCounter
	var rows int
	// Counting cannot fail.
	_ = results.Encode(format, header, func(table *results.Table) error {
		rows = write(table)
		return nil
	})(&size)
	return float64(size) / float64(rows)
}

type byteCounter int64

func (c *byteCounter) Write(b []byte) (int, error) {
	*c += byteCounter(len(b))
	return len(b), nil
}
