package topologiespage

import (
	"fmt"
	"math"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// link is a row of the table links.
type link struct {
	name, from, to    string
	lostTrips, credit float64
	value             stats.Interval
	closed            bool
}

// readLinks returns the most valuable candidates at the headline's strength.
func (s study) readLinks(dir string) (links []link, err error) {
	err = results.ReadTable(dir, "links", func(row *results.Reader) bool {
		if row.Float("strength") == s.Headline().Strength {
			links = append(links, link{
				name: row.Text("candidate"), from: row.Text("from"), to: row.Text("to"), lostTrips: row.Float("lost_trips"), credit: row.Float("credit"),
				value:  stats.Interval{Estimate: row.Float("value"), Low: row.Float("value_low"), High: row.Float("value_high")},
				closed: row.Text("closed") == "true",
			})
		}
		return len(links) < listedValues
	})
	return links, err
}

// valueMap draws the most valuable of the links whose value is positive beyond chance.
func (s study) valueMap(dir string, links []link) (chart.Network, error) {
	network := chart.Network{Unit: s.Screen.Counted}
	index := map[string]int{}
	err := results.ReadTable(dir, "ends", func(row *results.Reader) bool {
		node := chart.Node{ID: row.Text("id"), Name: row.Text("name"), Lat: row.Float("lat"), Lon: row.Float("lon")}
		node.Located = !math.IsNaN(node.Lat)
		index[node.Name] = len(network.Nodes)
		network.Nodes = append(network.Nodes, node)
		return true
	})
	for _, l := range links {
		if l.value.Low > 0 && len(network.Edges) < drawnValues {
			network.Edges = append(network.Edges, chart.Edge{From: index[l.from], To: index[l.to], Weight: l.value.Estimate})
		}
	}
	return network.Linked(), err
}

func (s study) valuesSection(dir string) (chart.Section, error) {
	links, err := s.readLinks(dir)
	if err != nil {
		return chart.Section{}, err
	}
	network, err := s.valueMap(dir, links)
	section := chart.Section{Title: "The value of every link", Text: fmt.Sprintf(
		"A link's credit is the %s that descend from its commuters' contacts at work, as a mean of %s transmission trees with all links open. "+
			"Its value is that, less what the same chains would give if those commuters stayed home.", s.Screen.Counted, text.Count(float64(s.Screen.Trees)))}
	if len(network.Edges) > 0 {
		section.Blocks = append(section.Blocks, chart.Figure{Title: "The most valuable links", File: "values", Chart: network,
			Caption: fmt.Sprintf("The %s of the highest value, drawn by that value. Arrows point from home to work in the busier direction.%s",
				text.Plural(len(network.Edges), "link"), s.atHeadline())})
	}
	table := chart.Table{Title: "Candidates by value", Header: []string{"Candidate", "Lost trips a day", "Credit", "Value", "In the best"},
		Caption: "The table links in the folder has all " + text.Plural(s.Screen.Candidates, "candidate") + "."}
	for _, l := range links {
		state := "open"
		if l.closed {
			state = "closed"
		}
		table.Rows = append(table.Rows, []string{l.name, text.Count(l.lostTrips), text.Number(l.credit), l.value.Spell(text.Number), state})
	}
	section.Blocks = append(section.Blocks, table)
	return section, err
}
