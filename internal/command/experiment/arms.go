package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
)

const (
	// maxArms limits the result folders of one experiment.
	maxArms = 1000
	// maxParameters limits those that one scenario sets, since each copies the list of all.
	maxParameters = 1000
	// maxName leaves room for swept values within the 255 bytes that file systems allow a name.
	maxName      = 200
	baselineName = "baseline"
)

var (
	// folderName is what every file system takes, and no shell or spreadsheet reads as a command.
	folderName   = regexp.MustCompile(`^[\pL\pN]([\pL\pN\pM _.,+%-]*[\pL\pN\pM_%+])?$`)
	unfitInName  = regexp.MustCompile(`[^\pL\pN\pM.%+-]+`)
	reservedName = regexp.MustCompile(`(?i)^(baseline|figures|checkpoints?|slurm|shards?|.*\.(csv|gz|parquet|json|html|yaml|lock)|(con|prn|aux|nul|com\d|lpt\d)(\..*)?)$`)
)

// Arm is one ensemble of an experiment: the baseline or a named scenario, with one choice of the swept
// values.
type Arm struct {
	// Name is also that of the arm's result folder.
	Name string `json:"name"`
	// Scenario is the name in the file, without the swept values.
	Scenario string  `json:"scenario"`
	Values   []Value `json:"values,omitempty"`
	// Baseline names the arm to compare with, and is empty for a baseline.
	Baseline string `json:"baseline,omitempty"`
	// OnlyCommuting tells that the arm is known to differ from its baseline in nothing but who commutes.
	OnlyCommuting bool `json:"only_commuting,omitempty"`
}

// Value returns what a swept variable is in the arm, or "" if the arm does not use it.
func (a *Arm) Value(name string) string {
	for _, v := range a.Values {
		if v.Name == name {
			return v.Value
		}
	}
	return ""
}

// sweptNames lists the variables that any arm uses.
func sweptNames(arms []Arm) (names []string) {
	for _, arm := range arms {
		for _, v := range arm.Values {
			names = appendNew(names, v.Name)
		}
	}
	return names
}

// draft is an arm whose scenario is not yet loaded.
type draft struct {
	Arm
	tree *yamlfile.Node
}

// expander turns an experiment file into arms.
type expander struct {
	base *yamlfile.Node
	// swept are the variables of the file's own sweep key, and shared those that the baseline uses.
	swept, shared []variable
	used          map[*yamlfile.Node]bool
	drafts        []draft
}

// expand lists the arms of an experiment file, baselines first. A sweep without scenarios gives only baselines.
func expand(file *yamlfile.Node) ([]draft, error) {
	scenarios, err := file.Get(Key).Map()
	if err != nil {
		return nil, err
	}
	e := &expander{base: file.Without(Key, SweepKey), used: map[*yamlfile.Node]bool{}}
	if e.swept, err = readSweep(nil, file.Get(SweepKey)); err != nil {
		return nil, err
	}
	if len(scenarios) == 0 && len(e.swept) == 0 {
		return nil, file.Fault("the experiment has no scenarios to compare with its baseline",
			"add some, such as scenarios: {half: {interventions: [{commuting: 0.5}]}}, or a sweep")
	}
	if e.shared, err = mentioned(e.swept, e.base); err != nil {
		return nil, err
	}
	if err := e.add(baselineName, file, e.base, e.shared); err != nil {
		return nil, err
	}
	for _, entry := range scenarios {
		if err := e.addScenario(entry.Key, entry.Value); err != nil {
			return nil, err
		}
	}
	return e.drafts, e.checkUsed(e.swept)
}

func (e *expander) addScenario(name string, node *yamlfile.Node) error {
	switch {
	case !folderName.MatchString(name):
		return node.Fault(fmt.Sprintf("the scenario %.60q cannot give its name to a folder", name),
			"use letters, digits, spaces and - _ . , + %, and start with a letter or digit")
	case reservedName.MatchString(name):
		return node.Fault(fmt.Sprintf("the name %q is taken in a result folder", name), "give the scenario another")
	}
	tree, err := overlay(e.base, node)
	if err != nil {
		return err
	}
	known, err := readSweep(e.swept, node.Get(SweepKey))
	if err != nil {
		return err
	}
	own, err := mentioned(known, tree)
	if err != nil {
		return err
	}
	// An arm needs a value for all that its baseline depends on, even where it replaces that key.
	own = slices.DeleteFunc(own, func(v variable) bool {
		return slices.ContainsFunc(e.shared, func(shared variable) bool { return shared.name == v.name })
	})
	if err := e.add(name, node, tree, slices.Concat(e.shared, own)); err != nil {
		return err
	}
	return e.checkUsed(known[len(e.swept):])
}

// overlay returns the baseline with a scenario's changes. Its interventions come on top of the baseline's, and
// so do parameters that it sets for a period or some places. All else replaces what the baseline has.
func overlay(base, changes *yamlfile.Node) (*yamlfile.Node, error) {
	f := changes.Object(changeKeys)
	parameters, err := f.Get("parameters").Map()
	f.Check(err)
	if len(parameters) > maxParameters {
		f.Check(f.Get("parameters").Fault(fmt.Sprintf("the scenario sets %d parameters, and the limit is %d", len(parameters), maxParameters),
			"give only those that differ from the baseline's"))
	}
	if f.Err() != nil {
		return nil, f.Err()
	}
	joined := func(old, added *yamlfile.Node) *yamlfile.Node {
		return yamlfile.List(slices.Concat(old.List(), added.List())...)
	}
	own := yamlfile.Map()
	for _, entry := range parameters {
		if items := entry.Value.List(); len(items) > 0 && items[0].Kind == yamlfile.KindMap {
			entry.Value = joined(base.Get("parameters").Get(entry.Key), entry.Value)
		}
		own.Entries = append(own.Entries, entry)
	}
	overrides := yamlfile.Map()
	if len(parameters) > 0 {
		overrides = overrides.With("parameters", own)
	}
	if added := f.Get("interventions"); len(added.List()) > 0 {
		overrides = overrides.With("interventions", joined(base.Get("interventions"), added))
	}
	for _, key := range replacedKeys.Names() {
		if value := f.Get(key); value != nil {
			overrides = overrides.With(key, value)
		}
	}
	return scenario.Override(base, overrides), nil
}

// add appends an arm for each combination of the variables, which start with those of the baseline.
func (e *expander) add(name string, node, tree *yamlfile.Node, variables []variable) error {
	for _, v := range variables {
		e.used[v.node] = true
	}
	all, err := combinations(variables)
	if err != nil {
		return err
	}
	if len(e.drafts)+len(all) > maxArms {
		return tooManyArms(node)
	}
	for _, values := range all {
		arm := Arm{Name: armName(name, values), Scenario: name, Values: values}
		if name != baselineName {
			arm.Baseline = armName(baselineName, values[:len(e.shared)])
		}
		if len(arm.Name) > maxName {
			return node.Fault(fmt.Sprintf("the folder name %.60q... is longer than %d bytes", arm.Name, maxName), "shorten the names")
		}
		// Some file systems ignore letter case.
		if slices.ContainsFunc(e.drafts, func(d draft) bool { return strings.EqualFold(d.Name, arm.Name) }) {
			return node.Fault(fmt.Sprintf("two scenarios would share the folder %q", arm.Name), "make their names or swept values differ in a letter or digit")
		}
		e.drafts = append(e.drafts, draft{arm, substitute(tree, values)})
	}
	return nil
}

func (e *expander) checkUsed(variables []variable) error {
	for _, v := range variables {
		if !e.used[v.node] {
			return v.node.Fault(fmt.Sprintf("nothing uses the swept value %q", v.name), fmt.Sprintf("write $%s where its values belong", v.name))
		}
	}
	return nil
}

// armName returns a name such as cordon_start-20_keep-0.5.
func armName(name string, values []Value) string {
	parts := []string{name}
	for _, v := range values {
		parts = append(parts, v.Name+"-"+strings.TrimRight(unfitInName.ReplaceAllString(v.Value, "_"), "."))
	}
	return strings.Join(parts, "_")
}

func tooManyArms(node *yamlfile.Node) error {
	return node.Fault(fmt.Sprintf("the experiment has more than %d scenarios, counting each combination of swept values", maxArms),
		"sweep fewer values, or split the file")
}
