package topologies

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
)

var (
	benefitColumns    = []string{"benefit", "benefit_low", "benefit_high"}
	daysGainedColumns = []string{"days_gained", "days_gained_low", "days_gained_high"}
	rankingColumns    = append([]string{"strength", "rank", "topology", "lost_trips", "outcome", "infections", "peak"}, benefitColumns...)
	bestColumns       = slices.Concat([]string{"strength", "choice", "rank", "topology", "lost_trips", "outcome"}, benefitColumns, []string{"closed"}, daysGainedColumns)
	paretoColumns     = []string{"strength", "topology", "lost_trips", "infections", "outcome", "closed"}
	marginalColumns   = []string{"strength", "position", "candidate", "lost_trips", "alone", "alone_low", "alone_high", "in_best", "mean"}
	winnerColumns     = slices.Concat([]string{"strength", "candidates", "lost_trips"}, benefitColumns, []string{"pairs", "closed"})
)

// Files returns the names of the tables.
func Files(format results.Format) []string {
	return []string{format.File("ranking"), "best.csv", "pareto.csv", "marginal.csv", "winner.csv", format.File("links"), "ends.csv"}
}

// Sizes estimates the big files of a study, or of one of its shards. Compression and a budget make them smaller.
func (p *Plan) Sizes(format results.Format, shard results.Shard) []results.Size {
	const figures = 100 // bytes in a row of ranking.csv, besides the topology
	if p.Screen != nil {
		rows := int64(len(p.Strengths) * len(p.Candidates))
		return []results.Size{{Name: results.CheckpointFile, Bytes: rows * appraisalSize}, {Name: format.File("links"), Bytes: rows * figures}}
	}
	scores := int64(p.Size(shard))
	sizes := []results.Size{{Name: results.CheckpointFile, Bytes: scores * scoreSize}}
	if shard.Whole() {
		sizes = append(sizes, results.Size{Name: format.File("ranking"), Bytes: scores * int64(len(p.Candidates)+figures)})
	}
	return sizes
}

// findings are the small tables' rows at one strength.
type findings struct {
	front      []Entry
	infections []float64
	effects    []effect
}

// tabulate writes the tables of a folder whose checkpoint is whole. The study scores stochastic winners again,
// and may be nil under the deterministic engine.
func tabulate(ctx context.Context, console command.Console, folder *results.Folder, study *Study) (*Summary, error) {
	journal, err := checkpoint.Open(folder, nil)
	if err != nil {
		return nil, err
	}
	defer journal.Close()
	s := &Summary{}
	if err := json.Unmarshal(journal.Plan(), &s.Plan); err != nil {
		return nil, errors.Join(errForeignRecord, err)
	}
	if s.Strategy == strategyScreen {
		return tabulateScreen(ctx, console, folder, study)
	}
	found, err := s.rank(ctx, folder, func(strength int) (*scoreTable, error) { return readScores(journal, &s.Plan, strength) })
	if err == nil && s.Engine == engineStochastic {
		err = s.rescore(ctx, console, study)
	}
	if err != nil {
		return nil, err
	}
	return s, s.writeSmallTables(folder, found)
}

// rank writes the ranking, and picks the finalists. Only one strength's scores are in memory at a time.
func (s *Summary) rank(ctx context.Context, folder *results.Folder, scoresAt func(strength int) (*scoreTable, error)) (found []findings, err error) {
	err = folder.WriteBigTable("ranking", rankingColumns, func(t *results.Table) error {
		for i, strength := range s.Strengths {
			scored, err := scoresAt(i)
			if err = errors.Join(err, ctx.Err(), t.Err()); err != nil {
				return err
			}
			a := analyse(&s.Plan, strength, scored)
			a.writeRanking(t)
			s.Results = append(s.Results, a.result())
			found = append(found, a.findings())
		}
		return nil
	})
	return found, err
}

func (s *Summary) rescore(ctx context.Context, console command.Console, study *Study) error {
	bar := console.Progress("Finalists' realizations", -1)
	defer bar.Close()
	workers := study.newPool()
	for i := range s.Results {
		if err := workers.rescore(ctx, bar, &s.Results[i]); err != nil {
			return study.Scenario.Locate(err)
		}
	}
	return nil
}

func (a *analysis) writeRanking(t *results.Table) {
	for rank, i := range a.ranking {
		t.Float(a.strength)
		t.Int(int64(rank + 1))
		t.Text(a.topology(i).String())
		t.Float(a.costs[i], a.scores[i].outcome, a.scores[i].infections, a.scores[i].peak)
		writeInterval(t, a.benefit(i))
		t.EndRow()
	}
}

func writeInterval(t *results.Table, i stats.Interval) { t.Float(i.Estimate, i.Low, i.High) }

func (a *analysis) findings() (f findings) {
	for _, i := range a.front() {
		f.front = append(f.front, a.entry(i))
		f.infections = append(f.infections, a.scores[i].infections)
	}
	for candidate := range a.plan.Candidates {
		f.effects = append(f.effects, a.effect(candidate))
	}
	return f
}

func (s *Summary) writeSmallTables(folder *results.Folder, found []findings) error {
	write := func(name string, header []string, rows func(t *results.Table, r Result, f findings)) error {
		return folder.WriteTable(name, header, func(t *results.Table) error {
			for i, r := range s.Results {
				rows(t, r, found[i])
			}
			return nil
		})
	}
	err := errors.Join(write("best", bestColumns, writeBest), write("pareto", paretoColumns, writeFront),
		write("marginal", marginalColumns, s.writeEffects))
	if s.Engine == engineStochastic {
		err = errors.Join(err, write("winner", winnerColumns, writeParts))
	}
	return err
}

func writeParts(t *results.Table, r Result, _ findings) {
	for _, p := range r.Parts {
		t.Float(r.Strength)
		t.Int(int64(len(p.Closed)))
		t.Float(p.LostTrips)
		writeInterval(t, p.Benefit.Interval)
		t.Int(int64(p.Pairs))
		t.Text(strings.Join(p.Closed, "; "))
		t.EndRow()
	}
}

func writeBest(t *results.Table, r Result, _ findings) {
	row := func(choice string, rank float64, e Entry) {
		t.Float(r.Strength)
		t.Text(choice)
		t.Float(rank)
		t.Text(e.Topology)
		t.Float(e.LostTrips, e.Outcome)
		writeInterval(t, e.Benefit.Interval)
		t.Text(strings.Join(e.Closed, "; "))
		writeInterval(t, e.DaysGained.Interval)
		t.EndRow()
	}
	for i, e := range r.Best {
		row("best", float64(i+1), e)
	}
	if r.BiggestFirst != nil {
		row("biggest_first", math.NaN(), *r.BiggestFirst)
	}
	row("open", math.NaN(), r.Open)
}

func writeFront(t *results.Table, r Result, f findings) {
	for i, e := range f.front {
		t.Float(r.Strength)
		t.Text(e.Topology)
		t.Float(e.LostTrips, f.infections[i], e.Outcome)
		t.Text(strings.Join(e.Closed, "; "))
		t.EndRow()
	}
}

func (s *Summary) writeEffects(t *results.Table, r Result, f findings) {
	for i, e := range f.effects {
		t.Float(r.Strength)
		t.Int(int64(i + 1))
		t.Text(s.Candidates[i].Name)
		t.Float(s.Candidates[i].LostTrips)
		writeInterval(t, e.alone)
		t.Float(e.inBest, e.mean)
		t.EndRow()
	}
}
