package sensitivity

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
)

const (
	// SamplesTable has a row for each realization.
	SamplesTable      = "samples"
	indicesTable      = "indices"
	correlationsTable = "correlations"
)

var (
	indexColumns       = []string{"outcome", "input", "first_order", "first_order_low", "first_order_high", "total", "total_low", "total_high"}
	correlationColumns = []string{"outcome", "input", "prcc", "low", "high"}
	// sampleNames are those in samples.csv, up to firstMixed.
	sampleNames = []string{sampleA: "a", sampleAgain: "a again", sampleB: "b"}
)

// Independent reports whether a row of samples.csv is one of those that share no drawn value with each other.
func Independent(row *results.Reader) bool {
	sample := row.Text("sample")
	return sample == sampleNames[sampleA] || sample == sampleNames[sampleB]
}

// Tabulator analyses a folder whose checkpoint is whole. It needs no input file.
func Tabulator() command.Tabulator {
	return func(ctx context.Context, console command.Console, folder *results.Folder) (command.Summary, error) {
		s := &Summary{Runs: folder.Manifest.Work.Units}
		rows, err := s.readRows(folder)
		if err != nil {
			return nil, err
		}
		s.Realizations = s.Runs * s.samples()
		var doubts outcome.Doubts
		for _, r := range rows {
			doubts.Add(r.doubts)
		}
		folder.Manifest.AddNotes(console.Warn(doubts.Warnings()...)...)
		for i := range s.Outcomes {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			s.Results = append(s.Results, s.analyse(rows, i))
		}
		return s, errors.Join(
			folder.WriteBigTable(SamplesTable, s.sampleColumns(), func(t *results.Table) error { return s.writeSamples(t, rows) }),
			folder.WriteTable(indicesTable, indexColumns, s.writeIndices),
			folder.WriteTable(correlationsTable, correlationColumns, s.writeCorrelations),
		)
	}
}

// readRows reads the plan and the rows from the checkpoint.
func (s *Summary) readRows(folder *results.Folder) ([]*row, error) {
	journal, err := checkpoint.Open(folder, nil)
	if err != nil {
		return nil, err
	}
	defer journal.Close()
	if json.Unmarshal(journal.Plan(), &s.Plan) != nil || len(s.Drawn) == 0 {
		return nil, errForeignRecord
	}
	rows := make([]*row, s.Runs)
	for unit := range rows {
		record, err := journal.Read(unit)
		if err == nil {
			rows[unit], err = s.decode(record)
		}
		if err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// analyse takes the indices of one outcome from all samples, and its correlations from the independent ones.
func (p *Plan) analyse(rows []*row, index int) Result {
	var design []stats.SobolRow
	var outcomes []float64
	values := make([][]float64, len(p.Drawn))
	for _, r := range rows {
		design = append(design, r.sobolRow(index))
		for _, sample := range []int{sampleA, sampleB} {
			outcomes = append(outcomes, r.outcomes(sample)[index])
			for i, value := range r.values(sample) {
				values[i] = append(values[i], value)
			}
		}
	}
	result := Result{Outcome: p.Outcomes[index], Range: stats.AsValue{Interval: stats.Central(outcomes)}}
	indices := stats.Sobol(design)
	for i, input := range p.Inputs {
		result.Shares = append(result.Shares, newShare(input.Name, indices.First[i], indices.Total[i]))
	}
	result.Shares = append(result.Shares, newShare(Chance, indices.Chance, indices.Chance))
	for i, prcc := range stats.PartialRankCorrelations(values, outcomes) {
		result.Correlations = append(result.Correlations, Correlation{p.Drawn[i], rounded(prcc)})
	}
	return result
}

func newShare(input string, first, total stats.Interval) Share {
	return Share{Input: input, FirstOrder: rounded(first), Total: rounded(total)}
}

// rounded drops digits that are far below the sampling error, and that may differ between processors.
func rounded(i stats.Interval) stats.AsValue {
	return stats.AsValue{Interval: i.Map(func(x float64) float64 { return results.Round(x, 5) })}
}

func (p *Plan) sampleColumns() []string {
	columns := slices.Concat([]string{"run", "sample"}, p.Drawn)
	for _, o := range p.Outcomes {
		columns = append(columns, o.Name)
	}
	return columns
}

func (p *Plan) writeSamples(t *results.Table, rows []*row) error {
	names := slices.Clone(sampleNames)
	for _, input := range p.Inputs {
		names = append(names, "a with b's "+input.Name)
	}
	for number, r := range rows {
		for sample, name := range names {
			t.Int(int64(number + 1))
			t.Text(name)
			t.Float(r.values(sample)...)
			t.Float(r.outcomes(sample)...)
			t.EndRow()
		}
	}
	return nil
}

func (s *Summary) writeIndices(t *results.Table) error {
	for _, r := range s.Results {
		for _, share := range r.Shares {
			t.Text(r.Name, share.Input)
			t.Float(share.FirstOrder.Estimate, share.FirstOrder.Low, share.FirstOrder.High)
			t.Float(share.Total.Estimate, share.Total.Low, share.Total.High)
			t.EndRow()
		}
	}
	return nil
}

func (s *Summary) writeCorrelations(t *results.Table) error {
	for _, r := range s.Results {
		for _, c := range r.Correlations {
			t.Text(r.Name, c.Input)
			t.Float(c.PRCC.Estimate, c.PRCC.Low, c.PRCC.High)
			t.EndRow()
		}
	}
	return nil
}
