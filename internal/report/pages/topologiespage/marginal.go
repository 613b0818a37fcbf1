package topologiespage

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// effect is a row of marginal.csv.
type effect struct {
	alone        stats.Interval
	inBest, mean float64
}

// readEffects returns marginal.csv by strength and candidate.
func (s study) readEffects(dir string) ([][]effect, error) {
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

func (s study) effectsSection(dir string) (chart.Section, error) {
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

func (s study) effectsTable(effects []effect, order []int) chart.Table {
	table := chart.Table{Title: "Every candidate", Header: []string{"Candidate", "Lost trips a day", "Alone", "In the best"},
		Caption: "The benefit of closing it with all others open, and within the topology that scored best."}
	allScored := slices.ContainsFunc(effects, func(e effect) bool { return !math.IsNaN(e.mean) })
	if allScored {
		table.Header = append(table.Header, "On average")
		table.Caption += " The average is over all topologies."
	}
	for _, i := range order {
		c := s.Candidates[i]
		e := effects[i]
		cells := []string{c.Name, text.Count(c.LostTrips), e.alone.Spell(text.Number), text.Number(e.inBest)}
		if allScored {
			cells = append(cells, text.Number(e.mean))
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}
