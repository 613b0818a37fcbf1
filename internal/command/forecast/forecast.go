// Package forecast is the command forecast: from a case file to quantiles of the next weeks, with their record.
//
// [Run] makes one forecast for each origin. For each it takes a snapshot of the file as it stood then (snapshot.go), of
// the measures that measures.go finds. counts.go sums days into weeks, revisions.go completes a last week that is
// usually revised, and notes.go says what was done about faults in the data. The filter is [calibrate.Forecast], with
// the settings of settings.go. Package weekly scores the forecasts and writes their tables, and hub.go a submission.
package forecast

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/hubverse"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// MaxWeeks is the furthest that a forecast reaches.
	MaxWeeks = 26
	// recordOrigins is the number of earlier weeks from which a forecast is repeated, to give its record.
	recordOrigins = 8
	// maxOrigins limits a backtest.
	maxOrigins = 1000
)

// The tables of the record, which a backtest does not need.
const (
	RecordTable       = "record"
	recordScoresTable = "record-scores"
)

// Request says what to forecast, and where to write it.
type Request struct {
	Path string
	File series.Options
	// Query's AsOf and To set the origin. Rows after them only score the forecast.
	Query series.Query
	// Each forecasts each of the query's places, or of the file's, in place of their sum.
	Each  bool
	Weeks int
	// Backtest, unless zero, is the first of the weekly dates on which to forecast again.
	Backtest time.Time
	// Preset is one of [Presets].
	Preset string
	// Model has the keys model, parameters and population of a scenario, as far as the user gives them.
	Model *yamlfile.Node
	// Reporting is the share of the infections that the file counts.
	Reporting float64
	Hub       hubverse.Request
	Out       results.Options
}

// job is a request in progress.
type job struct {
	Request
	settings
	file *series.File
	hub  *hubverse.Hub
	// weekEnd, unless nil, is the day on which weeks must end.
	weekEnd *time.Weekday
	// firstReports has, by date, the last week of each series as it was known then.
	firstReports map[time.Time]firstReport
}

// issue is the forecasts that were made on one date.
type issue struct {
	*snapshot
	problem   calibrate.ForecastProblem
	forecasts [][]calibrate.WeeklyForecast
}

// Run forecasts, and writes the tables.
func Run(ctx context.Context, request Request, console command.Console) (command.Result, error) {
	j, err := newJob(request)
	if err != nil {
		return command.Result{}, err
	}
	manifest := results.Manifest{Command: "forecast", Inputs: results.Inputs(slices.Concat(j.file.Paths, j.modelPaths, []string{j.Hub.Tasks})...)}
	if err := results.Check(j.Out, manifest); err != nil {
		return command.Result{}, err
	}
	latest, err := j.forecastOn(j.Query.AsOf)
	if err != nil {
		return command.Result{}, err
	}
	submission, err := j.submission(latest)
	if err != nil {
		return command.Result{}, err
	}
	o, err := j.newOutput(latest, submission)
	if err != nil {
		return command.Result{}, err
	}
	if err := j.forecastEarlier(ctx, o, console); err != nil {
		return command.Result{}, err
	}
	o.summary.Warnings = append([]string{}, console.Warn(slices.Concat(j.warnings, o.warnings)...)...)
	manifest.Notes = o.summary.Warnings
	folder, err := results.Create(j.Out, manifest)
	if err != nil {
		return command.Result{}, err
	}
	if err = o.write(folder); err == nil {
		err = folder.Finish(o.summary)
	}
	return command.Result{Dir: folder.Dir, Summary: o.summary}, errors.Join(err, folder.Close())
}

func newJob(request Request) (j *job, err error) {
	j = &job{Request: request, firstReports: map[time.Time]firstReport{}}
	if j.Weeks < 1 || j.Weeks > MaxWeeks {
		return nil, fault.New(fmt.Sprintf("`weeks` is %d", j.Weeks), fmt.Sprintf("give 1 to %d", MaxWeeks), fault.Option("weeks"))
	}
	if j.settings, err = readSettings(request); err != nil {
		return nil, err
	}
	if j.Hub.Tasks != "" {
		if j.hub, err = hubverse.Read(j.Hub.Tasks); err != nil {
			return nil, err
		}
		j.weekEnd = new(time.Weekday)
		if *j.weekEnd, err = j.hub.WeekEnd(); err != nil {
			return nil, err
		}
	}
	j.file, err = series.Open(j.Path, j.File)
	return j, err
}

// forecastOn forecasts from what was known on a date, or from all the file if that is zero.
func (j *job) forecastOn(date time.Time) (*issue, error) {
	s, err := j.snapshotOn(date, j.Query.To)
	if err != nil {
		return nil, err
	}
	i := &issue{snapshot: s, problem: calibrate.ForecastProblem{ForecastSettings: j.ForecastSettings, Weeks: j.Weeks, Levels: calibrate.ForecastLevels()}}
	for m, measure := range s.measures {
		var places [][]float64
		for p := range s.places {
			note := s.noter(m, p)
			weeks := s.counts[m][p].cleanWeeks(s.origin, note)
			if p < s.wanted {
				j.completeLastWeek(s, m, p, weeks, note)
			}
			places = append(places, weeks)
			i.problem.Screened = i.problem.Screened || s.counts[m][p].period == 1
		}
		i.problem.Counts = append(i.problem.Counts, places)
		i.problem.Delays = append(i.problem.Delays, measure.delay)
	}
	for p := range s.wanted {
		i.problem.Places = append(i.problem.Places, p)
	}
	if i.problem.Susceptible, err = j.susceptible(s); err != nil {
		return nil, err
	}
	i.forecasts, err = calibrate.Forecast(i.problem)
	return i, err
}

// forecastEarlier adds the forecasts of the backtest, or else those of the record.
func (j *job) forecastEarlier(ctx context.Context, o *output, console command.Console) error {
	today := o.latest.date
	first := cmp.Or(j.Backtest, today.AddDate(0, 0, -weekly.Days*recordOrigins))
	if first.After(today) {
		return fault.New(fmt.Sprintf("`backtest` starts on %s, after the last data, of %s", text.ISODate(first), text.ISODate(today)), "give an earlier date", fault.Option("backtest"))
	}
	// Origins before the file are passed over in whole weeks, so the others stay where they are.
	if start, _ := j.file.Span(); first.Before(start) {
		first = first.AddDate(0, 0, text.DaysBetween(first, start)/weekly.Days*weekly.Days)
	}
	origins := (text.DaysBetween(first, today) + weekly.Days - 1) / weekly.Days
	if origins > maxOrigins {
		return fault.New(fmt.Sprintf("the backtest has %d origins, past the limit of %d", origins, maxOrigins), "give `backtest` a later date", fault.Option("backtest"))
	}
	bar := console.Progress("forecasting", origins)
	defer bar.Close()
	var previous time.Time
	var skipped []error
	for week := range origins {
		if err := ctx.Err(); err != nil {
			return err
		}
		date := first.AddDate(0, 0, weekly.Days*week)
		switch earlier, err := j.forecastOn(date); {
		case fault.Is(err):
			skipped = append(skipped, fmt.Errorf("%s: %w", text.ISODate(date), err))
		case err != nil:
			return err
		case earlier.origin.After(previous) && earlier.origin.Before(o.latest.origin):
			previous = earlier.origin
			o.addEarlier(earlier)
		}
		bar.Add(1)
	}
	if skipped != nil && !j.Backtest.IsZero() {
		o.warnings = append(o.warnings, series.LeftOut(text.Plural(len(skipped), "date")+" of the backtest, the last being", skipped[len(skipped)-1]))
	}
	return nil
}
