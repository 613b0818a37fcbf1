package topologies

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// These limit what a page draws.
	cloudPoints     = 1200
	drawnTopologies = 3
	drawnEffects    = 24
)

// Page builds the report of a study.
func Page(dir string, m results.Manifest) (*chart.Page, error) {
	s := &Summary{}
	if err := json.Unmarshal(m.Details, s); err != nil || len(s.Results) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("the manifest of %s has no results", dir))
	}
	front, err := s.frontSection(dir)
	if err != nil {
		return nil, err
	}
	effects, err := s.effectsSection(dir)
	if err != nil {
		return nil, err
	}
	r := s.headline()
	best := r.Best[0]
	page := &chart.Page{
		Title: "Which links to close", Subtitle: s.Describe(), Answer: append(s.verdict(), s.notes()...), Credit: s.Credit,
		Sections: []chart.Section{s.bestSection(), front, effects, s.strengthsSection()},
		Stats: []chart.Stat{
			{Label: "Closed", Value: fmt.Sprint(len(best.Closed)), Note: fmt.Sprintf("of %d candidates", len(s.Candidates))},
			{Label: "Lost trips a day", Value: text.Count(best.LostTrips), Note: text.Percent(best.LostTrips/s.allTrips()) + " of the candidates' trips"},
			{Label: "Benefit", Value: text.Number(best.Benefit.Estimate), Note: s.Outcome + ", over all open"},
		},
	}
	if r.Advantage != nil {
		page.Stats = append(page.Stats, chart.Stat{Label: "Advantage", Value: text.Number(r.Advantage.Estimate), Note: "over closing the biggest first"})
	}
	return page, nil
}

func (s *Summary) benefitAxis() chart.Axis {
	if s.Later {
		return chart.Axis{Label: "Benefit: more " + s.Outcome}
	}
	return chart.Axis{Label: "Benefit: fewer " + s.Outcome}
}

// atHeadline says which strength a figure shows, if there are several.
func (s *Summary) atHeadline() string {
	if len(s.Strengths) == 1 {
		return ""
	}
	return fmt.Sprintf(" The coupling strength is %g.", s.headline().Strength)
}

func (s *Summary) drawing(e Entry) chart.Network {
	network := chart.Network{Unit: "commuters"}
	for _, n := range s.Nodes {
		network.Nodes = append(network.Nodes, chart.Node{Name: n.Name, Lat: n.Lat, Lon: n.Lon, Located: n.Located, Size: n.Population})
	}
	for i, closed := range unspell(e.Topology) {
		for _, edge := range s.Candidates[i].Edges {
			if edge.From != edge.To {
				network.Edges = append(network.Edges, chart.Edge{From: edge.From, To: edge.To, Weight: float64(edge.Commuters), Closed: closed})
			}
		}
	}
	return network
}

func (s *Summary) bestSection() chart.Section {
	r := s.headline()
	labels, entries := r.finalists()
	table := chart.Table{Title: "The finalists", Caption: "The outcome is " + s.Outcome + ".", Header: slices.Concat([]string{"Topology"}, entryHeader, []string{"Candidates closed"})}
	var others chart.Multiples
	for i, e := range entries {
		table.Rows = append(table.Rows, append(e.cells(labels[i]), strings.Join(e.Closed, ", ")))
		if runnerUp := i > 0 && i < min(drawnTopologies, len(r.Best)); runnerUp || i == len(r.Best) && r.BiggestFirst != nil {
			others.Panels = append(others.Panels, chart.Panel{Title: labels[i], Chart: s.drawing(e)})
		}
	}
	blocks := []chart.Block{chart.Figure{Title: "The best topology", File: "best", Chart: s.drawing(entries[0]),
		Caption: "Only the candidates are drawn; all other links stay open." + s.atHeadline()}}
	if others.Panels != nil {
		blocks = append(blocks, chart.Figure{Title: "The alternatives", Chart: others})
	}
	return chart.Section{Title: "Best topologies", Blocks: append(blocks, table)}
}

// readPoints returns lost trips and infections at the headline's strength, from one in so many of a table's rows.
func (s *Summary) readPoints(dir, table string, every int) (points chart.Series, err error) {
	seen := 0
	strength := s.headline().Strength
	err = results.ReadTable(dir, table, func(row *results.Reader) bool {
		if row.Float("strength") != strength {
			return true
		}
		if seen%every == 0 {
			points.X = append(points.X, row.Float("lost_trips"))
			points.Y = append(points.Y, row.Float("infections"))
		}
		seen++
		return true
	})
	return points, err
}

func (s *Summary) frontSection(dir string) (chart.Section, error) {
	every := s.headline().Scored/cloudPoints + 1
	cloud, err := s.readPoints(dir, "ranking", every)
	if err != nil {
		return chart.Section{}, err
	}
	front, err := s.readPoints(dir, "pareto", 1)
	cloud.Name = "Ranked topologies"
	cloud.Style = chart.Points
	cloud.Color = chart.Grey
	front.Name = "Pareto front"
	front.Style = chart.Steps
	front.Color = chart.Blue
	plot := chart.XY{X: chart.Axis{Label: "Lost trips a day"}, Y: chart.Axis{Label: "People ever infected", Tight: true}, Series: []chart.Series{cloud, front}}
	caption := "No topology that was scored has fewer infections than the front, unless it loses more trips." + s.atHeadline()
	if every > 1 {
		caption += fmt.Sprintf(" One topology in %d is drawn.", every)
	}
	if s.Engine == engineStochastic {
		caption += " These are the first scores, so the front is somewhat too good."
	}
	if s.Budget != nil {
		plot.Marks = []chart.Mark{{At: *s.Budget, Label: "budget"}}
	}
	return chart.Section{Title: "Pareto front", Blocks: []chart.Block{chart.Figure{Title: "Infections against lost trips", File: "pareto", Caption: caption, Chart: plot}}}, err
}

// readEffects returns marginal.csv by strength and candidate.
func (s *Summary) readEffects(dir string) ([][]effect, error) {
	var all []effect
	err := results.ReadTable(dir, "marginal", func(row *results.Reader) bool {
		e := effect{inBest: row.Float("in_best"), mean: row.Float("mean")}
		e.alone.Estimate = row.Float("alone")
		e.alone.Low = row.Float("alone_low")
		e.alone.High = row.Float("alone_high")
		all = append(all, e)
		return true
	})
	if err != nil || len(all) != len(s.Candidates)*len(s.Strengths) {
		return nil, cmp.Or(err, fmt.Errorf("marginal.csv in %s does not fit the manifest", dir))
	}
	return slices.Collect(slices.Chunk(all, len(s.Candidates))), nil
}

func (s *Summary) effectsSection(dir string) (chart.Section, error) {
	byStrength, err := s.readEffects(dir)
	if err != nil {
		return chart.Section{}, err
	}
	effects := byStrength[len(byStrength)-1]
	order := make([]int, len(s.Candidates))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(math.Abs(effects[b].alone.Estimate), math.Abs(effects[a].alone.Estimate))
	})
	drawn := order[:min(drawnEffects, len(order))]
	slices.SortStableFunc(drawn, func(a, b int) int { return cmp.Compare(effects[b].alone.Estimate, effects[a].alone.Estimate) })
	bars := chart.Bars{X: s.benefitAxis(), Series: make([]chart.Series, 1)}
	heat := chart.HeatMap{X: "Coupling strength", Scale: s.benefitAxis()}
	for _, i := range drawn {
		alone := effects[i].alone
		values := &bars.Series[0]
		values.Y = append(values.Y, alone.Estimate)
		values.Low = append(values.Low, alone.Low)
		values.High = append(values.High, alone.High)
		var row []float64
		for _, at := range byStrength {
			row = append(row, at[i].alone.Estimate)
		}
		bars.Labels = append(bars.Labels, s.Candidates[i].Name)
		heat.Values = append(heat.Values, row)
	}
	section := chart.Section{Title: "Marginal effects", Blocks: []chart.Block{chart.Figure{Title: "Closing one candidate alone", File: "marginal", Chart: bars,
		Caption: "The largest effects. A negative one means that the closure does harm." + s.atHeadline()}}}
	if len(s.Strengths) > 1 {
		for _, strength := range s.Strengths {
			heat.Columns = append(heat.Columns, fmt.Sprint(strength))
		}
		heat.Rows = bars.Labels
		section.Blocks = append(section.Blocks, chart.Figure{Title: "Closing one candidate alone, by coupling strength", Chart: heat})
	}
	section.Blocks = append(section.Blocks, s.effectsTable(effects, order))
	return section, nil
}

func (s *Summary) effectsTable(effects []effect, order []int) chart.Table {
	table := chart.Table{Title: "Every candidate", Header: []string{"Candidate", "Lost trips a day", "Alone", "In the best", "On average"},
		Caption: "The benefit of closing it: with all others open; within the topology that scored best; and over all topologies, if all were scored."}
	for _, i := range order {
		c := s.Candidates[i]
		e := effects[i]
		table.Rows = append(table.Rows, []string{c.Name, text.Count(c.LostTrips), e.alone.Spell(text.Number), text.Number(e.inBest), text.Number(e.mean)})
	}
	return table
}

func (s *Summary) strengthsSection() chart.Section {
	if len(s.Strengths) == 1 {
		return chart.Section{}
	}
	benefit := chart.Series{X: s.Strengths, Style: chart.Joined}
	table := chart.Table{Header: slices.Concat([]string{"Strength"}, entryHeader, []string{"Candidates closed"})}
	for _, r := range s.Results {
		best := r.Best[0]
		benefit.Y = append(benefit.Y, best.Benefit.Estimate)
		benefit.Low = append(benefit.Low, best.Benefit.Low)
		benefit.High = append(benefit.High, best.Benefit.High)
		table.Rows = append(table.Rows, append(best.cells(fmt.Sprint(r.Strength)), strings.Join(best.Closed, ", ")))
	}
	return chart.Section{Title: "By coupling strength", Blocks: []chart.Block{chart.Figure{Title: "The best topology at each strength",
		Chart: chart.XY{X: chart.Axis{Label: "Coupling strength"}, Y: s.benefitAxis(), Series: []chart.Series{benefit}}}, table}}
}
