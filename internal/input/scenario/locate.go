package scenario

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/metapop"
)

var (
	mentionedTransition = regexp.MustCompile(`([\pL\d_]+) (?:->|to) ([\pL\d_]+)|(?:leav\w+|exits? from|out of) ([\pL\d_]+)`)
	mentionedParameter  = regexp.MustCompile(`parameter "?([\pL\d_]+)`)
	mentionedTopic      = regexp.MustCompile(`^model |introduce |initial |travel |migration`)
)

// Locate gives a position to an engine's refusal. Engines know no files, so it goes by what the message
// mentions: it blames a parameter that the scenario sets and the refused transition depends on, or else that
// transition in the user's model, or else the key that the message names, or else the scenario file.
// Other errors pass unchanged.
func (s *Scenario) Locate(err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	var formulas []string
	if match := mentionedParameter.FindStringSubmatch(bad.Cause); match != nil {
		formulas = append(formulas, match[1])
	}
	culprit := s.given
	if topic := mentionedTopic.FindString(bad.Cause); topic != "" {
		culprit = cmp.Or(s.given.Get(strings.TrimSpace(topic)), culprit)
	}
	for _, match := range mentionedTransition.FindAllStringSubmatch(bad.Cause, -1) {
		for i, t := range s.Model.Transitions {
			if t.From != match[3] && (t.From != match[1] || t.To != match[2]) {
				continue
			}
			formulas = append(formulas, t.Rate+t.Flow)
			if written := s.model.Get("transitions").List(); written != nil {
				culprit = written[i]
			}
		}
	}
	if parameters := s.setParametersIn(formulas); len(parameters) == 1 {
		culprit = parameters[0]
	} else if len(parameters) > 1 {
		culprit = s.given.Get("parameters")
	}
	return culprit.Locate(err)
}

// setParametersIn returns the scenario's values of the parameters that the formulas depend on.
func (s *Scenario) setParametersIn(formulas []string) []*yamlfile.Node {
	set, _ := s.given.Get("parameters").Map() // Load has accepted it
	var found []*yamlfile.Node
	seen := map[string]bool{}
	for ; len(formulas) > 0; formulas = formulas[1:] {
		tree, err := expr.Parse(formulas[0])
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
