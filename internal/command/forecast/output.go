package forecast

import (
	"slices"
	"time"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/command/forecast/weekly"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/hubverse"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

// staleDays is the longest that counts are expected to lag behind the date of a forecast.
const staleDays = 2 * weekly.Days

// output gathers the forecasts of all origins, by series.
type output struct {
	latest     *issue
	submission *hubverse.Submission
	// known are the counts as of the latest forecast, and final those of the whole file.
	known, final map[key]counts
	// keys are in the order of the tables. earlier has the forecasts before the latest.
	keys    []key
	earlier map[key][]weekly.Forecast

	summary  *Summary
	warnings []fault.Warning
}

func (j *job) newOutput(latest *issue, submission *hubverse.Submission) (*output, error) {
	o := &output{latest: latest, submission: submission, known: latest.byKey(), earlier: map[key][]weekly.Forecast{}}
	o.summary = &Summary{
		Origin: text.ISODate(latest.origin), Weeks: j.Weeks, Backtest: !j.Backtest.IsZero(), Preset: j.Preset, Model: j.modelName,
		Population: j.population, Credit: j.file.Credit(), Record: []weekly.Score{}, Scores: []weekly.Score{},
	}
	if generation, err := calibrate.GenerationTimeFromWeights(j.Generation); err == nil {
		o.summary.GenerationTime, _ = generation.Moments()
	}
	for p := range latest.wanted {
		for m, measure := range latest.measures {
			if measure.hidden || latest.counts[m][p].values == nil {
				continue
			}
			o.keys = append(o.keys, latest.key(m, p))
			latest.noteWeeks(m, p)
			if latest.forecasts[m][p].Quantiles != nil {
				o.summary.Series = append(o.summary.Series, latest.outlook(m, p))
			}
		}
	}
	if o.summary.Series == nil {
		return nil, fault.At(j.Path, 0, "none of the five weeks up to "+o.summary.Origin+" has enough counts to forecast from",
			"give `fill_missing` if a date without a count had no cases", fault.Option("fill_missing"))
	}
	warnings, notes := latest.explain()
	o.warnings = slices.Concat(latest.warnings, warnings)
	if j.file.Vintages() != nil && j.firstReportOn(latest.date.AddDate(0, 0, -weekly.Days)).end.Equal(latest.origin) {
		o.warnings = append(o.warnings, fault.Warn(j.Path, 0, "the latest vintage brings no new week, so horizon 1 is the week that it lacks",
			"raise `weeks` by 1 to look as far ahead as usual", fault.Option("weeks")))
	}
	if asOf := j.Query.AsOf; !asOf.IsZero() && j.Query.To.IsZero() && text.DaysBetween(latest.origin, asOf) > staleDays {
		o.warnings = append(o.warnings, fault.Warn(j.Path, 0, "the forecast starts after "+o.summary.Origin+", since nothing later is known by "+text.ISODate(asOf), ""))
	}
	o.summary.Notes = notes
	o.final = o.known
	if !j.Query.AsOf.IsZero() || !j.Query.To.IsZero() {
		if whole, err := j.snapshotOn(time.Time{}, time.Time{}); err == nil {
			o.final = whole.byKey()
		} else {
			o.warnings = append(o.warnings, series.LeftOut("the scores against later rows", err))
		}
	}
	if submission != nil {
		o.warnings = append(o.warnings, submission.Warnings...)
		o.summary.Submission = results.CSV.File(submission.File)
	}
	return o, nil
}

// each returns the forecasts that an issue has.
func (i *issue) each() map[key]weekly.Forecast {
	all := map[key]weekly.Forecast{}
	for m, places := range i.forecasts {
		for p, f := range places {
			if f.Quantiles != nil && !i.measures[m].hidden {
				all[i.key(m, p)] = weekly.Forecast{Origin: i.origin, Quantiles: f.Quantiles, Past: i.counts[m][p].past(i.origin)}
			}
		}
	}
	return all
}

func (o *output) addEarlier(i *issue) {
	for name, f := range i.each() {
		o.earlier[name] = append(o.earlier[name], f)
	}
}

// series returns some forecasts of each series, with their outcomes in the given counts.
func (o *output) series(truth map[key]counts, forecasts func(key) []weekly.Forecast) (all []weekly.Series) {
	end := o.latest.origin.AddDate(0, 0, weekly.Days*o.summary.Weeks)
	for _, name := range o.keys {
		s := weekly.Series{Place: name.place, Measure: name.measure, Observed: truth[name].past(end), Forecasts: slices.Clone(forecasts(name))}
		s.Start = end.AddDate(0, 0, weekly.Days*(1-len(s.Observed)))
		for i, f := range s.Forecasts {
			s.Forecasts[i].Outcomes = truth[name].weeks(f.End(len(f.Quantiles)), len(f.Quantiles))
		}
		all = append(all, s)
	}
	return all
}

// write writes the tables, and adds their scores to the summary.
func (o *output) write(folder *results.Folder) error {
	latest := o.latest.each()
	scores, err := weekly.Write(folder, o.series(o.final, func(name key) (published []weekly.Forecast) {
		if o.summary.Backtest {
			published = slices.Clip(o.earlier[name])
		}
		if f, made := latest[name]; made {
			published = append(published, f)
		}
		return published
	}))
	if err != nil {
		return err
	}
	o.summary.Scores = append(o.summary.Scores, scores...)
	if !o.summary.Backtest {
		// The record is scored on what was known at the origin, since it is part of the forecast.
		record := o.series(o.known, func(name key) []weekly.Forecast { return o.earlier[name] })
		if scores, err = weekly.WriteAs(folder, RecordTable, recordScoresTable, record); err != nil {
			return err
		}
	}
	o.summary.Record = append(o.summary.Record, scores...)
	if err := o.latest.writeAdjustments(folder); err != nil || o.submission == nil {
		return err
	}
	return folder.WriteTable(o.submission.File, o.submission.Header(), func(t *results.Table) error {
		o.submission.Write(t)
		return nil
	})
}
