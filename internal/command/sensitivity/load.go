package sensitivity

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/outcome"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/stochastic"
)

const (
	// Command names the result folders of this package.
	Command = "sensitivity"
	// Key is the top-level key that chooses the outcomes. A file can do without it.
	Key = "sensitivity"
	// Chance stands among the inputs for all that is random in a realization besides the drawn values.
	Chance = "chance"
	// DefaultRuns rows give intervals of about ±0.1.
	DefaultRuns = 500

	minRuns     = 10
	maxInputs   = 100
	maxOutcomes = 100
	// maxValues bounds the numbers that the analysis holds in memory, at 8 bytes each.
	maxValues = 100_000_000
)

// Plan is all that the tables need besides the rows. The checkpoint holds it.
type Plan struct {
	Model    string `json:"model"`
	Days     int    `json:"days"`
	Modelled bool   `json:"modelled"`
	Credit   string `json:"credit,omitempty"`
	// Drawn names the drawn values, and Inputs joins those that are drawn together.
	Drawn    []string          `json:"drawn"`
	Inputs   []Input           `json:"inputs"`
	Outcomes []outcome.Outcome `json:"outcomes"`
}

// Input is independent of all other inputs. It is one drawn value, or all that come from the same row of a table.
type Input struct {
	Name string `json:"name"`
	// Values are indices of the plan's Drawn.
	Values []int `json:"values"`
}

// study is a checked file, ready to run.
type study struct {
	Plan
	scenario *scenario.Scenario
	section  *yamlfile.Node
	observer *outcome.Observer
	engine   *stochastic.Engine
}

func load(tree *yamlfile.Node) (*study, error) {
	if tree.Kind == yamlfile.KindMap && tree.Get("runs") == nil {
		tree = tree.With("runs", yamlfile.Scalar(strconv.Itoa(DefaultRuns)))
	}
	sc, err := scenario.Load(tree, scenario.Options{Extra: Keys})
	if err != nil {
		return nil, err
	}
	s := &study{scenario: sc, section: cmp.Or(tree.Get(Key), yamlfile.Map())}
	s.Plan = Plan{Model: sc.Model.Name, Days: sc.Days, Modelled: sc.Modelled, Credit: sc.Credit, Drawn: sc.Drawn, Inputs: inputsOf(sc)}
	if len(s.Inputs) == 0 {
		return nil, tree.Fault("the scenario draws no values", "give the uncertain ones a range or a distribution, such as draw: {r0: [1.5, 3]}")
	}
	if err := s.readOutcomes(); err != nil {
		return nil, tree.Locate(err)
	}
	if err := s.checkNames(); err != nil {
		return nil, tree.Get("draw").Locate(err)
	}
	if err := s.checkSize(tree); err != nil {
		return nil, err
	}
	sc.WarnIfUnseeded()
	sc.Groups = s.observer.Groups()
	s.engine, err = sc.NewEngine()
	return s, err
}

// inputsOf joins the values that have one source. Mixing the columns of a posterior would make combinations that the
// data have ruled out.
func inputsOf(sc *scenario.Scenario) (inputs []Input) {
	const spelledOut = 3
	index := map[string]int{}
	for value, source := range sc.DrawSources {
		if _, seen := index[source]; !seen {
			index[source] = len(inputs)
			inputs = append(inputs, Input{})
		}
		input := &inputs[index[source]]
		input.Values = append(input.Values, value)
	}
	for i, input := range inputs {
		var names []string
		for _, value := range input.Values {
			names = append(names, sc.Drawn[value])
		}
		if len(names) > spelledOut+1 {
			names = append(names[:spelledOut], fmt.Sprint(len(names)-spelledOut, " more"))
		}
		inputs[i].Name = strings.Join(names, " + ")
	}
	return inputs
}

func (s *study) readOutcomes() (err error) {
	f := s.section.Object(studyKeys)
	if f.Err() != nil {
		return f.Err()
	}
	s.observer, err = outcome.NewObserver(s.scenario, f, "add place: NAME, or places, under the key "+Key)
	if err != nil {
		return err
	}
	names := f.Get("outcomes").List()
	if len(names) > maxOutcomes {
		return f.Get("outcomes").Fault(fmt.Sprintf("there are %d outcomes, and the limit is %d", len(names), maxOutcomes), "ask for fewer")
	}
	if len(names) == 0 {
		for _, name := range s.observer.Standard() {
			names = append(names, yamlfile.Text(name))
		}
	}
	for _, name := range names {
		o, err := s.observer.Find(name)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(s.Outcomes, func(other outcome.Outcome) bool { return other.Name == o.Name }) {
			return name.Fault(fmt.Sprintf("the outcome %.40q is named twice", o.Name), "keep one")
		}
		s.Outcomes = append(s.Outcomes, o)
	}
	return nil
}

// checkNames refuses names that the tables could not tell apart.
func (s *study) checkNames() error {
	taken := map[string]bool{Chance: true}
	for _, name := range s.sampleColumns() {
		if taken[name] {
			return fault.New(fmt.Sprintf("the name %.40q would stand for two things in the tables", name),
				"call the drawn value otherwise, and name its parameter with the key parameter")
		}
		taken[name] = true
	}
	return nil
}

func (s *study) checkSize(tree *yamlfile.Node) error {
	runs := s.scenario.Runs
	switch {
	case len(s.Inputs) > maxInputs:
		return tree.Get("draw").Fault(fmt.Sprintf("%d values are drawn independently, and the limit is %d", len(s.Inputs), maxInputs), "fix those that matter least")
	case runs < minRuns:
		return tree.Get("runs").Fault(fmt.Sprintf("%d runs are too few to share out a variance", runs), fmt.Sprintf("ask for %d at least; %d is usual", minRuns, DefaultRuns))
	case runs > maxValues/s.rowLength():
		return tree.Get("runs").Fault(fmt.Sprintf("%d runs are past the limit of %d for so many values and outcomes", runs, maxValues/s.rowLength()), "ask for fewer")
	}
	return nil
}
