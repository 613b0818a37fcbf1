package runpage

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command/run/trees"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// drawnSeedings is the most routes on the map of who seeded whom.
	drawnSeedings = 150
	// namedSources is the number of an area's sources that its row names.
	namedSources = 3
	// drawnShare is the share of a distribution that its chart covers, since its tail is long and thin.
	drawnShare = 0.999
)

// source is where some of an area's cases came from: a row of seeding.csv or sources.csv.
type source struct {
	area, from string
	share      float64
}

// readSources returns the rows of one level, each area's in order of falling share.
func readSources(dir, table, level, column string) (sources []source, err error) {
	err = results.ReadTable(dir, table, func(r *results.Reader) bool {
		if r.Text("level") == level {
			sources = append(sources, source{r.Text("place"), r.Text("source"), r.Float(column)})
		}
		return true
	})
	return sources, err
}

// transmission returns the section on the transmission trees, which is empty without them.
func (s *ensemble) transmission(dir string) (chart.Section, error) {
	if s.Trees == nil {
		return chart.Section{}, nil
	}
	section := chart.Section{Title: "Who infected whom", Text: strings.Join(s.Trees.Sentences(), " ")}
	for _, blocks := range []func(string) ([]chart.Block, error){s.seedingMap, s.imports, s.courses} {
		more, err := blocks(dir)
		if err != nil {
			return section, err
		}
		section.Blocks = append(section.Blocks, more...)
	}
	return section, nil
}

func (s *ensemble) seedingMap(dir string) ([]chart.Block, error) {
	routes, err := readSources(dir, "seeding", trees.NodeLevel, "probability")
	routes = slices.DeleteFunc(routes, func(r source) bool { return r.from == "" })
	if err != nil || len(routes) == 0 {
		return nil, err
	}
	network := chart.Network{Unit: "in 100 realizations"}
	index := map[string]int{}
	for i, p := range s.places {
		index[p.id] = i
		network.Nodes = append(network.Nodes, chart.Node{ID: p.id, Name: p.name, Lat: p.lat, Lon: p.lon, Located: !math.IsNaN(p.lat)})
	}
	slices.SortStableFunc(routes, func(a, b source) int { return cmp.Compare(b.share, a.share) })
	routes = routes[:min(drawnSeedings, len(routes))]
	for _, r := range routes {
		network.Edges = append(network.Edges, chart.Edge{From: index[r.from], To: index[r.area], Weight: 100 * r.share})
	}
	// The biggest nodes are named, and a reader needs both the hubs and the cities.
	network = network.Linked()
	var mostRoutes, mostPeople float64
	for _, node := range network.Nodes {
		mostRoutes = max(mostRoutes, node.Size)
		mostPeople = max(mostPeople, s.places[index[node.ID]].population)
	}
	for i, node := range network.Nodes {
		network.Nodes[i].Size = max(node.Size/mostRoutes, s.places[index[node.ID]].population/mostPeople)
	}
	caption := fmt.Sprintf("An arrow leads to a place from the home of whoever infected its first case, and widens with the probability of that. "+
		"These are the %s; seeding.csv has all.", text.Plural(len(routes), "likeliest route"))
	return []chart.Block{chart.Figure{Title: "Which place seeded which", File: "seeding", Caption: caption, Chart: network}}, nil
}

// mainSources words the first few sources of each area, other than itself.
func mainSources(sources []source, name func(string) string) map[string]string {
	named := map[string][]string{}
	for _, r := range sources {
		if r.from != r.area && len(named[r.area]) < namedSources {
			named[r.area] = append(named[r.area], cmp.Or(name(r.from), "introduced")+" "+text.Percent(r.share))
		}
	}
	words := map[string]string{}
	for area, list := range named {
		words[area] = strings.Join(list, ", ")
	}
	return words
}

// areaNamer returns the function that names an area of the trees' tables, in which places go by their ids.
func (s *ensemble) areaNamer() func(string) string {
	names := map[string]string{}
	if s.Trees.Level == trees.NodeLevel {
		for _, p := range s.places {
			names[p.id] = p.name
		}
	}
	return func(area string) string { return cmp.Or(names[area], area) }
}

func (s *ensemble) imports(dir string) ([]chart.Block, error) {
	type row struct {
		area       string
		infections float64
		imported   stats.Interval
	}
	var rows []row
	errImports := results.ReadTable(dir, "imports", func(r *results.Reader) bool {
		if infections := r.Float("infections"); infections > 0 {
			rows = append(rows, row{r.Text("place"), infections, stats.Interval{Estimate: r.Float("imported_share"), Low: r.Float("low"), High: r.Float("high")}})
		}
		return true
	})
	sources, errSources := readSources(dir, "sources", s.Trees.Level, "share")
	seeders, errSeeders := readSources(dir, "seeding", s.Trees.Level, "probability")
	if err := cmp.Or(errImports, errSources, errSeeders); err != nil || !(s.Trees.Imported.Estimate > 0) {
		return nil, err
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(b.infections, a.infections) })
	area := s.Trees.Area()
	name := s.areaNamer()
	from := mainSources(sources, name)
	first := mainSources(seeders, name)
	table := chart.Table{Title: "Where the infections came from", Header: []string{"Residents of", "Infections", "Imported", "Mainly from", "First case from"},
		Caption: "Infections are the mean of a realization. The sources of imports are shares of all those infections, and the sources of the first case are probabilities."}
	bars := chart.Bars{X: chart.Axis{Label: "Share of infections imported", Percent: true}, Series: make([]chart.Series, 1)}
	for i, r := range rows {
		table.Rows = append(table.Rows, []string{name(r.area), text.Number(r.infections), r.imported.Spell(text.Percent), from[r.area], first[r.area]})
		if i < maxArrivalRows {
			shares := &bars.Series[0]
			bars.Labels = append(bars.Labels, name(r.area))
			shares.Y = append(shares.Y, r.imported.Estimate)
			shares.Low = append(shares.Low, r.imported.Low)
			shares.High = append(shares.High, r.imported.High)
		}
	}
	caption := fmt.Sprintf("The share of the residents' infections whose infector lives in another %s, with its 95%% confidence interval. Those with the most infections come first.", area)
	return []chart.Block{chart.Figure{Title: "Imported infections by " + area, File: "imports", Caption: caption, Chart: bars}, table}, nil
}

// readDistribution returns a table of shares as columns, without the end of its tail.
func readDistribution(dir, table, column string) (chart.Series, error) {
	series := chart.Series{Style: chart.Columns}
	covered := 0.0
	err := results.ReadTable(dir, table, func(r *results.Reader) bool {
		series.X = append(series.X, r.Float(column))
		series.Y = append(series.Y, r.Float("share"))
		covered += r.Float("share")
		return covered < drawnShare
	})
	return series, err
}

func (s *ensemble) courses(dir string) ([]chart.Block, error) {
	course := s.Trees.Course
	if course == nil || course.GenerationTime == nil {
		return nil, nil
	}
	lags, errLags := readDistribution(dir, "generation-times", "days")
	offspring, errOffspring := readDistribution(dir, "offspring", "offspring")
	var byDay chart.Series
	errDays := results.ReadTable(dir, "cohorts", func(r *results.Reader) bool {
		byDay.X = append(byDay.X, r.Float("day"))
		byDay.Y = append(byDay.Y, r.Float("offspring"))
		return true
	})
	distribution := func(x, y string, series chart.Series, mean float64) chart.XY {
		return chart.XY{X: chart.Axis{Label: x}, Y: chart.Axis{Label: y, Percent: true}, Series: []chart.Series{series}, Marks: []chart.Mark{{At: mean, Label: "mean"}}}
	}
	whose := fmt.Sprintf("Of the cases infected by day %d.", course.LastDay)
	spread := ""
	if course.Dispersion != nil {
		spread = fmt.Sprintf(" A negative binomial of the same variance has k = %s.", text.Significant(*course.Dispersion, 2))
	}
	reproduction := chart.XY{X: chart.DayAxis(s.start), Y: chart.Axis{Label: "Mean offspring"}, Series: []chart.Series{byDay}, Levels: []chart.Mark{{At: 1}}}
	if course.LastDay < s.Days {
		reproduction.Spans = []chart.Span{{From: float64(course.LastDay), To: float64(s.Days), Label: "more may follow"}}
	}
	return []chart.Block{
		chart.Figure{Title: "Generation time", File: "generation-time", Half: true, Caption: whose,
			Chart: distribution("Days from a case's infection to those that it causes", "Share of infections", lags, *course.GenerationTime)},
		chart.Figure{Title: "Offspring", File: "offspring", Half: true, Caption: whose + spread,
			Chart: distribution("People infected by a case", "Share of cases", offspring, course.Offspring)},
		chart.Figure{Title: "Offspring by day of infection", Chart: reproduction,
			Caption: "The case reproduction number. In the shaded part it is too low, because the last day cuts off the course of recent cases."},
	}, cmp.Or(errLags, errOffspring, errDays)
}
