package run

import (
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
)

// pilotFrom is the output, in bytes, from which a pilot measures what a formula has guessed. It is well under the size
// that is announced, since the formula can be wrong by a factor of two.
const pilotFrom = 80e6

// unitSizes are mean sizes in bytes, from which those of the files follow.
type unitSizes struct {
	// record is that of a realization without the map, and frames that of the map in those that have it.
	record, frames float64
	// These are of one row of a table, in the format of big tables but for curveRow.
	summaryRow, curveRow, trajectoryRow float64
}

// tableBytes estimates a table's size from that of a row in CSV.
func tableBytes(format results.Format, rows, rowBytes float64) float64 {
	if format != results.CSV {
		return rows * rowBytes / 4
	}
	return rows * rowBytes
}

// guessSizes takes a byte for each stored count, and 5.5 for each cell of a table.
func (p *plan) guessSizes(format results.Format) unitSizes {
	const cell = 5.5
	dailyRow := cell * float64(len(p.dailyHeader(p.hasAges())))
	return unitSizes{
		record:        float64(p.dailyRows()*p.width()+p.doseRows()*p.doseWidth()) + 1.5*float64(p.outcomeRows()*outcomeFields) + 8*float64(p.strata()*len(p.figureNames())),
		frames:        float64(len(p.Frames) * p.Places),
		summaryRow:    tableBytes(format, 1, dailyRow),
		curveRow:      dailyRow,
		trajectoryRow: tableBytes(format, 1, cell*float64(len(p.trajectoryHeader()))),
	}
}

// Sizes estimates the big files of a job, or of one of its shards, before it has run. They depend on the epidemic, as
// counts that do not change take next to no room. So a big job simulates a few realizations to find out.
func (j *Job) Sizes(format results.Format, shard results.Shard) []results.Size {
	guessed := j.fileSizes(j.plan.guessSizes(format), format, shard)
	if j.scenario.Trees {
		// The trees outweigh all else, and have had a pilot of their own.
		return j.withTrees(guessed, format, shard)
	}
	var total int64
	for _, size := range guessed {
		total += size.Bytes
	}
	if total < pilotFrom {
		return guessed
	}
	measured, err := j.measureSizes(format, shard.Count(j.scenario.Runs))
	if err != nil {
		return guessed // the run itself meets the error again, and reports it
	}
	return j.fileSizes(measured, format, shard)
}

func (j *Job) fileSizes(unit unitSizes, format results.Format, shard results.Shard) []results.Size {
	p := j.plan
	runs := float64(shard.Count(j.scenario.Runs))
	mapRuns := float64(shard.Count(min(j.scenario.Runs, p.MapRuns)))
	var sizes []results.Size
	add := func(name string, bytes float64) { sizes = append(sizes, results.Size{Name: name, Bytes: int64(bytes)}) }
	add(results.CheckpointFile, runs*(checkpoint.RecordOverhead+unit.record)+mapRuns*unit.frames)
	if !shard.Whole() {
		return sizes
	}
	add(format.File("summary"), float64(p.dailyRows()*p.width())*unit.summaryRow)
	add("curves.csv", float64(p.curveRows()*len(curveNames))*unit.curveRow)
	if len(p.Campaigns) > 0 {
		add("doses.csv", float64(p.doseRows()*p.doseWidth())*unit.curveRow)
	}
	if j.scenario.Trajectories {
		add(format.File("trajectories"), runs*float64(p.dailyRows())*unit.trajectoryRow)
	}
	return sizes
}
