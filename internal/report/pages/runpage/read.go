package runpage

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// The measures of the table curves.
var (
	incidence  = measure.Measure{Kind: measure.Incidence}.String()
	prevalence = measure.Measure{Kind: measure.Prevalence}.String()
	curveNames = []string{incidence, prevalence}
)

// band is one measure of one place, day by day.
type band struct {
	mean []float64
	// series has the median and the quantiles round it.
	series chart.Series
}

// placeBands holds the bands of a place or of an age group, by their measure.
type placeBands struct {
	place string
	bands map[string]*band
}

// bandTable has the total and then each group, or else each age group of the total.
type bandTable []placeBands

// add takes in the next day of a measure. It starts a new entry if asked to.
func (t *bandTable) add(r *results.Reader, name string, isNew bool) {
	if isNew {
		*t = append(*t, placeBands{name, map[string]*band{}})
	}
	bands := (*t)[len(*t)-1].bands
	b := bands[r.Text("measure")]
	if b == nil {
		b = &band{}
		bands[r.Text("measure")] = b
	}
	s := &b.series
	b.mean = append(b.mean, r.Float("mean"))
	s.Y = append(s.Y, r.Float("q500"))
	s.Low = append(s.Low, r.Float("q025"))
	s.High = append(s.High, r.Float("q975"))
	s.InnerLow = append(s.InnerLow, r.Float("q250"))
	s.InnerHigh = append(s.InnerHigh, r.Float("q750"))
}

// readBands reads some measures of the first so many places and, if asked, of the total's age groups. Those come after
// all places, and before the ages of any other.
func readBands(dir, name string, measures []string, mostPlaces int, withAges bool) (places, ages bandTable, err error) {
	level := ""
	err = results.ReadTable(dir, name, func(r *results.Reader) bool {
		if !slices.Contains(measures, r.Text("measure")) {
			return true
		}
		if r.Has("age") && r.Text("age") != measure.AllAgesLabel {
			if !withAges || r.Text("level") != text.Total {
				return false
			}
			ages.add(r, r.Text("age"), ages == nil || r.Text("age") != ages[len(ages)-1].place)
			return true
		}
		place := r.Text("place")
		isNew := places == nil || place != places[len(places)-1].place || r.Text("level") != level
		if isNew && len(places) == mostPlaces {
			return withAges
		}
		level = r.Text("level")
		places.add(r, place, isNew)
		return true
	})
	return places, ages, err
}

// find returns the bands of a group, or nil.
func (t bandTable) find(group string) map[string]*band {
	if i := slices.IndexFunc(t[1:], func(p placeBands) bool { return p.place == group }); i >= 0 {
		return t[1+i].bands
	}
	return nil
}

// covers reports whether every entry has every day of some measures.
func (t bandTable) covers(measures []string, days int) bool {
	return len(t) > 0 && !slices.ContainsFunc(t, func(p placeBands) bool {
		return slices.ContainsFunc(measures, func(name string) bool { return p.bands[name] == nil || len(p.bands[name].mean) != days+1 })
	})
}

// place is a row of the table places or groups.
type place struct {
	id, name, group                       string
	population, lat, lon, distance        float64
	reached                               float64
	arrivalDay, peakDay, peak, attackRate stats.Interval
	// outcomes are those that the scenario asks for, where the table has them.
	outcomes []run.OutcomeSummary
}

func (s *ensemble) readPlace(r *results.Reader, id, name string) place {
	figure := func(column string) stats.Interval {
		return stats.Interval{Estimate: r.Float(column), Low: r.Float(column + "_low"), High: r.Float(column + "_high")}
	}
	p := place{
		id: id, name: name, population: r.Float("population"), reached: r.Float("reached"),
		arrivalDay: figure("arrival_day"), peakDay: figure("peak_day"), peak: figure("peak"), attackRate: figure("attack_rate"),
	}
	for _, o := range s.Outcomes {
		if r.Has(o.Name) {
			p.outcomes = append(p.outcomes, run.ReadOutcome(r, o.Outcome))
		}
	}
	return p
}

func (s *ensemble) readPlaces(dir string) (places []place, err error) {
	err = results.ReadTable(dir, "places", func(r *results.Reader) bool {
		p := s.readPlace(r, r.Text("id"), r.Text("name"))
		p.group = r.Text("group")
		p.lat = r.Float("lat")
		p.lon = r.Float("lon")
		p.distance = r.Float("effective_distance")
		places = append(places, p)
		return true
	})
	return places, err
}

func (s *ensemble) readGroups(dir string) (groups []place, err error) {
	err = results.ReadTable(dir, "groups", func(r *results.Reader) bool {
		if r.Text("level") != text.Total {
			groups = append(groups, s.readPlace(r, r.Text("place"), r.Text("place")))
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
