package abc

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/fitspec"
	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/stochastic"
)

// observation ties the model to the data.
type observation struct {
	// measure is an index into a realization's rows, and column is what the file has for it.
	measure int
	column  *yamlfile.Node
	places  []place
	// backlog tells that the first date's count takes in all earlier cases, as in a cumulative series
	// whose file begins there.
	backlog bool
}

// place is a group of the scenario, or the whole network, with its counts.
type place struct {
	name string
	// group numbers it as a realization does.
	group int
	// daily runs from the first date into the forecast, as far as the file does.
	daily []float64
	// targets are the sums over each window, on the scale of the distance.
	targets []float64
}

func (f *Fit) readObservation() error {
	node := f.tree.Get("observe")
	entries, err := node.Map()
	if err != nil {
		return err
	}
	if len(entries) != 1 {
		return node.Fault("ABC matches one series of new cases", "give one measure and its column, such as {new_I: cases}")
	}
	measures := stochastic.Measures(f.Scenario.Model)
	compartments := len(f.Scenario.Model.Compartments)
	f.column = entries[0].Value
	f.measure = slices.Index(measures, entries[0].Key)
	if f.measure < compartments {
		return f.column.Fault(fmt.Sprintf("%q counts no entries into a compartment", entries[0].Key), fault.Suggest("new_"+entries[0].Key, measures[compartments:]))
	}
	if err := f.readPlaces(); err != nil {
		return err
	}
	if !slices.ContainsFunc(f.places, func(p place) bool { return floats.Sum(p.targets) > 0 }) {
		return f.tree.Get("data").Fault("there are no cases on these dates", "choose other dates or places")
	}
	return nil
}

// readPlaces matches the scenario's groups to the file's places by name.
func (f *Fit) readPlaces() error {
	s := f.Scenario
	chosen := f.data.Query.Places
	data := f.tree.Get("data")
	if s.By == "" {
		return f.readPlace(totalLevel, 0, nil)
	}
	names := s.GroupNames
	if chosen != nil {
		names = chosen
	}
	for _, name := range names {
		group := slices.IndexFunc(s.GroupNames, func(other string) bool { return text.Key(other) == text.Key(name) })
		switch {
		case group < 0:
			return data.Fault(fmt.Sprintf("the network has no %s %q", s.By, name), fault.Suggest(name, s.GroupNames)+`; "by: total" matches the places' sum`)
		case !f.data.File.Has(name):
			return data.Fault(fmt.Sprintf("the file has no counts for the %s %q", s.By, name),
				`list the places to match under data, spell them alike in both tables, or match their sum with "by: total"`)
		}
		if err := f.readPlace(s.GroupNames[group], 1+group, []string{name}); err != nil {
			return err
		}
	}
	f.noteUnassigned(names)
	return nil
}

func (f *Fit) readPlace(name string, group int, inFile []string) error {
	daily, lines, err := f.readDaily(inFile, 0)
	if err != nil {
		return err
	}
	kind, _ := lines.Kind(f.column.Value) // Daily has accepted it
	backlog := kind == series.Cumulative && lines.Earlier(1).Days == lines.Days
	if f.places != nil && backlog != f.backlog {
		return f.tree.Get("data").Fault(fmt.Sprintf("the series of %s and %s begin on different dates", f.places[0].name, name), "give a later date as from")
	}
	f.backlog = backlog
	p := place{name: name, group: group, daily: daily, targets: make([]float64, f.windowOf(f.last)+1)}
	for i, count := range daily {
		p.targets[f.windowOf(f.first+i)] += count
	}
	for i, sum := range p.targets {
		p.targets[i] = scales[f.scale](sum)
	}
	if f.forecast > 0 {
		// The later days are read apart, so that their corrections cannot reach back into the fit.
		if longer, _, err := f.readDaily(inFile, f.forecast); err == nil {
			p.daily = append(p.daily, longer[len(daily):]...)
		} else {
			fitspec.Note(f.Scenario, fmt.Sprintf("the forecast for %s is not scored: %v", name, err))
		}
	}
	f.places = append(f.places, p)
	return nil
}

func (f *Fit) readDaily(places []string, ahead int) ([]float64, *series.Series, error) {
	column, err := f.column.Text()
	if err != nil {
		return nil, nil, err
	}
	series, err := f.data.Series(places, ahead)
	if err != nil {
		return nil, nil, err
	}
	daily, warnings, err := series.Daily(column)
	fitspec.NoteData(f.Scenario, slices.Concat(series.Notes, warnings)...)
	return daily, series, f.column.Locate(fitspec.RemedyWithKeys(err))
}

// noteUnassigned warns of the cases that the publisher has given to no province yet.
func (f *Fit) noteUnassigned(names []string) {
	placeholders := f.data.File.Placeholders(names)
	if placeholders == nil {
		return
	}
	series, err := f.data.Series(placeholders, 0)
	if err != nil {
		return
	}
	if totals, err := series.Totals(f.column.Value); err == nil && totals[len(totals)-1] > 0 {
		fitspec.Note(f.Scenario, fmt.Sprintf("on %s, %.10g cases are assigned to no province, and are left out (%s)",
			spell(f.date(f.last)), totals[len(totals)-1], strings.Join(placeholders, ", ")))
	}
}

// windowOf numbers the windows, which are laid back from the last day, so that only the first can be short.
func (f *Fit) windowOf(day int) int { return (f.last-f.first)/f.window - (f.last-day)/f.window }
