package run

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pendolo/pendolo/internal/command/contacts"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
)

const (
	campaignRuns = 12
	campaignDays = 41
)

// loadCampaign reads the test scenario that has ages, doses and outcomes, with some keys replaced.
func loadCampaign(changes string) (*scenario.Scenario, error) {
	tree := testenv.Must(yamlfile.Read("testdata/campaign.yaml"))
	for _, entry := range testenv.Must(yamlfile.Parse("testdata/changes.yaml", []byte("{"+changes+"}"))).Entries {
		tree = tree.With(entry.Key, entry.Value)
	}
	return scenario.Load(tree, scenario.Options{})
}

func runCampaign(t *testing.T, changes string, format results.Format) (string, *Summary) {
	return run(t, testenv.Must(Prepare(testenv.Must(loadCampaign(changes)))), format)
}

// seriesKey names one series of the table trajectories.
type seriesKey struct {
	run                 int
	place, age, measure string
}

func readPaths(t *testing.T, dir string) map[seriesKey][]float64 {
	paths := map[seriesKey][]float64{}
	eachRow(t, dir, "trajectories", campaignRuns*3*4*campaignDays, func(_ int, r *results.Reader) {
		for _, measure := range r.Header[5:] {
			key := seriesKey{r.Int("run"), r.Text("place"), r.Text("age"), measure}
			paths[key] = append(paths[key], r.Float(measure))
		}
	})
	return paths
}

// expectedFigures works out the test scenario's outcomes from its trajectories and from the numbers in its files.
func expectedFigures(paths map[seriesKey][]float64, run int, place, age string) map[string]float64 {
	of := func(measure string) []float64 { return paths[seriesKey{run, place, age, measure}] }
	daysAbove := func(series []float64, level float64) float64 {
		return float64(floats.Count(func(x float64) bool { return x > level }, series))
	}
	people := 0.0
	for _, compartment := range strings.Fields("S V I H R D") {
		people += of(compartment)[0]
	}
	figures := map[string]float64{
		"deaths":    floats.Sum(of("new_D")),
		"beds":      floats.Max(of("H")),
		"beds_day":  float64(floats.MaxIdx(of("H"))),
		"full":      daysAbove(of("H"), map[string]float64{"total": 45, "North": 30, "South": 15}[place]),
		"busy":      daysAbove(floats.AddTo(make([]float64, campaignDays), of("I"), of("H")), people/20),
		"old_north": math.NaN(),
	}
	if place != "South" && (age == "all" || age == "65+") {
		figures["old_north"] = paths[seriesKey{run, "North", "65+", "R"}][campaignDays-1] / 6
	}
	return figures
}

func TestOutcomesFollowFromTheTrajectories(t *testing.T) {
	dir, summary := runCampaign(t, "", results.Parquet)
	paths := readPaths(t, dir)
	eachRow(t, dir, "runs", campaignRuns, func(i int, r *results.Reader) {
		for name, want := range expectedFigures(paths, 1+i, "total", "all") {
			near(t, r, name, want, 1e-9)
		}
	})
	check := func(r *results.Reader, age string) {
		samples := map[string][]float64{}
		for run := range campaignRuns {
			for name, value := range expectedFigures(paths, 1+run, r.Text("place"), age) {
				samples[name] = append(samples[name], value)
			}
		}
		for name, values := range samples {
			slices.Sort(values)
			centre := stat.Mean(values, nil)
			if strings.HasPrefix(name, "beds") {
				centre = quantile(values, 0.5)
			}
			near(t, r, name, centre, 1e-3)
			near(t, r, name+"_low", quantile(values, 0.025), 1e-3)
			near(t, r, name+"_high", quantile(values, 0.975), 1e-3)
		}
		passing := floats.Count(func(days float64) bool { return days > 0 }, samples["full"])
		near(t, r, "full_chance", float64(passing)/campaignRuns, 1e-9)
	}
	eachRow(t, dir, "groups", 3, func(_ int, r *results.Reader) { check(r, "all") })
	eachRow(t, dir, "ages", 3*3, func(_ int, r *results.Reader) { check(r, r.Text("age")) })
	for _, o := range summary.Outcomes {
		if !(o.Value.Estimate > 0) {
			t.Errorf("%s is %g, which tests nothing", o.Name, o.Value.Estimate)
		}
	}
}

func TestAgesAddUpToAll(t *testing.T) {
	dir, summary := runCampaign(t, "", results.CSV)
	paths := readPaths(t, dir)
	for key, all := range paths {
		if key.age != "all" {
			continue
		}
		sum := make([]float64, campaignDays)
		for _, age := range summary.Ages {
			floats.Add(sum, paths[seriesKey{key.run, key.place, age, key.measure}])
		}
		if !slices.Equal(sum, all) {
			t.Fatalf("%v: the ages add up to %v, and not %v", key, sum, all)
		}
	}
	meanOf := func(r *results.Reader, age, measure string) (mean float64) {
		for run := range campaignRuns {
			mean += paths[seriesKey{1 + run, r.Text("place"), age, measure}][r.Int("day")] / campaignRuns
		}
		return mean
	}
	eachRow(t, dir, "summary", 3*4*campaignDays*12, func(_ int, r *results.Reader) {
		near(t, r, "mean", meanOf(r, r.Text("age"), r.Text("measure")), 1e-8)
	})
	// Stages and doses add states to the engine, and must add nothing to the curves.
	eachRow(t, dir, "curves", 3*campaignDays*2, func(_ int, r *results.Reader) {
		measure := map[string]string{"prevalence": "I", "incidence": "new_I"}[r.Text("measure")]
		near(t, r, "mean", meanOf(r, "all", measure), 1e-8)
	})
	for i, age := range summary.ByAge {
		infected := 0.0
		for run := range campaignRuns {
			key := seriesKey{1 + run, "total", age.Age, "S"}
			vaccinated := paths[seriesKey{1 + run, "total", age.Age, "V"}]
			infected += float64(age.Population) - paths[key][campaignDays-1] - vaccinated[campaignDays-1]
		}
		testenv.Near(t, "attack rate at "+age.Age, age.AttackRate.Estimate, infected/campaignRuns/[]float64{1500, 4000, 1200}[i], 1e-9)
	}
	settings := testenv.Must(contacts.Read(dir))
	if len(settings) != 1 || !slices.Equal(settings[0].Matrix[0], []float64{8, 4, 0.5}) {
		t.Errorf("the folder has the contacts %v", settings)
	}
}

func TestEveryDoseIsAccountedFor(t *testing.T) {
	const supply, uptake = 100 * 35, (1200 + 4000) / 2
	dir, summary := runCampaign(t, "", results.CSV)
	paths := readPaths(t, dir)
	wasted := 0.0
	eachRow(t, dir, "runs", campaignRuns, func(i int, r *results.Reader) {
		near(t, r, "doses_given", uptake, 0)
		near(t, r, "doses_left_over", supply-uptake, 0)
		near(t, r, "doses_wasted", uptake-paths[seriesKey{1 + i, "total", "all", "V"}][campaignDays-1], 0)
		wasted += r.Float("doses_wasted") / campaignRuns
	})
	totals := map[string]float64{}
	eachRow(t, dir, "doses", campaignDays*(3+2*3), func(_ int, r *results.Reader) {
		totals[r.Text("age")+" "+r.Text("measure")] += r.Float("mean")
	})
	for key, want := range map[string]float64{"all wasted": wasted, "all left_over": supply - uptake, "0-19 given": 0, "20-64 given": 2000, "65+ given": 600} {
		testenv.Near(t, key, totals[key], want, 1e-6)
	}
	testenv.Near(t, "doses in the summary", summary.Campaigns[0].Given.Estimate, uptake, 0)
	if want := []Event{{"vaccination", 5, 0}, {"commuting", 10, 20}}; !slices.Equal(summary.Timeline, want) {
		t.Errorf("the timeline is %v, want %v", summary.Timeline, want)
	}
}

func TestByNodeEachPlaceHasItsOutcomes(t *testing.T) {
	dir, summary := runCampaign(t, "by: node, trajectories: false", results.CSV)
	deaths := 0.0
	eachRow(t, dir, "places", 5, func(i int, r *results.Reader) {
		deaths += r.Float("deaths")
		near(t, r, "full_level", []float64{30, 0, 12, 0, 3}[i], 0)
	})
	testenv.Near(t, "deaths in all places", deaths, summary.Outcomes[0].Value.Estimate, 1e-5)
}

func TestBadOutcomesAreRefused(t *testing.T) {
	for outcome, words := range map[string]string{
		"x: new_D":                          "does not say what to take",
		"x: {sum: new_d}":                   "new_D",
		"x: {sum: D, peak: D}":              "has 2 of the keys",
		"x: {peak: [I, prevalence]}":        "twice",
		"x: {days: H}":                      "none is given",
		"x: {peak: H, above: 3}":            "no meaning with peak",
		"x: {days: H, above: bed}":          `"beds"`,
		"x: {days: H, above: province}":     `has "North" for`,
		"x: {days: H, above: -1}":           "0 or more",
		"x: {last: H, per: 0}":              "per 0 residents",
		"x: {last: H, ages: 30-40}":         "30-40",
		"x: {last: H, place: Alba}":         "a part of the province North",
		"x: {last: H, places: }":            "no value",
		"peak: {peak: H}":                   "share a column",
		"x: {peak: H}, x_day: {last: H}":    "share a column",
		"x_low: {last: H}, x: {last: H}":    "share a column",
		`"=cmd()": {last: H}`:               "cannot be called",
		"x: {last: H, abov: 3, per: 10000}": "above",
	} {
		_, err := loadCampaign(fmt.Sprintf("outcomes: {%s}", outcome))
		refused(t, err, words)
	}
}
