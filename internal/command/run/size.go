package run

import "github.com/pendolo/pendolo/internal/store/results"

// tableBytes estimates a table's size from that of typical cells.
func tableBytes(format results.Format, rows int64, columns int) int64 {
	bytes := rows * int64(columns) * 11 / 2
	if format != results.CSV {
		return bytes / 4
	}
	return bytes
}

// Sizes estimates the big files of a job, or of one of its shards, before it has run. Counts that do not
// change take next to no room in the checkpoint, so an epidemic that stays small needs much less.
func (j *Job) Sizes(format results.Format, shard results.Shard) []results.Size {
	p := j.plan
	runs := int64(shard.Count(j.scenario.Runs))
	rows := int64(p.dailyRows())
	width := int64(p.width())
	// A small place's counts change less often and by less than a province's.
	days := rows * width
	if p.Level == NodeLevel {
		days /= 2
	}
	records := runs*(days+int64(len(p.Groups)+p.Places)*outcomeFields*3/2) + min(runs, int64(p.MapRuns))*int64(len(p.Frames)*p.Places)
	sizes := []results.Size{{Name: results.CheckpointFile, Bytes: records}}
	if !shard.Whole() {
		return sizes
	}
	keys := len(p.keyHeader())
	sizes = append(sizes, results.Size{Name: format.File("summary"), Bytes: tableBytes(format, rows*width, keys+8)})
	if j.scenario.Trajectories {
		sizes = append(sizes, results.Size{Name: format.File("trajectories"), Bytes: tableBytes(format, runs*rows, 1+keys+p.width()) * 3 / 4})
	}
	return sizes
}
