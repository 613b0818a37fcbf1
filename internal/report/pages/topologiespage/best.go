package topologiespage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/topologies"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/text"
)

func (s study) drawing(e topologies.Entry) chart.Network {
	network := chart.Network{Unit: "commuters"}
	for _, n := range s.Nodes {
		network.Nodes = append(network.Nodes, chart.Node{ID: n.ID, Name: n.Name, Lat: n.Lat, Lon: n.Lon, Located: n.Located, Size: n.Population})
	}
	for i, closed := range e.Closures() {
		for _, edge := range s.Candidates[i].Edges {
			if edge.From != edge.To && (closed || s.Screen == nil) {
				network.Edges = append(network.Edges, chart.Edge{From: edge.From, To: edge.To, Weight: float64(edge.Commuters), Closed: closed})
			}
		}
	}
	if s.Screen != nil {
		return network.Linked()
	}
	return network
}

func (s study) bestSection() chart.Section {
	r := s.Headline()
	labels, entries := r.Finalists()
	table := chart.Table{Title: "The finalists", Caption: "The outcome is " + s.Outcome + ".", Header: slices.Concat([]string{"Topology"}, s.Header(), []string{"Candidates closed"})}
	var others chart.Multiples
	for i, e := range entries {
		table.Rows = append(table.Rows, append(s.Cells(labels[i], e), s.closedList(e)))
		runnerUp := i > 0 && i < min(drawnTopologies, len(r.Best))
		biggestFirst := i > 0 && r.BiggestFirst != nil && len(e.Closed) > 0 && e.Topology == r.BiggestFirst.Topology
		if (runnerUp || biggestFirst) && (s.Screen == nil || len(e.Closed) > 0) {
			others.Panels = append(others.Panels, chart.Panel{Title: labels[i], Chart: s.drawing(e)})
		}
	}
	caption := "Only the candidates are drawn; all other links stay open."
	if s.Screen != nil {
		caption = "Only the closed links are drawn."
	}
	blocks := []chart.Block{chart.Figure{Title: "The best topology", File: "best", Chart: s.drawing(entries[0]), Caption: caption + s.atHeadline()}}
	if s.Screen != nil && len(entries[0].Closed) == 0 {
		blocks = nil
	}
	if len(r.Parts) > 0 {
		blocks = append(blocks, s.partsFigure(r.Parts))
	}
	if others.Panels != nil {
		blocks = append(blocks, chart.Figure{Title: "The alternatives", Chart: others})
	}
	return chart.Section{Title: "Best topologies", Blocks: append(blocks, table)}
}

// closedList names the candidates that a topology closes. Those of a screen may be thousands, so it names the biggest.
func (s study) closedList(e topologies.Entry) string {
	if s.Screen == nil {
		return strings.Join(e.Closed, ", ")
	}
	trips := map[string]float64{}
	for _, c := range s.Candidates {
		trips[c.Name] = c.LostTrips
	}
	return topologies.ShortList(slices.SortedStableFunc(slices.Values(e.Closed), func(a, b string) int { return cmp.Compare(trips[b], trips[a]) }))
}

func (s study) partsFigure(parts []topologies.Part) chart.Figure {
	caption := "The benefit of the best topology over the same with that closure reopened, and its 95% interval. Close contests got more pairs of realizations."
	if len(parts) > drawnEffects {
		caption += fmt.Sprintf(" These are the first %d of %d in winner.csv.", drawnEffects, len(parts))
		parts = parts[:drawnEffects]
	}
	var labels []string
	var benefits chart.Series
	for _, p := range parts {
		label := p.Closed[0]
		if len(p.Closed) > 1 {
			label = fmt.Sprintf("A tier of %s, %s trips", text.Plural(len(p.Closed), "link"), text.Count(p.LostTrips))
		}
		labels = append(labels, label)
		benefits.Y = append(benefits.Y, p.Benefit.Estimate)
		benefits.Low = append(benefits.Low, p.Benefit.Low)
		benefits.High = append(benefits.High, p.Benefit.High)
	}
	bars := chart.Bars{X: s.benefitAxis(), Labels: labels, Series: []chart.Series{benefits}}
	return chart.Figure{Title: "What each closure adds", File: "winner", Caption: caption + s.atHeadline(), Chart: bars}
}

func (s study) strengthsSection() chart.Section {
	if len(s.Strengths) == 1 {
		return chart.Section{}
	}
	benefit := chart.Series{X: s.Strengths, Style: chart.Joined}
	table := chart.Table{Header: slices.Concat([]string{"Strength"}, s.Header(), []string{"Candidates closed"})}
	for _, r := range s.Results {
		best := r.Best[0]
		benefit.Y = append(benefit.Y, best.Benefit.Estimate)
		benefit.Low = append(benefit.Low, best.Benefit.Low)
		benefit.High = append(benefit.High, best.Benefit.High)
		table.Rows = append(table.Rows, append(s.Cells(fmt.Sprint(r.Strength), best), s.closedList(best)))
	}
	return chart.Section{Title: "By coupling strength", Blocks: []chart.Block{chart.Figure{Title: "The best topology at each strength",
		Chart: chart.XY{X: chart.Axis{Label: "Coupling strength"}, Y: s.benefitAxis(), Series: []chart.Series{benefit}}}, table}}
}
