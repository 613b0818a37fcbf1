package trees

import (
	"context"
	"fmt"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/model/compile"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// MaxInfections limits those of one tree, which a worker holds in memory.
	MaxInfections = 20_000_000
	// A pilot takes up to mostPilotRuns realizations, and stops once it has seen enoughInfections in fewestPilotRuns.
	fewestPilotRuns  = 4
	mostPilotRuns    = 64
	enoughInfections = 2_000_000
	// These are the bytes of an infection: in a worker's memory, in the checkpoint, and in CSV without its places.
	memoryBytes = 300
	storedBytes = 20
	rowBytes    = 56
)

// Estimate says how big the trees of a scenario will be.
type Estimate struct {
	// mean and largest are the infections of a realization.
	mean, largest float64
	// nameBytes is the length of the three ids and the group in a row.
	nameBytes float64
}

// NewEstimate counts the infections in a few realizations of the fast stepper, which has the same law and takes a small
// part of the time. It refuses trees past the limit.
func NewEstimate(s *scenario.Scenario) (Estimate, error) {
	fast := *s
	fast.Stepper = scenario.FastStepper
	fast.Trees = false
	fast.Groups = nil
	engine, err := fast.NewEngine()
	if err != nil {
		return Estimate{}, err
	}
	system, err := compile.New(s.Model)
	if err != nil {
		return Estimate{}, s.Locate(err)
	}
	runner := engine.NewRunner()
	e := Estimate{nameBytes: meanNameBytes(s)}
	total := 0.0
	for run := 0; run < min(s.Runs, mostPilotRuns) && (run < fewestPilotRuns || total < enoughInfections); run++ {
		epidemic := s.Scenario
		if s.Vary != nil {
			epidemic = s.Vary(run)
		}
		r, err := runner.Run(context.Background(), epidemic, s.Seed, run)
		if err != nil {
			return e, s.Locate(err)
		}
		// The final size lacks reinfections, and the incidence lacks introduced cases.
		var incidence int64
		for day := range r.Days() + 1 {
			for _, column := range system.IncidenceColumns() {
				incidence += r.Row(0, day)[column]
			}
		}
		infections := float64(max(incidence, r.FinalSize))
		total += infections
		e.mean = total / float64(run+1)
		e.largest = max(e.largest, infections)
	}
	if e.largest > MaxInfections {
		cause := fmt.Sprintf("a transmission tree would hold about %s infections, and the limit is %s", roughly(e.largest), text.Count(MaxInfections))
		return e, s.Locate(fault.New(cause, "simulate fewer `days`, or leave out `trees`", fault.Key("trees"), fault.Option("days"), fault.Option("trees")))
	}
	return e, nil
}

func meanNameBytes(s *scenario.Scenario) float64 {
	places := s.Network.Places()
	total := 0
	for i, place := range places {
		group := place.ID
		if s.Groups != nil {
			group = s.GroupNames[s.Groups[i]]
		}
		total += 3*len(place.ID) + len(group)
	}
	return float64(total) / float64(len(places))
}

// Stored returns the bytes that the trees of so many realizations add to a checkpoint.
func (e Estimate) Stored(runs int) int64 { return int64(e.mean * float64(runs) * storedBytes) }

// Table returns the size of the table trees.
func (e Estimate) Table(format results.Format, runs int) results.Size {
	bytes := e.mean * float64(runs) * (rowBytes + e.nameBytes)
	if format != results.CSV {
		bytes /= 4
	}
	return results.Size{Name: format.File("trees"), Bytes: int64(bytes)}
}

// Describe says in a line what the trees of so many realizations will take.
func (e Estimate) Describe(format results.Format, runs int) string {
	table := e.Table(format, runs)
	return fmt.Sprintf("The trees will hold roughly %s infections: %s in %s, %s in the checkpoint, and %s of memory for each worker.",
		roughly(e.mean*float64(runs)), results.FormatBytes(table.Bytes), table.Name, results.FormatBytes(e.Stored(runs)), results.FormatBytes(int64(e.largest*memoryBytes)))
}

// roughly writes a count with two significant digits.
func roughly(count float64) string {
	unit := 1.0
	for count >= 100*unit {
		unit *= 10
	}
	return text.Count(results.Round(count/unit, 0) * unit)
}
