package run

import (
	"fmt"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/command/run/trees"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/stochastic"
)

// Summary holds the headline results. They are printed as text or JSON, and kept as the manifest's details.
type Summary struct {
	Setup
	Runs int `json:"runs"`
	// Outbreaks counts the realizations that did not die out, and OutbreakChance is their share, with
	// Wilson's 95% interval.
	Outbreaks      int           `json:"outbreaks"`
	OutbreakChance stats.AsValue `json:"outbreak_chance"`
	// PeakDay, Peak and AttackRate are medians with the central 95%: of the outbreaks, or of all
	// realizations if there is none.
	PeakDay    stats.AsValue `json:"peak_day"`
	Peak       stats.AsValue `json:"peak"`
	AttackRate stats.AsValue `json:"attack_rate"`
	// Rising counts the outbreaks whose highest day is the last one, so that their peak may be still to come.
	Rising   int       `json:"rising"`
	Arrivals []Arrival `json:"arrivals"`
	// Outcomes are those that the scenario asks for, in the whole network.
	Outcomes []OutcomeSummary `json:"outcomes,omitempty"`
	// ByAge has each age group of the whole network.
	ByAge     []AgeSummary      `json:"by_age,omitempty"`
	Campaigns []CampaignSummary `json:"campaigns,omitempty"`
	// MapRuns is the number of realizations in map.csv, or zero if there is no map.
	MapRuns int `json:"map_runs"`
	// Trees is nil unless they were asked for.
	Trees *trees.Summary `json:"trees,omitempty"`
	// Warnings concern what happened in the realizations.
	Warnings []string `json:"warnings,omitempty"`
}

// SeededEverywhere reports whether three or more groups or places have cases on day 0, and none is reached later. An order of
// arrival then says nothing.
func (s *Summary) SeededEverywhere() bool {
	return len(s.Arrivals) > 2 && !slices.ContainsFunc(s.Arrivals, func(a Arrival) bool { return a.Day.High > 0 })
}

// AgeSummary describes the epidemic in one age group, over all realizations.
type AgeSummary struct {
	Age        string `json:"age"`
	Population int64  `json:"population"`
	// AttackRate is the mean, with the central 95% of the realizations.
	AttackRate stats.AsValue `json:"attack_rate"`
	// Outcomes are in the order of the summary's.
	Outcomes []OutcomeSummary `json:"outcomes,omitempty"`
}

// Arrival says in which share of the realizations the epidemic reaches a place, and when.
type Arrival struct {
	Place   string        `json:"place"`
	Reached float64       `json:"reached"`
	Day     stats.AsValue `json:"day"`
}

// central returns the median and the central 95% of some values, which it reorders, or NaN for none.
func central(values []int64) stats.Interval {
	if len(values) == 0 {
		return stats.Exact(math.NaN())
	}
	q := stochastic.Describe(values).Quantiles
	return rounded(stats.Interval{Estimate: q[median], Low: q[lowest], High: q[highest]}, 3)
}

// Positions of the 2.5%, 50% and 97.5% quantiles in a [stochastic.Summary].
const (
	lowest  = 0
	median  = 2
	highest = 4
)

func rounded(i stats.Interval, decimals int) stats.Interval {
	return i.Map(func(x float64) float64 { return results.Round(x, decimals) })
}

// shareOf turns people into shares of a population. Nobody is infected in an empty place.
func shareOf(people stats.Interval, population int64) stats.Interval {
	return rounded(people.Map(func(x float64) float64 { return x / float64(max(population, 1)) }), 12)
}

// describe takes the headline results from the heads of the records.
func (s *Summary) describe(heads columns) {
	s.Outbreaks = s.Runs - heads.countNonzero(headExtinct)
	s.OutbreakChance.Interval = rounded(stats.Wilson(s.Outbreaks, s.Runs), 9)
	extinct := heads.column(headExtinct)
	ofOutbreaks := func(field int) []int64 {
		var values []int64
		for run, value := range heads.column(field) {
			if s.Outbreaks == 0 || extinct[run] == 0 {
				values = append(values, value)
			}
		}
		return values
	}
	peakDays := ofOutbreaks(headPeakDay)
	for _, day := range peakDays {
		if day == int64(s.Days) {
			s.Rising++
		}
	}
	s.PeakDay.Interval = central(peakDays)
	s.Peak.Interval = central(ofOutbreaks(headPeak))
	s.AttackRate.Interval = shareOf(central(ofOutbreaks(headFinalSize)), s.Population)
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
