package topologiespage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/topologies"
	"github.com/pendolo/pendolo/internal/report/chart"
)

func (s study) drawing(e topologies.Entry) chart.Network {
	network := chart.Network{Unit: "commuters"}
	for _, n := range s.Nodes {
		network.Nodes = append(network.Nodes, chart.Node{Name: n.Name, Lat: n.Lat, Lon: n.Lon, Located: n.Located, Size: n.Population})
	}
	for i, closed := range e.Closures() {
		for _, edge := range s.Candidates[i].Edges {
			if edge.From != edge.To {
				network.Edges = append(network.Edges, chart.Edge{From: edge.From, To: edge.To, Weight: float64(edge.Commuters), Closed: closed})
			}
		}
	}
	return network
}

func (s study) bestSection() chart.Section {
	r := s.Headline()
	labels, entries := r.Finalists()
	table := chart.Table{Title: "The finalists", Caption: "The outcome is " + s.Outcome + ".", Header: slices.Concat([]string{"Topology"}, s.Header(), []string{"Candidates closed"})}
	var others chart.Multiples
	for i, e := range entries {
		table.Rows = append(table.Rows, append(s.Cells(labels[i], e), strings.Join(e.Closed, ", ")))
		runnerUp := i > 0 && i < min(drawnTopologies, len(r.Best))
		biggestFirst := i == len(r.Best) && r.BiggestFirst != nil
		if runnerUp || biggestFirst {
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
		table.Rows = append(table.Rows, append(s.Cells(fmt.Sprint(r.Strength), best), strings.Join(best.Closed, ", ")))
	}
	return chart.Section{Title: "By coupling strength", Blocks: []chart.Block{chart.Figure{Title: "The best topology at each strength",
		Chart: chart.XY{X: chart.Axis{Label: "Coupling strength"}, Y: s.benefitAxis(), Series: []chart.Series{benefit}}}, table}}
}
