// Package odpage builds the page of a folder that od import, od summary or od generate wrote: the flow map, the shares
// by purpose and mode, the places, and how the flows were made. It reads the manifest, places.csv and links.csv.
package odpage

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/od"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/odmatrix"
)

// drawing is a folder's tables as its page shows them.
type drawing struct {
	od.Summary
	// nodes have the commuting share as their value.
	nodes         []chart.Node
	distances     []float64
	edges         []chart.Edge
	places, links chart.Table
}

// Page describes the network in the folder of an od command.
func Page(dir string, manifest results.Manifest) (*chart.Page, error) {
	var d drawing
	if err := json.Unmarshal(manifest.Details, &d.Summary); err != nil {
		return nil, err
	}
	if err := d.read(dir); err != nil {
		return nil, err
	}
	page := &chart.Page{
		Title: "Commuting network", Subtitle: text.Plural(d.Places, "place") + ", " + people(d.Commuters) + " " + d.Unit(),
		Answer: []string{strings.Join(d.Sentences(), " ")}, Stats: d.stats(), Credit: d.Credit,
		Sections: []chart.Section{d.flowSection(), d.shareSection(), d.placeSection(), d.originSection()},
	}
	if d.Credit != "" {
		page.Answer[0] += " The flows are modelled."
	}
	if len(d.Busiest) > 0 {
		link := d.Busiest[0]
		page.Answer = append(page.Answer, fmt.Sprintf("The busiest link takes %s people from %s to %s.", people(link.Count), link.OriginName, link.DestinationName))
	}
	if a := d.Account; a != nil && a.Kept != a.Read {
		page.Answer = append(page.Answer, fmt.Sprintf("Of the %s people in the flows tables, %s are kept, and %s matched no place.",
			people(a.Read), percent(a.Kept, a.Read), percent(a.Unmatched, a.Read)))
	}
	if d.Fit != nil {
		page.Answer = append(page.Answer, fmt.Sprintf("On the matrix to which it was fitted, the law puts %s of commuters on the right link.", percent(d.Fit.Overlap, 1)))
	}
	return page, nil
}

func (d *drawing) read(dir string) error {
	index := map[string]int{}
	d.places.Title = "All places, the largest first"
	d.places.Header = []string{"Place", "Id", "Residents", "Outbound", "Inbound", "Commuting share", "Component", "Effective distance"}
	err := results.ReadTable(dir, "places", func(r *results.Reader) bool {
		node := chart.Node{ID: r.Text("id"), Name: r.Text("name"), Lat: r.Float("lat"), Lon: r.Float("lon"), Size: r.Float("population"), Value: r.Float("commuting_share")}
		outbound := r.Float("outbound")
		inbound := r.Float("inbound")
		distance := r.Float("effective_distance")
		d.places.Rows = append(d.places.Rows, []string{
			node.Name, r.Text("id"), people(node.Size), people(outbound), people(inbound), text.Percent(node.Value), r.Text("component"), text.Number(distance),
		})
		node.Located = !math.IsNaN(node.Lat)
		if d.Population == nil {
			node.Size = outbound + inbound
		}
		index[r.Text("id")] = len(d.nodes)
		d.nodes = append(d.nodes, node)
		d.distances = append(d.distances, distance)
		return true
	})
	if err != nil {
		return err
	}
	slices.SortStableFunc(d.places.Rows, func(a, b []string) int { return cmp.Compare(d.nodes[index[b[1]]].Size, d.nodes[index[a[1]]].Size) })
	d.links.Title = "Busiest links"
	d.links.Header = []string{"Home → workplace", "Commuters", "km"}
	if d.MeanKm == 0 {
		d.links.Header = d.links.Header[:2]
	}
	return results.ReadTable(dir, "links", func(r *results.Reader) bool {
		d.edges = append(d.edges, chart.Edge{From: index[r.Text("origin")], To: index[r.Text("destination")], Weight: r.Float("count")})
		row := []string{r.Text("origin_name") + " → " + r.Text("destination_name"), people(r.Float("count")), text.Number(r.Float("km"))}
		d.links.Rows = append(d.links.Rows, row[:len(d.links.Header)])
		return true
	})
}

func (d *drawing) stats() []chart.Stat {
	stats := []chart.Stat{{Label: "Places", Value: people(d.Places)}, {Label: "Commuters", Value: people(d.Commuters)}, {Label: "Links", Value: people(d.Links)}}
	if d.Population != nil {
		stats[0].Note = people(*d.Population) + " residents"
		stats[1].Note = percent(float64(d.Commuters), *d.Population) + " of residents"
	}
	if d.Modelled {
		stats[2].Note = "modelled"
	}
	if d.MeanKm > 0 {
		stats = append(stats, chart.Stat{Label: "Mean distance", Value: text.Number(d.MeanKm) + " km", Note: "in a straight line"})
	}
	return stats
}

func (d *drawing) flowSection() chart.Section {
	if len(d.edges) == 0 {
		return chart.Section{}
	}
	plot := chart.Network{Nodes: d.nodes, Edges: d.edges, Unit: d.Unit()}
	title := "Flow map"
	if !chart.Mappable(d.nodes) {
		plot = busiestPart(plot)
		title = "The largest flows"
	}
	drawn := 0.0
	for _, edge := range plot.Edges {
		drawn += edge.Weight
	}
	caption := "Each line is a link, as wide as it is busy."
	if len(plot.Edges) < d.Links {
		caption = fmt.Sprintf("The %s busiest links, which carry %s of the commuters.", people(len(plot.Edges)), percent(drawn, float64(d.Commuters)))
	}
	return chart.Section{Title: "Flows", Blocks: []chart.Block{chart.Figure{Title: title, Caption: caption, File: "flows", Chart: plot}, d.links}}
}

// busiestPart keeps the first links, for as long as their places can be told apart on a circle.
func busiestPart(all chart.Network) chart.Network {
	const most = 24
	part := chart.Network{Unit: all.Unit}
	index := map[int]int{}
	for _, edge := range all.Edges {
		if len(all.Nodes) > most && len(part.Nodes) > most-2 {
			break
		}
		for _, end := range []*int{&edge.From, &edge.To} {
			if _, known := index[*end]; !known {
				index[*end] = len(part.Nodes)
				part.Nodes = append(part.Nodes, all.Nodes[*end])
			}
			*end = index[*end]
		}
		part.Edges = append(part.Edges, edge)
	}
	return part
}

func (d *drawing) shareSection() chart.Section {
	var blocks []chart.Block
	add := func(by string, shares []odmatrix.Share) {
		bars := chart.Bars{X: chart.Axis{Label: "Share of the people kept", Percent: true}, Series: make([]chart.Series, 1)}
		total := od.PeopleIn(shares)
		for _, share := range shares[:min(len(shares), od.MostCategories)] {
			bars.Labels = append(bars.Labels, od.Category(share))
			bars.Series[0].Y = append(bars.Series[0].Y, share.People/total)
		}
		if len(shares) > 0 {
			blocks = append(blocks, chart.Figure{Title: "By " + by, File: "by-" + by, Half: true, Chart: bars})
		}
	}
	add("purpose", d.ByPurpose)
	add("mode", d.ByMode)
	if blocks == nil {
		return chart.Section{}
	}
	explanation := "These shares include the people who travel within their own place."
	if rows := d.ModesByPurpose(); rows != nil {
		blocks = append(blocks, chart.Table{Title: rows[0][0], Header: append([]string{"Mode"}, rows[0][1:]...), Rows: rows[1:]})
	}
	return chart.Section{Title: "Purposes and modes", Text: explanation, Blocks: blocks}
}

func (d *drawing) placeSection() chart.Section {
	section := chart.Section{Title: "Places"}
	shares := chart.Series{Style: chart.Points}
	for _, node := range d.nodes {
		shares.X = append(shares.X, node.Size)
		shares.Y = append(shares.Y, node.Value)
	}
	if d.Population != nil && d.Links > 0 {
		section.Blocks = append(section.Blocks, chart.Figure{
			Title: "Commuting share by size of place", Caption: "The part of each place's residents who spend the day in another.", Half: true,
			Chart: chart.XY{X: chart.Axis{Label: "Residents", Log: true}, Y: chart.Axis{Label: "Commuting share", Percent: true}, Series: []chart.Series{shares}},
		})
	}
	if reached := slices.DeleteFunc(slices.Clone(d.distances), func(x float64) bool { return !(x > 0) }); len(reached) > 0 {
		section.Blocks = append(section.Blocks, chart.Figure{
			Title: "Effective distance from " + strings.Join(d.From, ", "), Half: true,
			Caption: "The shortest path when a link counts 1 − log of its share of its home's commuters. An epidemic tends to arrive in this order.",
			Chart:   chart.Histogram{X: chart.Axis{Label: "Effective distance"}, Y: "Places", Values: reached},
		})
	}
	section.Blocks = append(section.Blocks, d.places)
	return section
}

func (d *drawing) originSection() chart.Section {
	unmatched := od.Listing{{"Unmatched label", "people", "hint"}}
	if d.Account != nil {
		for _, label := range d.Account.Labels {
			unmatched = append(unmatched, []string{label.Label, people(label.People), label.Hint})
		}
	}
	return chart.Section{Title: "How the flows were made", Blocks: tables(d.AccountListing(), unmatched, d.CoefficientListing(), d.FitListing())}
}

func people[N int | float64](n N) string { return text.Count(float64(n)) }

func percent(part, whole float64) string { return text.Percent(part / whole) }

func tables(listings ...od.Listing) (blocks []chart.Block) {
	for _, rows := range listings {
		if len(rows) > 1 {
			blocks = append(blocks, chart.Table{Header: rows[0], Rows: rows[1:]})
		}
	}
	return blocks
}
