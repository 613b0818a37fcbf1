package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pendolo/pendolo/examples"
	"github.com/pendolo/pendolo/internal/command/fit"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/stochastic"
)

// These benchmarks fit generated epidemics, whose true values are known. The reports are generated here, and not by
// Pendolo's observation model: each infection that is reported draws its own time of day and its own delay.

// reporting is how generated infections become weekly reports.
type reporting struct {
	share, delayMean, delaySD, dispersion float64
	// first is the day on which the first week ends.
	first int
}

// weeklyCases returns a table of each group's reports of the entries into E.
func (r reporting) weeklyCases(s *scenario.Scenario, epidemic *stochastic.Realization, source *rand.Rand) string {
	newE := slices.Index(stochastic.Measures(s.Model), "new_E")
	shape := r.delayMean * r.delayMean / (r.delaySD * r.delaySD)
	delay := distuv.Gamma{Alpha: shape, Beta: shape / r.delayMean, Src: source}
	var table strings.Builder
	table.WriteString("date,province,cases\n")
	for group, name := range s.GroupNames {
		due := map[int]float64{}
		for day := range s.Days + 1 {
			for range epidemic.Row(1+group, day)[newE] {
				due[day+int(source.Float64()+delay.Rand())] += r.share
			}
		}
		for end := r.first; end <= s.Days; end += 7 {
			mean := 1e-9
			for day := end - 6; day <= end; day++ {
				mean += due[day]
			}
			mean *= distuv.Gamma{Alpha: 1 / r.dispersion, Beta: 1 / r.dispersion, Src: source}.Rand()
			fmt.Fprintf(&table, "%s,%s,%.0f\n", text.ISODay(s.Start, end), name, distuv.Poisson{Lambda: mean, Src: source}.Rand())
		}
	}
	return table.String()
}

func loadScenario(path string) (*scenario.Scenario, *stochastic.Runner, error) {
	tree, err := scenario.Read(path)
	if err != nil {
		return nil, nil, err
	}
	s, err := scenario.Load(tree, scenario.Options{})
	if err != nil {
		return nil, nil, err
	}
	engine, err := s.NewEngine()
	if err != nil {
		return nil, nil, err
	}
	return s, engine.NewRunner(), nil
}

// fitPosterior fits a file by a stochastic method into a scratch folder.
func (b *bench) fitPosterior(file, out string, flags ...string) (summary fit.PosteriorSummary, err error) {
	used, err := b.measure(append([]string{b.pendolo, "fit", file, "--out", b.path(out), "--force", "--no-report", "--json"}, flags...)...)
	if err != nil {
		return summary, err
	}
	return summary, json.Unmarshal(used.stdout, &summary)
}

const (
	smallNetwork = `model: seiiar
nodes: small-nodes.csv
flows: small-flows.csv
start: 2020-02-01
parameters: {latent_period: 3, infectious_period: 3.6}
`
	smallPriors = `
  r0: {distribution: lognormal, mean: 1.7, sd: 0.3, walk: {from: 14, every: 14, sd: 0.3, local: 0.15}}
  E(0): {distribution: lognormal, mean: 80, sd: 80}
`
	smallNodes = "id,province,population\na,East,90000\nb,East,30000\nc,North,60000\nd,North,20000\ne,West,40000\nf,West,10000\n"
	smallFlows = "origin,destination,count\nb,a,6000\na,b,2000\nd,c,4000\nf,e,2000\nc,a,1500\ne,a,800\na,c,600\nf,d,300\n"
	smallFit   = `method: ensemble
data: small-cases.csv
observe: {new_E: {column: cases, reporting: 0.3, delay: {distribution: gamma, mean: 6, sd: 3}}}
estimate:`
)

// benchmarkCoverage draws the true values from the priors, so exact 95% intervals would hold them 95% of the time. The fit
// is not told the dispersion.
func benchmarkCoverage(b *bench) error {
	for name, content := range map[string]string{
		"small-nodes.csv": smallNodes, "small-flows.csv": smallFlows,
		"small-truth.yaml": smallNetwork + "days: 84\nstepper: plain\ndraw:" + smallPriors, "small-fit.yaml": smallNetwork + smallFit + smallPriors,
	} {
		if _, err := b.write(name, content); err != nil {
			return err
		}
	}
	s, runner, err := loadScenario(b.path("small-truth.yaml"))
	if err != nil {
		return err
	}
	epidemics := b.size(100, 2)
	var held, unknowns, converged, widths float64
	byName := map[string][2]float64{}
	for run := range epidemics {
		epidemic, err := runner.Run(b.ctx, s.Vary(run), 99, run)
		if err != nil {
			return err
		}
		cases := reporting{0.3, 6, 3, 0.02, 14}.weeklyCases(s, epidemic, rand.New(rand.NewPCG(7, uint64(run))))
		if _, err := b.write("small-cases.csv", cases); err != nil {
			return err
		}
		summary, err := b.fitPosterior(b.path("small-fit.yaml"), "small", "--seed", strconv.Itoa(run))
		if err != nil {
			return err
		}
		if summary.Converged {
			converged++
		}
		for i, truth := range s.Draws(run) {
			m := summary.Parameters[i]
			tally := byName[m.Name]
			if m.Low <= truth && truth <= m.High {
				held++
				tally[0]++
			}
			tally[1]++
			byName[m.Name] = tally
			unknowns++
			widths += math.Log(m.High / m.Low)
		}
	}
	b.note("%d epidemics, of which %.0f fits converged; a typical interval spans a factor of %.2f", epidemics, converged, math.Exp(widths/unknowns))
	b.note("held: %.1f%% of r0, and %.1f%% of E(0)", 100*byName["r0"][0]/byName["r0"][1], 100*byName["E(0)"][0]/byName["E(0)"][1])
	b.judge("true values within their 95% intervals, in %", 100*held/unknowns, "90 to 99", held >= 0.9*unknowns && held <= 0.99*unknowns)
	return nil
}

// benchmarkTwin generates the cases of the example's twin anew, and fits them. --plots keeps the table.
func benchmarkTwin(b *bench) error {
	folder, err := b.example("first-wave")
	if err != nil {
		return err
	}
	s, runner, err := loadScenario(folder + "/twin-truth.yaml")
	if err != nil {
		return err
	}
	epidemic, err := runner.Run(b.ctx, s.Scenario, 99, 0)
	if err != nil {
		return err
	}
	cases := []byte(reporting{0.1, 12, 5, 0.015, 29}.weeklyCases(s, epidemic, rand.New(rand.NewPCG(7, 7))))
	for _, dir := range []string{folder, cmp.Or(b.plots, folder)} {
		if err := os.WriteFile(filepath.Join(dir, "twin-cases.csv"), cases, 0o644); err != nil {
			return err
		}
	}
	var flags []string
	if b.quick {
		flags = []string{"--to", "2020-03-08", "--forecast", "7", "--members", "50"}
	}
	summary, err := b.fitPosterior(folder+"/twin.yaml", "twin", flags...)
	if err != nil {
		return err
	}
	// The steps are weekly, after a first value that holds for three weeks.
	common := slices.DeleteFunc(summary.Parameters, func(m fit.Marginal) bool { return m.Name != "r0" || m.Local || m.Period >= summary.To })
	fortnights := append([][]fit.Marginal{common[:1]}, slices.Collect(slices.Chunk(common[1:], 2))...)
	worst := 0.0
	for i, fortnight := range fortnights {
		found, truth := 1.0, 1.0
		for _, m := range fortnight {
			day := int(text.ParseISODate(m.Period).Sub(s.Start).Hours() / 24)
			found *= math.Pow(m.Estimate, 1/float64(len(fortnight)))
			truth *= math.Pow(valueOn(s.Scenario, "r0", day), 1/float64(len(fortnight)))
		}
		b.note("from %s: r0 is %.3f, and %.3f is found", fortnight[0].Period, truth, found)
		if i+1 < len(fortnights) {
			worst = max(worst, math.Abs(found/truth-1))
		}
	}
	b.atMost("the largest error in a fortnight but the last, in %", 100*worst, 10)
	return b.runBesideFit("twin.yaml", b.path("twin"))
}

// valueOn returns the value that a scenario sets for a parameter on a day.
func valueOn(s *metapop.Scenario, name string, day int) (value float64) {
	for _, setting := range s.Parameters {
		if setting.Name == name && setting.Contains(day) {
			value = setting.Value
		}
	}
	return value
}

// example copies the folder of an example to the scratch folder, and returns its path.
func (b *bench) example(name string) (string, error) {
	if _, err := os.Stat(b.path("examples")); err == nil {
		return b.path("examples/" + name), nil
	}
	return b.path("examples/" + name), os.CopyFS(b.path("examples"), examples.Files)
}
