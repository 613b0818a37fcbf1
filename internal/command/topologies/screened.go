package topologies

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/mobility"
)

var (
	linksColumns = []string{"strength", "candidate", "from", "to", "from_id", "to_id", "lost_trips", "credit", "value", "value_low", "value_high", "closed"}
	endsColumns  = []string{"name", "id", "population", "lat", "lon"}
)

// tabulateScreen writes the tables of a study whose screen has come to its decisions.
func tabulateScreen(ctx context.Context, console command.Console, folder *results.Folder, study *Study) (*Summary, error) {
	narrowed := study.narrow()
	s := &Summary{Plan: narrowed.Plan}
	found, err := s.rank(ctx, folder, func(strength int) (*scoreTable, error) { return narrowed.scores(study.decisions[strength]), nil })
	if err != nil {
		return nil, err
	}
	for i, d := range study.decisions {
		s.Results[i].putFirst(s.newEntry(narrowed.topology(study.topologyOf(d.winner))))
		s.Results[i].Parts = study.describeParts(d.winner)
		found[i].effects = narrowed.effects(d)
	}
	if err := s.rescore(ctx, console, narrowed.Study); err != nil {
		return nil, err
	}
	return s, errors.Join(s.writeSmallTables(folder, found), study.writeAppraisals(folder))
}

// narrowing keeps, of the many candidates of a screen, those that some ranked topology closes. Only they get a letter
// in the tables and a place in the summary.
type narrowing struct {
	// Study has only the candidates kept, whose numbers in the whole study are listed in rising order.
	*Study
	kept []int
}

func (s *Study) narrow() narrowing {
	var kept []int
	for _, d := range s.decisions {
		for _, closed := range d.ranked {
			kept = append(kept, closedOf(closed)...)
		}
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	narrowed := *s
	narrowed.links = nil
	narrowed.Candidates = nil
	narrowed.Nodes = nil
	node := narrowed.nodeAdder(s.Nodes)
	for _, i := range kept {
		candidate := s.Candidates[i]
		candidate.Edges = nil
		for _, edge := range s.Candidates[i].Edges {
			candidate.Edges = append(candidate.Edges, Edge{node(edge.From), node(edge.To), edge.Commuters})
		}
		narrowed.Candidates = append(narrowed.Candidates, candidate)
		narrowed.links = append(narrowed.links, s.links[i])
	}
	return narrowing{&narrowed, kept}
}

// topology returns one of the whole study as one of the narrowed study.
func (n narrowing) topology(closed mobility.Topology) mobility.Topology {
	narrowed := n.allOpen()
	for k, i := range n.kept {
		narrowed[k] = closed[i]
	}
	return narrowed
}

func (n narrowing) scores(d *decision) *scoreTable {
	scores := map[string]score{}
	for i, closed := range d.ranked {
		scores[n.topology(closed).String()] = d.scores[i]
	}
	return searchedScores(scores)
}

// effects returns the only marginal effects that a screen measures: those of the winner's single candidates.
func (n narrowing) effects(d *decision) []effect {
	effects := slices.Repeat([]effect{unknownEffect()}, len(n.kept))
	for _, p := range d.winner {
		if len(p.candidates) == 1 {
			effects[slices.Index(n.kept, p.candidates[0])].inBest = p.gains.Mean()
		}
	}
	return effects
}

// writeAppraisals writes every candidate's value, the highest first, and the places that a map of them needs.
func (s *Study) writeAppraisals(folder *results.Folder) error {
	links := folder.WriteBigTable("links", linksColumns, func(t *results.Table) error {
		for i, d := range s.decisions {
			s.writeLinks(t, s.Strengths[i], d)
		}
		return nil
	})
	return errors.Join(links, folder.WriteTable("ends", endsColumns, func(t *results.Table) error {
		for _, node := range s.Nodes {
			t.Text(node.Name, node.ID)
			t.Float(node.Population)
			if node.Located {
				t.Float(node.Lat, node.Lon)
			} else {
				t.Float(math.NaN(), math.NaN())
			}
			t.EndRow()
		}
		return nil
	}))
}

func (s *Study) writeLinks(t *results.Table, strength float64, d *decision) {
	const decimals = 6
	round := func(x float64) float64 { return results.Round(x, decimals) }
	closed := s.topologyOf(d.winner)
	value := func(i int) stats.Interval { return d.appraisals[i].value }
	order := make([]int, len(s.Candidates))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(value(b).Estimate, value(a).Estimate), a-b) })
	for _, i := range order {
		candidate := s.Candidates[i]
		busiest := slices.MaxFunc(candidate.Edges, func(a, b Edge) int { return a.Commuters - b.Commuters })
		t.Float(strength)
		t.Text(candidate.Name, s.Nodes[busiest.From].Name, s.Nodes[busiest.To].Name, s.Nodes[busiest.From].ID, s.Nodes[busiest.To].ID)
		t.Float(candidate.LostTrips, round(d.appraisals[i].credit.Estimate))
		writeInterval(t, value(i).Map(round))
		t.Bool(closed[i])
		t.EndRow()
	}
}
