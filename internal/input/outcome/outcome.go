// Package outcome names the figures that sum up one epidemic, such as its final size, and takes them from a
// realization or a solution.
//
// An [Observer] watches the residents of some places. It finds an [Outcome] by its name, and turns the result of
// either engine into an [Epidemic], which outcomes are taken from. A [Curve] tells whether an epidemic is over, and
// by how many days a restriction has put it off.
package outcome

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/model/measure"
)

// Outcome is a figure of one epidemic.
type Outcome struct {
	Name string `json:"name"`
	// Words say what it counts, such as "people infected at the peak".
	Words string `json:"words"`
	// Later tells that it is a day, so that more of it is better.
	Later bool `json:"-"`
	// Of takes it from an epidemic.
	Of func(*Epidemic) float64 `json:"-"`
}

// InChosenPlaces ends the words of an outcome that counts only some residents.
const InChosenPlaces = " in the chosen places"

// builtIn are the outcomes of every model.
var builtIn = []Outcome{
	{Name: "infections", Words: "infections", Of: (*Epidemic).infections},
	{Name: "final_size", Words: "people ever infected", Of: (*Epidemic).infections},
	{Name: "peak", Words: "people infected at the peak", Of: func(e *Epidemic) float64 { return e.peak }},
	{Name: "peak_day", Words: "days until the peak", Later: true, Of: func(e *Epidemic) float64 { return float64(e.peakDay) }},
	{Name: "arrival", Words: "days until arrival", Later: true, Of: (*Epidemic).arrivalDay},
	{Name: "reached", Words: "places reached", Of: (*Epidemic).placesReached},
}

// NameType is the type of a key that names an outcome.
var NameType = schema.TextSuchAs(builtInNames()...)

func builtInNames() (names []string) {
	for _, o := range builtIn {
		names = append(names, o.Name)
	}
	return names
}

// Heading returns the words of a built-in outcome with a capital letter, and any other name as it is.
func Heading(name string) string {
	for _, o := range builtIn {
		if o.Name == name {
			return strings.ToUpper(o.Words[:1]) + o.Words[1:]
		}
	}
	return name
}

// Standard names the outcomes to report where the user has asked for none: those of runs.csv.
func (w *Observer) Standard() []string {
	return append([]string{"final_size", "peak", "peak_day"}, w.askedNames()...)
}

func (w *Observer) askedNames() (names []string) {
	for _, gauge := range w.asked {
		names = append(names, gauge.Figures()...)
	}
	return names
}

// Find returns the outcome that a node names: one of the scenario's own, a compartment on the last day, all entries into
// one, or a built-in one.
func (w *Observer) Find(node *yamlfile.Node) (Outcome, error) {
	name, err := node.Text()
	if err != nil {
		return Outcome{}, err
	}
	o, found := w.lookUp(name)
	switch {
	case slices.Contains(w.elsewhere, name):
		return o, node.Fault(fmt.Sprintf("the outcome %q selects places of its own", name), "choose the places there or here, and not in both")
	case !found:
		return o, node.Fault(fmt.Sprintf("there is no outcome %.40q", name), fault.Suggest(name, slices.Concat(builtInNames(), w.askedNames(), w.columns)))
	case w.area != nil:
		o.Words += InChosenPlaces
	case o.Name == "arrival":
		return o, node.Fault("arrival needs a destination", w.howToChoose)
	}
	return o, nil
}

func (w *Observer) lookUp(name string) (Outcome, bool) {
	for _, gauge := range w.asked {
		if i := slices.Index(gauge.Figures(), name); i >= 0 {
			o := Outcome{Name: name, Words: gauge.Words, Of: func(e *Epidemic) float64 { return e.figures(gauge)[i] }}
			if name == gauge.DayName() {
				o.Words = "days until the peak of " + gauge.Measure
				o.Later = true
			}
			return o, true
		}
	}
	column := slices.Index(w.columns, name)
	daily := measure.Parse(name)
	switch {
	case column >= 0 && daily.Kind == measure.Entries:
		sum := func(e *Epidemic) float64 { return e.sum(column) }
		return Outcome{Name: name, Words: "entries into " + daily.Compartment, Of: sum}, true
	case column >= 0:
		last := func(e *Epidemic) float64 { return e.at(e.days, column) }
		return Outcome{Name: name, Words: fmt.Sprintf("people in %s on the last day", name), Of: last}, true
	}
	for _, o := range builtIn {
		if strings.EqualFold(o.Name, name) {
			return o, true
		}
	}
	return Outcome{}, false
}
