package run

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
	"github.com/pendolo/pendolo/internal/text"
)

// Hub says what a forecasting hub asks for. Every field may be left empty.
type Hub struct {
	// Model is the hub's id of the model, as team-model.
	Model string
	// Origin is the date from which horizons count. The default is the ensemble's start.
	Origin string
	// Targets are measures, each as MEASURE or as NAME=MEASURE.
	Targets []string
	Levels  []float64
	// Weekly counts horizons in weeks, over which entries are summed.
	Weekly bool
}

// hubLevels are the 23 levels that COVID-19 and influenza hubs ask for.
var hubLevels = []float64{
	0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99,
}

// forecast is a checked [Hub].
type forecast struct {
	origin time.Time
	// first is the origin's day, and period the days from one horizon to the next.
	first, period int
	targets       []target
	levels        []float64
}

type target struct {
	name string
	// terms are the measures that add up to it. Entries are summed over a period, and people are not.
	terms   []int
	entries bool
}

// Hubverse prepares a file of quantiles in the hubverse's format for model output.
func Hubverse(dir string, hub Hub, format results.Format) (export Export, err error) {
	model := cmp.Or(hub.Model, "team-pendolo")
	if !regexp.MustCompile(`^\w+-\w+$`).MatchString(model) {
		return export, fault.New(fmt.Sprintf("`model_id` is %q", model), "write TEAM-MODEL, each of letters, digits and underscores", fault.Option("model_id"))
	}
	if format == results.Gzip {
		return export, fault.New("hubs take no gzipped CSV", "use `format` csv or parquet", fault.Option("format"))
	}
	header := []string{"origin_date", "target", "horizon", "location", "target_end_date", "output_type", "output_type_id", "value"}
	err = withEnsemble(dir, func(s *ensemble) error {
		f, err := s.newForecast(hub)
		if err != nil {
			return fault.Locate(err, fault.Position{File: dir})
		}
		rows := int64(len(s.Groups)) * int64((s.Days-f.first)/f.period) * int64(len(f.targets)*len(f.levels))
		// Two dates, the word quantile, three numbers and the commas take about 45 bytes.
		rowBytes := 45 + float64(len(f.targets[0].name)) + s.meanNameBytes()
		export = exportTable(dir, path.Join("model-output", model, text.ISODate(f.origin)+"-"+model), format, rows, rowBytes, header, f.write)
		return nil
	})
	return export, err
}

func (p *plan) newForecast(hub Hub) (*forecast, error) {
	f := &forecast{period: 1, levels: slices.Compact(slices.Sorted(slices.Values(hub.Levels)))}
	if hub.Weekly {
		f.period = 7
	}
	if len(f.levels) == 0 {
		f.levels = hubLevels
	}
	if slices.ContainsFunc(f.levels, func(level float64) bool { return !(level >= 0 && level <= 1) }) {
		return nil, fault.New("`quantiles` has a level outside 0 to 1", "give probabilities, as in 0.05,0.5,0.95", fault.Option("quantiles"))
	}
	if p.Start == "" && hub.Origin == "" {
		return nil, fault.New("hubs need dates, and the scenario has no start", "give the date of day 0 with `origin`", fault.Option("origin"))
	}
	var err error
	if f.origin, err = time.Parse(time.DateOnly, cmp.Or(hub.Origin, p.Start)); err != nil {
		return nil, fault.New(fmt.Sprintf("`origin` is %q", hub.Origin), "write a date such as 2020-03-07", fault.Option("origin"))
	}
	if p.Start != "" {
		f.first = slices.IndexFunc(p.dates, f.origin.Equal)
	}
	if f.first < 0 || f.first+f.period > p.Days {
		return nil, fault.New(fmt.Sprintf("the %d days simulated hold no whole horizon from %s", p.Days, text.ISODate(f.origin)), "choose an `origin` within them, or simulate more days",
			fault.Option("origin"))
	}
	if len(hub.Targets) == 0 {
		hub.Targets = []string{"incidence", "prevalence"}
	}
	for _, option := range hub.Targets {
		t, err := p.newTarget(option)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(f.targets, func(other target) bool { return other.name == t.name }) {
			return nil, fault.New(fmt.Sprintf("two targets are named %q", t.name), "name each once")
		}
		f.targets = append(f.targets, t)
	}
	return f, nil
}

func (p *plan) newTarget(option string) (target, error) {
	name, measureName, named := strings.Cut(option, "=")
	if !named {
		measureName = name
	}
	known := measure.Names(p.Compartments)
	column := slices.Index(known, measureName)
	if column < 0 {
		return target{}, fault.New(fmt.Sprintf("the results have no measure %q", measureName), fault.Suggest(measureName, known))
	}
	t := target{name: cmp.Or(name, measureName), terms: []int{column}}
	if column < len(p.Compartments) {
		return t, nil
	}
	counted := measure.Parse(measureName)
	t.entries = counted.CountsEvents()
	switch counted.Kind {
	case measure.Incidence:
		t.terms = p.Incidence
	case measure.Prevalence:
		t.terms = p.Prevalence
	}
	return t, nil
}

func (f *forecast) write(ctx context.Context, s *ensemble, table *results.Table) error {
	scan, err := newScan(s, slurm.GrantedCPUs())
	if err != nil {
		return err
	}
	// The daily rows come after the head and the outcomes.
	skip := func(*block) error { return nil }
	if err := scan.series(ctx, 1, s.headWidth(), skip); err != nil {
		return err
	}
	if err := scan.series(ctx, s.outcomeRows(), s.outcomeWidth(), skip); err != nil {
		return err
	}
	sums := columns{make([]int64, len(f.targets)*s.runs), s.runs}
	return scan.series(ctx, s.groupRows(), s.width(), func(b *block) error {
		for i := range b.rows {
			group := (b.first + i) / (s.Days + 1)
			ahead := (b.first+i)%(s.Days+1) - f.first
			if ahead <= 0 {
				continue
			}
			for k, t := range f.targets {
				sum := sums.column(k)
				if !t.entries || (ahead-1)%f.period == 0 {
					clear(sum)
				}
				for run := range sum {
					for _, term := range t.terms {
						sum[run] += b.row(run, i)[term]
					}
				}
				if ahead%f.period == 0 {
					f.writeQuantiles(table, t.name, s.Groups[group].Name, ahead, sum)
				}
			}
		}
		return table.Err()
	})
}

// writeQuantiles sorts the values, and follows R's default definition (type 7), as the summary does.
func (f *forecast) writeQuantiles(table *results.Table, target, location string, ahead int, values []int64) {
	slices.Sort(values)
	end := f.origin.AddDate(0, 0, ahead)
	for _, level := range f.levels {
		table.Date(f.origin)
		table.Text(target)
		table.Int(int64(ahead / f.period))
		table.Text(location)
		table.Date(end)
		table.Text("quantile")
		table.Float(level, results.Round(stats.Quantile(values, level), 3))
		table.EndRow()
	}
}
