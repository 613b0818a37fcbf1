package run

import (
	"context"
	"fmt"
	"math"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// Summary holds the headline results. It is printed under --json, and kept as the manifest's details.
type Summary struct {
	Setup
	Runs int `json:"runs"`
	// Outbreaks counts the realizations that did not die out, and OutbreakChance is their share, with
	// Wilson's 95% interval.
	Outbreaks      int   `json:"outbreaks"`
	OutbreakChance Range `json:"outbreak_chance"`
	// PeakDay, Peak and AttackRate are medians with the central 95%: of the outbreaks, or of all
	// realizations if there is none.
	PeakDay    Range `json:"peak_day"`
	Peak       Range `json:"peak"`
	AttackRate Range `json:"attack_rate"`
	// Rising counts the outbreaks whose highest day is the last one, so that their peak may be still to come.
	Rising   int       `json:"rising"`
	Arrivals []Arrival `json:"arrivals"`
	// MapRuns is the number of realizations in map.csv, or zero if there is no map.
	MapRuns int `json:"map_runs"`
	// Warnings concern what happened in the realizations.
	Warnings []string `json:"warnings,omitempty"`
}

// Range is a figure with its 95% interval.
type Range struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// Arrival says in which share of the realizations the epidemic reaches a place, and when.
type Arrival struct {
	Place   string  `json:"place"`
	Reached float64 `json:"reached"`
	Day     Range   `json:"day"`
}

// middle returns the median and the central 95% of some values, which it reorders, or NaN for none.
func middle(values []int64) Range {
	if len(values) == 0 {
		return Range{math.NaN(), math.NaN(), math.NaN()}
	}
	q := stochastic.Describe(values).Quantiles
	return Range{results.Round(q[2], 3), results.Round(q[0], 3), results.Round(q[4], 3)}
}

// per turns people into shares of a population. Nobody is infected in an empty place.
func (r Range) per(population int64) Range {
	share := func(people float64) float64 { return results.Round(people/float64(max(population, 1)), 12) }
	return Range{share(r.Value), share(r.Low), share(r.High)}
}

// wilson returns a share with its 95% score interval.
func wilson(successes, trials int) Range {
	const z = 1.959963984540054
	k, n := float64(successes), float64(trials)
	centre := (k + z*z/2) / (n + z*z)
	half := z * math.Sqrt(k*(n-k)/n+z*z/4) / (n + z*z)
	return Range{results.Round(k/n, 9), results.Round(max(centre-half, 0), 9), results.Round(min(centre+half, 1), 9)}
}

// writeRuns writes the table runs, and sums it up.
func (t *tabulator) writeRuns(ctx context.Context) error {
	header := append([]string{"run", "peak_day", "peak", "final_size", "extinct"}, t.Drawn...)
	describe := func(_ int, heads columns) {
		t.warnings = warningsOf(heads)
		t.summary.describe(heads)
	}
	return t.scan.series(ctx, 1, headFields+len(t.Drawn), func(b *block) error {
		if err := b.eachRow(ctx, describe); err != nil {
			return err
		}
		return t.folder.WriteTable("runs", header, func(table *results.Table) error {
			return t.speller(table).write(ctx, t.runs, func(rows *results.Rows, run int) {
				head := b.row(run, 0)
				for _, value := range [...]int64{int64(run + 1), head[headPeakDay], head[headPeak], head[headFinalSize]} {
					rows.Int(value)
				}
				rows.Bool(head[headExtinct] != 0)
				for _, bits := range head[headFields:] {
					rows.Float(math.Float64frombits(uint64(bits)))
				}
			})
		})
	})
}

// describe takes the headline results from the heads of the records.
func (s *Summary) describe(heads columns) {
	s.Outbreaks = s.Runs - heads.countNonzero(headExtinct)
	s.OutbreakChance = wilson(s.Outbreaks, s.Runs)
	ofOutbreaks := func(field int) []int64 {
		values := heads.column(field)[:0]
		for run, value := range heads.column(field) {
			if s.Outbreaks == 0 || heads.column(headExtinct)[run] == 0 {
				values = append(values, value)
			}
		}
		return values
	}
	peakDays := ofOutbreaks(headPeakDay)
	for _, day := range peakDays {
		s.Rising += int(flag(day == int64(s.Days)))
	}
	s.PeakDay, s.Peak, s.AttackRate = middle(peakDays), middle(ofOutbreaks(headPeak)), middle(ofOutbreaks(headFinalSize)).per(s.Population)
}

// warningsOf says where the realizations could not follow the scenario.
func warningsOf(heads columns) []fault.Warning {
	var warnings []fault.Warning
	if n := heads.countNonzero(headCapped); n > 0 {
		cause := fmt.Sprintf("in %d of %d realizations a probability per step came to more than 1, and was taken as 1", n, heads.runs)
		warnings = append(warnings, fault.Warn("", 0, cause, "raise `steps_per_day`", fault.Option("steps_per_day")))
	}
	if n := heads.countNonzero(headNotIntroduced); n > 0 {
		cause := fmt.Sprintf("in %d of %d realizations some cases could not be introduced, as too few susceptible people were left", n, heads.runs)
		warnings = append(warnings, fault.Warn("", 0, cause, ""))
	}
	return warnings
}
