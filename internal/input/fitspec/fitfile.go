// Package fitspec reads fit files: a scenario, the data to fit it to, and what to estimate. [Load]
// reads those of least squares, and the other functions serve every method.
package fitspec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/metapop"
)

// keys are those that a fit by least squares adds to a scenario's.
var keys = []string{"method", "data", "observe", "report", "estimate", "periods", "stages", "forecast", "what_if",
	"weights", "likelihood", "dispersion", "tikhonov", "starts", "iterations"}

// Fit is a fit file for least squares.
type Fit struct {
	Problem calibrate.FitProblem
	Options calibrate.FitOptions
	// Method, Likelihood and Weights are spelt as in the manual.
	Method, Likelihood, Weights string
	// Scenario is what is known. It ends on the last day fitted, and its warnings take in those on the data.
	Scenario *scenario.Scenario
	Data     *Data

	tree    *yamlfile.Node
	regions []region
	// blamed are the values that calibrate's refusals can mention.
	blamed []blame
}

// blame ties a phrase of a message to the value at fault.
type blame struct {
	phrase string
	node   *yamlfile.Node
}

// Load reads a fit file and every file that it names.
func Load(tree *yamlfile.Node) (*Fit, error) {
	f := &Fit{tree: tree}
	steps := []func() error{f.readScenario, f.readOptions, f.readRegions, f.readObservations, f.readEstimates, f.readStages, f.checkWhatIfs}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, tree.Locate(err)
		}
	}
	return f, nil
}

// checkKeys checks what must hold before the scenario can be read.
func checkKeys(tree *yamlfile.Node) error {
	for _, key := range []string{"estimate", "observe", "data"} {
		if tree.Get(key) != nil {
			continue
		}
		if slip, ok := fault.Nearest(key, keysOf(tree.Without(key, "days"))); ok && tree.Get(slip) != nil {
			return tree.Get(slip).Fault(fmt.Sprintf("unknown key %q", slip), fault.Suggest(slip, []string{key}))
		}
		return fault.New(fmt.Sprintf("a fit file needs the keys data, observe and estimate, and this has no %s", key), `"pendolo init fit" writes one to start from`)
	}
	return RefuseScenarioKeys(tree)
}

// readScenario reads the data too, whose dates are the scenario's calendar.
func (f *Fit) readScenario() (err error) {
	if err := checkKeys(f.tree); err != nil {
		return err
	}
	if f.Data, err = ReadData(f.tree.Get("data")); err != nil {
		return err
	}
	start := f.Data.Query.From
	query := f.Data.Query
	if node := f.tree.Get("start"); node != nil {
		if start, err = node.Date(); err != nil {
			return err
		}
		if start.After(query.From) || DaysBetween(start, query.To) > metapop.MaxDays {
			return node.Fault(fmt.Sprintf("the scenario must start with the data, on %s, or shortly before", spell(query.From)), "move start, or from under data")
		}
	}
	if !query.To.After(query.From) {
		return f.tree.Get("data").Fault("the data cover one day", "fit several days")
	}
	days := DaysBetween(start, query.To)
	if err := ReadCount(f.tree, "forecast", 0, metapop.MaxDays-days, &f.Problem.Forecast); err != nil {
		return err
	}
	f.tree = f.tree.Without("start").With("start", yamlfile.Text(spell(start))).With("days", yamlfile.Number(float64(days+f.Problem.Forecast)))
	return f.reload(f.tree)
}

// reload reads the scenario from a new version of the tree. That runs to the end of the forecast, since
// interventions and introductions may fall there.
func (f *Fit) reload(tree *yamlfile.Node) error {
	s, err := scenario.Load(tree, scenario.Options{Extra: keys, Reuse: f.Scenario})
	if err != nil {
		return err
	}
	s.Days -= f.Problem.Forecast
	if f.Scenario != nil {
		s.Warnings = f.Scenario.Warnings
	}
	f.tree, f.Scenario, f.Problem.Network, f.Problem.Scenario = tree, s, s.Network, s.Scenario
	return nil
}

func spell(date time.Time) string { return date.Format(time.DateOnly) }

// Locate gives a refusal of [calibrate.Fit] the line of the value that it mentions.
func (f *Fit) Locate(err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	for _, b := range f.blamed {
		if strings.Contains("^"+bad.Cause, b.phrase) {
			return b.node.Locate(err)
		}
	}
	return f.Scenario.Locate(err)
}

func (f *Fit) blame(node *yamlfile.Node, phrases ...string) {
	for _, phrase := range phrases {
		if node != nil {
			f.blamed = append(f.blamed, blame{phrase, node})
		}
	}
}

// Tree returns the fit file with its flags and defaults in it, which [Load] reads back from any folder.
func (f *Fit) Tree() *yamlfile.Node {
	tree := f.Scenario.Tree().Without("days").With("method", yamlfile.Text(f.Method))
	for _, key := range keys[1:] {
		if node := f.tree.Get(key); node != nil {
			tree = tree.With(key, node)
		}
	}
	return tree.With("data", f.Data.Tree())
}

// choice reads one of some words, in any letter case and with any joiner. A node not given is the fallback.
func choice(node *yamlfile.Node, what, fallback string, words ...string) (string, error) {
	if node == nil {
		return fallback, nil
	}
	text, err := node.Text()
	word := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(text))
	if err == nil && slices.Contains(words, word) {
		return word, nil
	}
	return "", cmp.Or(err, node.Fault(fmt.Sprintf("there is no %s %q", what, text), fault.Suggest(word, words)))
}
