package cases

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/deterministic"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// CurveOptions are the settings of the command cases. Population, Infections and R0 are zero where unknown.
type CurveOptions struct {
	// Window is the odd number of days in the moving mean. For weekly counts it is rounded up to an odd number of weeks.
	Window                     int
	Population, Infections, R0 float64
	// By, unless empty, is a column of places or strata by which the cases are given too.
	By string
}

// Curves are the descriptive figures of a series. Those that the file or the options cannot give are nil.
// Totals and ratios are those of the last day, counted from the start of the file.
type Curves struct {
	Source
	// Cases are those between From and To, after corrections.
	Cases      float64  `json:"cases"`
	TotalCases *float64 `json:"total_cases,omitempty"`
	Deaths     *float64 `json:"deaths,omitempty"`
	Recovered  *float64 `json:"recovered,omitempty"`
	Active     *float64 `json:"active,omitempty"`

	Window     int   `json:"window"`
	Peak       *Peak `json:"peak,omitempty"`
	MeanPeak   *Peak `json:"mean_peak,omitempty"`
	ActivePeak *Peak `json:"active_peak,omitempty"`
	DeathsPeak *Peak `json:"deaths_peak,omitempty"`

	DeathsPerCase      *float64 `json:"deaths_per_case,omitempty"`
	DeathsPerRecovery  *float64 `json:"deaths_per_recovery,omitempty"`
	DeathsPerResident  *float64 `json:"deaths_per_resident,omitempty"`
	DeathsPerInfection *float64 `json:"deaths_per_infection,omitempty"`
	CasesPerResident   *float64 `json:"cases_per_resident,omitempty"`
	ActivePerResident  *float64 `json:"active_per_resident,omitempty"`
	HerdImmunity       *float64 `json:"herd_immunity,omitempty"`

	// Level is the column that splits the cases into Groups, if any does.
	Level  string  `json:"level,omitempty"`
	Groups []Group `json:"groups,omitempty"`

	series  *series.Series
	names   []string
	columns map[string][]float64
}

// Peak is the first day with a curve's highest value.
type Peak struct {
	Date  string  `json:"date"`
	Value float64 `json:"value"`
}

func (CurveOptions) command() string { return "cases" }

// analyse gives the curves and figures of a series.
func (options CurveOptions) analyse(series *series.Series) (Summary, error) {
	if options.Window < 1 || options.Window%2 == 0 {
		return nil, fault.New(fmt.Sprintf("a centred mean cannot have %d days", options.Window), "give `window` an odd number, such as 7", fault.Option("window"))
	}
	for _, value := range []float64{options.Population, options.Infections, options.R0} {
		if !(value >= 0 && value <= 1e15) {
			return nil, fault.New(fmt.Sprintf("`population`, `infections` and `r0` cannot be %g", value), "give a number above 0",
				fault.Option("population"), fault.Option("infections"), fault.Option("r0"))
		}
	}
	series, column, err := reportedCases(series)
	if err != nil {
		return nil, err
	}
	window := oddPeriodsIn(options.Window, series.Period)
	c := &Curves{Source: newSource(series, column), Window: window * series.Period, series: series, columns: map[string][]float64{}}
	daily, err := c.daily(series, column)
	if err != nil {
		return nil, err
	}
	c.Cases = floats.Sum(daily)
	c.add("cases", daily)
	c.add("cases_mean", movingMean(daily, window))
	c.addExtras(window)
	c.summarize(options)
	if options.By == "" || options.By == text.Total {
		return c, nil
	}
	return c, c.split(options.By, window)
}

func (c *Curves) add(name string, values []float64) {
	c.names = append(c.names, name)
	c.columns[name] = values
}

// addExtras adds the curves that the file has besides the cases.
func (c *Curves) addExtras(window int) {
	file := c.series.File()
	// Other columns than the file's own cases would give ratios that do not mean what their names say.
	if !c.series.HoldsCases() {
		c.addExtra("total_cases", c.Column, (*series.Series).Totals)
		return
	}
	c.addExtra("total_cases", cmp.Or(file.Column(series.TotalCases), c.Column), (*series.Series).Totals)
	c.addExtra("active", file.ActiveColumn(), (*series.Series).Values)
	c.addExtra("total_recovered", file.Column(series.Recovered), (*series.Series).Totals)
	c.addExtra("total_deaths", file.Column(series.Deaths), (*series.Series).Totals)
	c.addExtra("deaths", file.Column(series.Deaths), c.daily)
	if deaths := c.columns["deaths"]; deaths != nil {
		c.add("deaths_mean", movingMean(deaths, window))
	}
}

// addExtra adds a curve if the file has its column. A missing count costs only its date, and any other flaw
// only that curve.
func (c *Curves) addExtra(name, column string, read func(*series.Series, string) ([]float64, error)) {
	if column == "" {
		return
	}
	withGaps := c.series.KeepingMissing()
	values, err := read(withGaps, column)
	if err == nil && !slices.ContainsFunc(values, text.Finite) {
		// Nothing is left, and the strict reading tells why.
		values, err = read(c.series, column)
	}
	if err != nil {
		c.warn(series.LeftOut(name, err))
		return
	}
	if column != c.Column {
		c.warn(withGaps.Doubts(column)...)
	}
	c.add(name, values)
}

// movingMean is centred, and NaN where the window does not fit.
func movingMean(daily []float64, window int) []float64 {
	means := make([]float64, len(daily))
	reach := window / 2
	for day := range means {
		means[day] = math.NaN()
		if day >= reach && day+reach < len(daily) {
			means[day] = floats.Sum(daily[day-reach:day+reach+1]) / float64(window)
		}
	}
	return means
}

func (c *Curves) summarize(options CurveOptions) {
	last := func(name string) float64 {
		if values := c.columns[name]; values != nil {
			return values[len(values)-1]
		}
		return math.NaN()
	}
	total := last("total_cases")
	deaths := last("total_deaths")
	recovered := last("total_recovered")
	active := last("active")
	c.TotalCases = optional(total)
	c.Deaths = optional(deaths)
	c.Recovered = optional(recovered)
	c.Active = optional(active)
	c.Peak = c.peak("cases")
	c.MeanPeak = c.peak("cases_mean")
	c.ActivePeak = c.peak("active")
	c.DeathsPeak = c.peak("deaths")
	c.DeathsPerCase = optional(deaths / total)
	c.DeathsPerRecovery = optional(deaths / recovered)
	c.DeathsPerResident = optional(deaths / options.Population)
	c.DeathsPerInfection = optional(deaths / options.Infections)
	c.CasesPerResident = optional(total / options.Population)
	c.ActivePerResident = optional(active / options.Population)
	if options.R0 > 0 {
		c.HerdImmunity = new(deterministic.HerdImmunity(options.R0))
	}
	if options.Infections > 0 && c.Deaths == nil {
		c.doubt("`infections` is not used, since the series has no deaths", "", fault.Option("infections"))
	}
	if options.Infections > 0 && options.Infections < total || options.Population > 0 && options.Population < total {
		c.doubt(fmt.Sprintf("there are %s cases, which is more than `infections` or `population`", text.Count(total)), "",
			fault.Option("infections"), fault.Option("population"))
	}
}

func (c *Curves) peak(name string) *Peak { return c.peakOf(c.columns[name]) }

func (c *Curves) peakOf(values []float64) (peak *Peak) {
	for day, value := range values {
		if value > 0 && (peak == nil || value > peak.Value) {
			peak = &Peak{text.ISODate(c.series.Date(day)), value}
		}
	}
	return peak
}

// write adds the tables to a folder.
func (c *Curves) write(folder *results.Folder) error {
	if c.Groups != nil {
		if err := c.writeGroups(folder); err != nil {
			return err
		}
	}
	return folder.WriteTable("cases", append([]string{"date"}, c.names...), func(t *results.Table) error {
		for day := range c.series.Len() {
			t.Date(c.series.Date(day))
			for _, name := range c.names {
				t.Float(c.columns[name][day])
			}
			t.EndRow()
		}
		return nil
	})
}

// MeanName is "7-day mean" or the like. It is empty for the mean of one week, which is that week's count.
func (c *Curves) MeanName() string {
	switch {
	case !c.Weekly:
		return fmt.Sprintf("%d-day mean", c.Window)
	case c.Window > series.Week:
		return fmt.Sprintf("%d-week mean", c.Window/series.Week)
	}
	return ""
}

// Figures returns the headline figures that exist, each as a name and a value.
func (c *Curves) Figures() [][]string {
	rows := [][]string{{"Cases on these days", text.Count(c.Cases)}}
	peak := func(name string, p *Peak) {
		if p != nil {
			rows = append(rows, []string{name, text.Number(p.Value) + " on " + p.Date})
		}
	}
	figure := func(name string, value *float64, format func(float64) string) {
		if value != nil {
			rows = append(rows, []string{name, format(*value)})
		}
	}
	per100k := func(share float64) string { return text.Number(1e5 * share) }
	peak("Most cases in a "+c.Period(), c.Peak)
	if c.MeanName() != "" {
		peak("Highest "+c.MeanName(), c.MeanPeak)
	}
	peak("Most active cases", c.ActivePeak)
	peak("Most deaths in a "+c.Period(), c.DeathsPeak)
	figure("Cases by "+c.To, c.TotalCases, text.Count)
	figure("Active then", c.Active, text.Count)
	figure("Recovered by then", c.Recovered, text.Count)
	figure("Dead by then", c.Deaths, text.Count)
	figure("Deaths per case", c.DeathsPerCase, text.Percent)
	figure("Deaths per recovery", c.DeathsPerRecovery, text.Percent)
	figure("Deaths per infection", c.DeathsPerInfection, text.Percent)
	figure("Cases per 100,000 residents", c.CasesPerResident, per100k)
	figure("Active per 100,000 residents", c.ActivePerResident, per100k)
	figure("Deaths per 100,000 residents", c.DeathsPerResident, per100k)
	figure("Herd-immunity threshold", c.HerdImmunity, text.Percent)
	return rows
}

// Print writes the summary for a terminal.
func (c *Curves) Print(w io.Writer) {
	figures := c.Figures()
	for _, group := range c.Groups {
		figures = append(figures, []string{"Cases of " + group.Place, text.Count(group.Cases)})
	}
	c.print(w, figures)
}
