package runpage_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/cli"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/runpage"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	oneTown = "--model sir --population 2000 --set beta=0.5 --set gamma=0.25 --introduce I=1 "
	towns   = "../../../../examples/towns/towns.yaml --runs 30 "
)

// run returns the folder of an ensemble.
func run(t *testing.T, arguments string) string {
	t.Helper()
	var stderr bytes.Buffer
	dir := t.TempDir()
	if cli.Run(append([]string{"run", "--no-report", "--out", dir}, strings.Fields(arguments)...), io.Discard, &stderr) != 0 {
		t.Fatal(stderr.String())
	}
	return dir
}

func build(dir string) (*chart.Page, error) {
	m, err := results.ReadFinished(dir)
	if err != nil {
		return nil, err
	}
	return runpage.Page(dir, m)
}

// describe returns a folder's page, and its figures and tables by title.
func describe(t *testing.T, dir string) (*chart.Page, map[string]chart.Block) {
	t.Helper()
	page, err := build(dir)
	testenv.NoError(t, err)
	blocks := map[string]chart.Block{}
	for _, section := range page.Sections {
		for _, block := range section.Blocks {
			switch b := block.(type) {
			case chart.Figure:
				blocks[b.Title] = b
			case chart.Table:
				blocks[b.Title] = b
			case chart.SpreadMap:
				blocks[b.Title] = b
			}
		}
	}
	return page, blocks
}

func each(t *testing.T, dir, table string, row func(*results.Reader)) {
	t.Helper()
	testenv.NoError(t, results.ReadTable(dir, table, func(r *results.Reader) bool { row(r); return true }))
}

func TestThePageFitsTheStudy(t *testing.T) {
	for _, c := range []struct {
		arguments, says string
		has, lacks      []string
	}{
		{oneTown + "--runs 50", "dies out in the other", []string{"New infections", "Final size of those that died out", "Monte Carlo error"}, []string{"Order of arrival", ""}},
		{oneTown + "--runs 1", "In the one realization", []string{"People in each compartment"}, []string{"Monte Carlo error"}},
		{oneTown + "--runs 20 --set beta=0", "dies out without an outbreak in all 20", []string{"Final size"}, []string{"Final size of those that died out"}},
		{oneTown + "--runs 20 --introduce I=30 --days 5", "still growing on day 5", []string{"Final size"}, nil},
		{towns, "By province, it spreads first to Valley", []string{"Order of arrival by province", "Arrival against effective distance", "People in I by province", ""}, []string{"Map of the epidemic"}},
		{towns + "--by node", "all 6 places", []string{"Order of arrival", "Compartments by place"}, nil},
		{towns + "--by total --format parquet", "all 6 places", []string{"Order of arrival"}, []string{"People in I by province"}},
		{"--runs 2 --days 5", "modelled from populations", []string{"Map of the epidemic", "New infections by province"}, nil},
	} {
		page, blocks := describe(t, run(t, c.arguments))
		if words := strings.Join(slices.Concat(page.Answer, page.Warnings), " "); !strings.Contains(words, c.says) {
			t.Errorf("%s: the page says %q, want %q", c.arguments, words, c.says)
		}
		for _, title := range slices.Concat(c.has, c.lacks) {
			if has := blocks[title] != nil; has != slices.Contains(c.has, title) {
				t.Errorf("%s: has %q: %v", c.arguments, title, has)
			}
		}
	}
}

func TestMonteCarloErrorIsThatOfTheOutbreaks(t *testing.T) {
	dir := run(t, oneTown+"--runs 400")
	var n, sum, squares float64
	each(t, dir, "runs", func(r *results.Reader) {
		if peak := r.Float("peak"); r.Text("extinct") == "false" {
			n++
			sum += peak
			squares += peak * peak
		}
	})
	mean := sum / n
	standardError := math.Sqrt((squares - n*mean*mean) / (n - 1) / n)
	page, blocks := describe(t, dir)
	if got, want := page.Stats[0].Value, text.Percent(1-n/400); got != want {
		t.Errorf("the chance of dying out is %s, want %s", got, want)
	}
	row := blocks["Monte Carlo error"].(chart.Table).Rows[2]
	if want := []string{"Mean peak of an outbreak", fmt.Sprintf("%.2f", mean), text.Number(standardError)}; !slices.Equal(row[:3], want) {
		t.Errorf("got %q, want %q", row, want)
	}
	// Student's t with about 200 degrees of freedom has its 97.5% point at 1.972.
	settling := blocks["How the mean peak settles"].(chart.Figure).Chart.(chart.XY).Series[0]
	if last := len(settling.Y) - 1; settling.X[last] != n || !testenv.Within((settling.High[last]-mean)/standardError, 1.972, 0.003) {
		t.Errorf("the running mean ends at %v with %v to %v", settling.X[last], settling.Low[last], settling.High[last])
	}
}

func TestEachProvinceHasItsOwnBand(t *testing.T) {
	dir := run(t, towns)
	_, blocks := describe(t, dir)
	population := map[string]float64{"Coast": 138000, "Valley": 54000, "Hills": 7500}
	panels := blocks["New infections by province"].(chart.Figure).Chart.(chart.Multiples).Panels
	checked := 0
	each(t, dir, "summary", func(r *results.Reader) {
		i := slices.IndexFunc(panels, func(p chart.Panel) bool { return p.Title == r.Text("place") })
		if i < 0 || r.Text("measure") != "new_E" || r.Int("day") == 0 {
			return
		}
		s := panels[i].Chart.(chart.XY).Series[0]
		for column, drawn := range map[string][]float64{"q025": s.Low, "q250": s.InnerLow, "q500": s.Y, "q750": s.InnerHigh, "q975": s.High} {
			if want := r.Float(column) / population[panels[i].Title] * 1e5; !testenv.Within(drawn[r.Int("day")], want, 1e-6) {
				t.Fatalf("%s, day %d, %s: drawn %v, want %v", panels[i].Title, r.Int("day"), column, drawn[r.Int("day")], want)
			}
			checked++
		}
	})
	if checked != 3*240*5 {
		t.Errorf("checked %d values", checked)
	}
}

func TestRarelyReachedPlacesComeLast(t *testing.T) {
	dir := run(t, "--runs 10 --days 20")
	_, blocks := describe(t, dir)
	likely := map[string]bool{}
	each(t, dir, "places", func(r *results.Reader) {
		if r.Float("reached") >= 0.5 {
			likely[r.Text("id")] = true
		}
	})
	for i, row := range blocks[""].(chart.Table).Rows {
		if likely[row[1]] != (i < len(likely)) {
			t.Fatalf("row %d is %q, and %d places are likely to be reached", i, row, len(likely))
		}
	}
}

func TestATableThatLostRowsIsRefused(t *testing.T) {
	dir := run(t, towns)
	for _, name := range []string{"summary", "curves", "places", "groups", "runs"} {
		path := filepath.Join(dir, name+".csv")
		whole, err := os.ReadFile(path)
		testenv.NoError(t, err)
		for _, content := range [][]byte{whole[:bytes.IndexByte(whole, '\n')+1], whole} {
			testenv.NoError(t, os.WriteFile(path, content, 0o666))
			if _, err := build(dir); fault.Is(err) != (len(content) < len(whole)) {
				t.Errorf("%s with %d of %d bytes: %v", name, len(content), len(whole), err)
			}
		}
	}
}

// save writes a scenario, and returns its path.
func save(t *testing.T, scenario string) string {
	path := filepath.Join(t.TempDir(), "scenario.yaml")
	testenv.NoError(t, os.WriteFile(path, []byte(scenario), 0o666))
	return path
}

func TestASumOfCompartmentsIsDrawnAndEmptyOnesAreNot(t *testing.T) {
	dir := run(t, save(t, "{model: hospital, population: 20000, initial: {I: 200}, days: 30, runs: 4, outcomes: {beds: {peak: [H, ICU]}}}"))
	_, blocks := describe(t, dir)
	want := 0.0
	each(t, dir, "summary", func(r *results.Reader) {
		if name := r.Text("measure"); r.Int("day") == 30 && (name == "H" || name == "ICU") {
			want += r.Float("mean")
		}
	})
	if got := blocks["People in H + ICU"].(chart.Figure).Chart.(chart.XY).Series[0].Y[30]; got != want || want == 0 {
		t.Errorf("the curve ends at %v, and the table at %v", got, want)
	}
	figure := blocks["People in each compartment"].(chart.Figure)
	drawn := slices.ContainsFunc(figure.Chart.(chart.Multiples).Panels, func(p chart.Panel) bool { return p.Title == "V" })
	if drawn || !strings.Contains(figure.Caption, "Empty throughout: V, ") {
		t.Errorf("V is drawn: %v, under %q", drawn, figure.Caption)
	}
}

// A fit draws more values than there are realizations, which leaves no partial correlation.
func TestManyDrawnValuesAreNamedByParameterAndRankedByTheirOwnCorrelation(t *testing.T) {
	var periods []string
	for day := 20; day < 40; day++ {
		periods = append(periods, fmt.Sprintf("{from: %d, until: %d, low: 0.4, high: 0.41}", day, day+1))
	}
	draw := "{beta: [" + strings.Join(periods, ", ") + "], gamma: [0.05, 0.3]}"
	page, blocks := describe(t, run(t, save(t, "{model: sir, population: 20000, initial: {I: 200}, days: 40, runs: 15, draw: "+draw+"}")))
	if words := strings.Join(page.Answer, " "); !strings.Contains(words, "its own beta (20 values), gamma,") {
		t.Errorf("the page says %q", words)
	}
	panels := blocks["People infected at the peak"].(chart.Figure).Chart.(chart.Multiples).Panels
	if last := panels[len(panels)-1].Title; !strings.HasPrefix(last, "gamma: rank correlation -") {
		t.Errorf("the last panel is %q", last)
	}
}
