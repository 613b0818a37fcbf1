package scenario

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

// Locate gives a position to an engine's refusal, by its subjects. It blames the first of these that exists:
//
//  1. a value under parameters on which the refused parameters or transitions depend;
//  2. the refused transition, if the user wrote the model;
//  3. the key that the refusal concerns;
//  4. the scenario file.
//
// Other errors than bad input pass unchanged.
func (s *Scenario) Locate(err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	var formulas []string
	var transition, key *yamlfile.Node
	for _, subject := range bad.Subjects {
		switch subject.Kind {
		case fault.KindParameter:
			formulas = append(formulas, subject.Name)
		case fault.KindTransition:
			refused := s.Model.Transitions[subject.Index]
			formulas = append(formulas, cmp.Or(refused.Rate, refused.Flow))
			if written := s.model.Get("transitions").List(); written != nil {
				transition = written[subject.Index]
			}
		case fault.KindKey:
			key = cmp.Or(key, s.given.Get(subject.Name))
		}
	}
	var parameter *yamlfile.Node
	if values := s.setParametersIn(formulas); len(values) == 1 {
		parameter = values[0]
	} else if len(values) > 1 {
		parameter = s.given.Get("parameters")
	}
	return cmp.Or(parameter, transition, key, s.given).Locate(err)
}

// setParametersIn returns the scenario's values of the parameters that the formulas depend on.
func (s *Scenario) setParametersIn(formulas []string) []*yamlfile.Node {
	set, _ := s.given.Get("parameters").Map() // Load has accepted it
	var found []*yamlfile.Node
	seen := map[string]bool{}
	// The list grows by the model's formula of each parameter that is used and not set.
	for next := 0; next < len(formulas); next++ {
		tree, err := expr.Parse(formulas[next])
		if err != nil {
			continue
		}
		for _, name := range tree.Names() {
			if seen[name] {
				continue
			}
			seen[name] = true
			if i := slices.IndexFunc(set, func(e yamlfile.Entry) bool { return e.Key == name }); i >= 0 {
				found = append(found, set[i].Value)
			} else if i := slices.IndexFunc(s.Model.Parameters, func(p metapop.Formula) bool { return p.Name == name }); i >= 0 {
				formulas = append(formulas, s.Model.Parameters[i].Expression)
			}
		}
	}
	return found
}
