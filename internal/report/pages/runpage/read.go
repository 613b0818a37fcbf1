package runpage

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// The measures of the table curves, in the order in which they are read.
const (
	incidenceBand = iota
	prevalenceBand
)

var curveNames = []string{measure.Measure{Kind: measure.Incidence}.String(), measure.Measure{Kind: measure.Prevalence}.String()}

// band is one measure of one place, day by day.
type band struct {
	mean []float64
	// series has the median and the quantiles round it.
	series chart.Series
}

// placeBands holds the bands of a place, in the order in which their measures were asked for.
type placeBands struct {
	place string
	bands []band
}

// bandTable has the total, and then each group.
type bandTable []placeBands

// readBands reads some measures of the first so many places.
func readBands(dir, name string, measures []string, mostPlaces int) (table bandTable, err error) {
	level := ""
	err = results.ReadTable(dir, name, func(r *results.Reader) bool {
		i := slices.Index(measures, r.Text("measure"))
		if i < 0 {
			return true
		}
		place := r.Text("place")
		if table == nil || place != table[len(table)-1].place || r.Text("level") != level {
			if len(table) == mostPlaces {
				return false
			}
			table = append(table, placeBands{place, make([]band, len(measures))})
			level = r.Text("level")
		}
		b := &table[len(table)-1].bands[i]
		s := &b.series
		b.mean = append(b.mean, r.Float("mean"))
		s.Y = append(s.Y, r.Float("q500"))
		s.Low = append(s.Low, r.Float("q025"))
		s.High = append(s.High, r.Float("q975"))
		s.InnerLow = append(s.InnerLow, r.Float("q250"))
		s.InnerHigh = append(s.InnerHigh, r.Float("q750"))
		return true
	})
	return table, err
}

// covers reports whether every band has every day.
func (t bandTable) covers(days int) bool {
	return len(t) > 0 && !slices.ContainsFunc(t, func(p placeBands) bool {
		return slices.ContainsFunc(p.bands, func(b band) bool { return len(b.mean) != days+1 })
	})
}

// place is a row of the table places or groups.
type place struct {
	id, name, group                       string
	population, lat, lon, distance        float64
	reached                               float64
	arrivalDay, peakDay, peak, attackRate stats.Interval
}

func readOutcomes(r *results.Reader, id, name string) place {
	figure := func(column string) stats.Interval {
		return stats.Interval{Estimate: r.Float(column), Low: r.Float(column + "_low"), High: r.Float(column + "_high")}
	}
	return place{
		id: id, name: name, population: r.Float("population"), reached: r.Float("reached"),
		arrivalDay: figure("arrival_day"), peakDay: figure("peak_day"), peak: figure("peak"), attackRate: figure("attack_rate"),
	}
}

func readPlaces(dir string) (places []place, err error) {
	err = results.ReadTable(dir, "places", func(r *results.Reader) bool {
		p := readOutcomes(r, r.Text("id"), r.Text("name"))
		p.group = r.Text("group")
		p.lat = r.Float("lat")
		p.lon = r.Float("lon")
		p.distance = r.Float("effective_distance")
		places = append(places, p)
		return true
	})
	return places, err
}

func readGroups(dir string) (groups []place, err error) {
	err = results.ReadTable(dir, "groups", func(r *results.Reader) bool {
		if r.Text("level") != text.Total {
			groups = append(groups, readOutcomes(r, r.Text("place"), r.Text("place")))
		}
		return true
	})
	return groups, err
}

type realization struct {
	peakDay, peak, finalSize float64
	extinct                  bool
}

func readRuns(dir string) (runs []realization, err error) {
	err = results.ReadTable(dir, "runs", func(r *results.Reader) bool {
		runs = append(runs, realization{r.Float("peak_day"), r.Float("peak"), r.Float("final_size"), strings.EqualFold(r.Text("extinct"), "true")})
		return true
	})
	return runs, err
}

// frames holds the mean number of infected residents on some days, by the place's id.
type frames struct {
	days     []int
	infected map[string][]float64
}

func readFrames(dir string) (f frames, err error) {
	f.infected = map[string][]float64{}
	err = results.ReadTable(dir, "map", func(r *results.Reader) bool {
		for _, column := range r.Header[1+len(f.days):] {
			day, err := strconv.Atoi(strings.TrimPrefix(column, "day_"))
			if err != nil {
				return false // and the table is found to lack rows
			}
			f.days = append(f.days, day)
		}
		f.infected[r.Text("id")] = r.Floats(1)
		return true
	})
	return f, err
}
