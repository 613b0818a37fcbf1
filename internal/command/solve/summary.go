package solve

import (
	"time"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/text"
)

// Summary holds the headline results. It is printed as JSON, and kept as the manifest's details.
type Summary struct {
	Model string `json:"model"`
	Days  int    `json:"days"`
	// Start is the date of day 0, or empty.
	Start string `json:"start"`
	// Level is the column that groups places, "node", or empty for the total alone.
	Level        string   `json:"level"`
	Population   float64  `json:"population"`
	Places       int      `json:"places"`
	Compartments []string `json:"compartments,omitempty"`
	// Infected are the measures that add up to prevalence, and Entries those that add up to incidence.
	Infected []string `json:"infected,omitempty"`
	Entries  []string `json:"entries,omitempty"`
	// Modelled tells that the flows come from no census, and Credit names the built-in network's sources.
	Modelled bool   `json:"modelled"`
	Credit   string `json:"credit,omitempty"`

	Method string  `json:"method"`
	Step   float64 `json:"step,omitempty"`
	RelTol float64 `json:"rtol"`
	AbsTol float64 `json:"atol"`
	Steps  int     `json:"steps"`

	// InitialR0 is nil where [models.InitialR0] gives none.
	InitialR0 *float64 `json:"r0_initial,omitempty"`
	// Epidemic is nil for a model without infected compartments.
	*Epidemic
	// States are the compartments, and then the variables.
	States []State `json:"states"`
	// Outcomes are those that the scenario asks for, in the whole network.
	Outcomes  []Asked           `json:"outcomes,omitempty"`
	ByAge     []AgeSummary      `json:"by_age,omitempty"`
	Campaigns []CampaignSummary `json:"campaigns,omitempty"`
	// Timeline has the periods of interventions and campaigns that charts mark.
	Timeline []run.Event `json:"timeline,omitempty"`

	CommuterDaysLost float64  `json:"commuter_days_lost"`
	Warnings         []string `json:"warnings,omitempty"`
}

// Epidemic sums up the infected compartments of the whole network.
type Epidemic struct {
	// PeakDay and Peak go by whole days, as those of a realization do.
	PeakDay int     `json:"peak_day"`
	Peak    float64 `json:"peak"`
	// PeakTime and PeakValue are located between steps.
	PeakTime   float64 `json:"peak_time"`
	PeakValue  float64 `json:"peak_value"`
	FinalSize  float64 `json:"final_size"`
	AttackRate float64 `json:"attack_rate"`
}

// State is the course of a compartment or variable, summed over places.
type State struct {
	Name     string  `json:"name"`
	Initial  float64 `json:"initial"`
	Final    float64 `json:"final"`
	Peak     float64 `json:"peak"`
	PeakTime float64 `json:"peak_time"`
}

// StartDate returns the date of day 0, or zero.
func (s *Summary) StartDate() time.Time { return text.ParseISODate(s.Start) }

// Rising reports whether the epidemic is highest on the last day.
func (s *Summary) Rising() bool { return s.Epidemic != nil && s.PeakDay == s.Days }
