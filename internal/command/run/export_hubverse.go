package run

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/hubverse"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
	"github.com/pendolo/pendolo/internal/text"
)

// Hub says what a forecasting hub asks for. Every field may be left empty.
type Hub struct {
	// Without the request's Tasks, horizons count from its Round or else the ensemble's start, and its Targets may have
	// any name.
	hubverse.Request
	// Levels and Weekly stand in for the Tasks. Weekly counts horizons in weeks, over which entries are summed.
	Levels []float64
	Weekly bool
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
	if format == results.Gzip {
		return export, fault.New("hubs take no gzipped CSV", "use `format` csv or parquet", fault.Option("format"))
	}
	if _, err := hub.File(""); err != nil {
		return export, err
	}
	if hub.Tasks != "" {
		return submitToHub(dir, hub.Request, format)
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
		name, err := hub.File(text.ISODate(f.origin))
		export = exportTable(dir, name, format, rows, rowBytes, header, f.write)
		return err
	})
	return export, err
}

func (p *plan) newForecast(hub Hub) (*forecast, error) {
	f := &forecast{period: 1, levels: slices.Compact(slices.Sorted(slices.Values(hub.Levels)))}
	if hub.Weekly {
		f.period = 7
	}
	if len(f.levels) == 0 {
		f.levels = calibrate.ForecastLevels()
	}
	if slices.ContainsFunc(f.levels, func(level float64) bool { return !(level >= 0 && level <= 1) }) {
		return nil, fault.New("`quantiles` has a level outside 0 to 1", "give probabilities, as in 0.05,0.5,0.95", fault.Option("quantiles"))
	}
	if p.Start == "" && hub.Round == "" {
		return nil, fault.New("hubs need dates, and the scenario has no start", "give the date of day 0 with `origin`", fault.Option("origin"))
	}
	var err error
	if f.origin, err = time.Parse(time.DateOnly, cmp.Or(hub.Round, p.Start)); err != nil {
		return nil, fault.New(fmt.Sprintf("`origin` is %q", hub.Round), "write a date such as 2020-03-07", fault.Option("origin"))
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
	return f.eachPeriod(ctx, s, func(t target, group, ahead int, values []int64) error {
		f.writeQuantiles(table, t.name, s.Groups[group].Name, ahead, values)
		return table.Err()
	})
}

// eachPeriod visits each target in each group, for each period after the first day. ahead is the days from that day to
// the period's end, and values has that of each realization, sorted.
func (f *forecast) eachPeriod(ctx context.Context, s *ensemble, visit func(t target, group, ahead int, values []int64) error) error {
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
				if ahead%f.period != 0 {
					continue
				}
				slices.Sort(sum)
				if err := visit(t, group, ahead, sum); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// writeQuantiles follows R's default definition (type 7), as the summary does.
func (f *forecast) writeQuantiles(table *results.Table, target, location string, ahead int, values []int64) {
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
