package metapop

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/internal/numeric/expr"
)

const (
	// maxStates limits compartments and variables together, and maxMembers each other section.
	maxStates  = 250
	maxMembers = 2000
	// maxTerms limits a parameter's formula with those of the parameters that it uses written out.
	maxTerms = 20000
	// maxNameLength is in characters.
	maxNameLength = 64
)

// columnNames stand beside compartments and variables in result tables and scenario files, as the measures do.
var columnNames = strings.Fields("run level place places day date")

// isIdentifier is no regular expression, since compiling that one would delay the start of every program.
func isIdentifier(name string) bool {
	letters := []rune(name)
	for i, r := range letters {
		if !unicode.IsLetter(r) && r != '_' && (i == 0 || r < '0' || r > '9') {
			return false
		}
	}
	return len(letters) > 0 && len(letters) <= maxNameLength
}

// Validate reports the first thing wrong with a model: a name that is repeated, reserved or unknown, an
// expression that cannot be read, or a parameter that depends on itself. A model has at most 250
// compartments and variables, 2,000 parameters and 2,000 transitions.
func (m *Model) Validate() error {
	if bad := m.check(); bad != nil {
		return bad.err
	}
	return nil
}

// WithParameter returns a copy of the model in which a parameter has another formula.
func (m *Model) WithParameter(name, expression string) (*Model, error) {
	if err := m.requireParameter(name); err != nil {
		return nil, err
	}
	edited := *m
	edited.Parameters = slices.Clone(m.Parameters)
	edited.Parameters[slices.Index(namesOf(m.Parameters), name)].Expression = expression
	if err := edited.Validate(); err != nil {
		return nil, err
	}
	return &edited, nil
}

func namesOf(formulas []Formula) []string {
	names := make([]string, len(formulas))
	for i, formula := range formulas {
		names[i] = formula.Name
	}
	return names
}

// HasParameter reports whether the model has a parameter of that name.
func (m *Model) HasParameter(name string) bool {
	return slices.ContainsFunc(m.Parameters, func(p Formula) bool { return p.Name == name })
}

// HasState reports whether a name is one of the model's compartments, or a variable of its equations.
func (m *Model) HasState(name string) bool {
	return slices.Contains(m.Compartments, name) || slices.ContainsFunc(m.Equations, func(e Formula) bool { return e.Name == name })
}

func (m *Model) requireParameter(name string) error {
	if m.HasParameter(name) {
		return nil
	}
	return unknown("parameter", name, namesOf(m.Parameters))
}

func (m *Model) requireCompartment(name string) error {
	if slices.Contains(m.Compartments, name) {
		return nil
	}
	return unknown("compartment", name, m.Compartments)
}

func (m *Model) requireState(name string) error {
	if m.HasState(name) {
		return nil
	}
	return unknown("compartment or variable", name, slices.Concat(m.Compartments, namesOf(m.Equations)))
}

func unknown(kind, name string, known []string) error {
	return fault.New(fmt.Sprintf("the model has no %s %.70q", kind, name), fault.Suggest(name, known))
}

// checker knows the section that declares each name, and the tree of each parameter.
type checker struct {
	*Model
	declared map[string]string
	formulas map[string]*expr.Node
	terms    map[string]int
}

func (m *Model) check() *flaw {
	c := checker{m, map[string]string{}, map[string]*expr.Node{}, map[string]int{}}
	for _, step := range []func() *flaw{c.size, c.names, c.infected, c.parameters, c.transitions, c.stages, c.equations} {
		if bad := step(); bad != nil {
			return bad
		}
	}
	return nil
}

func (c checker) size() *flaw {
	switch states := len(c.Compartments) + len(c.Equations); {
	case states == 0:
		return newFlaw("compartments", 0, "", `start from a built-in one: "pendolo models sir"`, "the model has neither compartments nor equations")
	case states > maxStates:
		return newFlaw("compartments", 0, "", "merge some", "%d compartments and variables are past the limit of %d", states, maxStates)
	case len(c.Parameters) > maxMembers:
		return newFlaw("parameters", maxMembers, "", "use fewer", "%d parameters are past the limit of %d", len(c.Parameters), maxMembers)
	case len(c.Transitions) > maxMembers:
		return newFlaw("transitions", maxMembers, "", "use fewer", "%d transitions are past the limit of %d", len(c.Transitions), maxMembers)
	}
	return nil
}

func (c checker) names() *flaw {
	return cmp.Or(c.declare("compartments", c.Compartments), c.declare("equations", namesOf(c.Equations)),
		c.declare("parameters", namesOf(c.Parameters)))
}

func (c checker) declare(section string, names []string) *flaw {
	for i, name := range names {
		if !isIdentifier(name) {
			return newFlaw(section, i, "", "use letters, digits and _, start with a letter, and put several names in [ ]", "%.70q is no name", name)
		}
		tree, err := expr.Parse(name)
		column := slices.Contains(columnNames, name) || measure.Parse(name).Kind != measure.People
		switch {
		case name == "N" || name == "t":
			return newFlaw(section, i, "", "N is the people present and t the time, with no need to declare them", "the name %q is reserved", name)
		case err != nil || tree.Name != name || column && section != "parameters":
			return newFlaw(section, i, "", "choose another", "the name %q is reserved", name)
		case c.declared[name] != "":
			return newFlaw(section, i, "", "rename one", "%q is among the %s already", name, c.declared[name])
		}
		c.declared[name] = section
	}
	return nil
}

func (c checker) infected() *flaw {
	for i, name := range c.Infected {
		if err := c.requireCompartment(name); err != nil {
			return &flaw{section: "infected", index: i, err: err}
		}
		if slices.Index(c.Infected, name) < i {
			return newFlaw("infected", i, "", "keep one", "%q is listed twice", name)
		}
	}
	return nil
}

// stages checks the names and numbers under erlang. Whether such a stay can have stages is checked when it is compiled.
func (c checker) stages() *flaw {
	for _, name := range slices.Sorted(maps.Keys(c.Erlang)) {
		if err := c.requireCompartment(name); err != nil {
			return &flaw{section: "erlang", key: name, err: err}
		}
		if c.Erlang[name] < 1 {
			return newFlaw("erlang", 0, name, "give 1 or more", "the stay in %s cannot have %d stages", name, c.Erlang[name])
		}
	}
	return nil
}

func (c checker) parameters() *flaw {
	for i, p := range c.Parameters {
		tree, err := c.parse(p.Expression)
		if err == nil {
			err = c.onlyParameters(tree, "parameter "+p.Name, "", "move that term into the transition's rate")
		}
		if err != nil {
			return &flaw{section: "parameters", index: i, err: err}
		}
		c.formulas[p.Name] = tree
	}
	for i, p := range c.Parameters {
		if err := c.countTerms(p.Name); err != nil {
			return &flaw{section: "parameters", index: i, err: err}
		}
	}
	return nil
}

// countTerms follows a parameter's formula down to numbers.
func (c checker) countTerms(name string) error {
	const open = -1
	switch c.terms[name] {
	case open:
		return fault.New(fmt.Sprintf("parameter %s depends on itself", name), "give it, or a parameter that it uses, a number")
	case 0:
		c.terms[name] = open
	default:
		return nil
	}
	for _, used := range c.formulas[name].Names() {
		if err := c.countTerms(used); err != nil {
			return err
		}
	}
	terms := 0
	c.formulas[name].Walk(func(node *expr.Node) { terms += 1 + c.terms[node.Name] })
	c.terms[name] = terms
	if terms > maxTerms {
		return fault.New(fmt.Sprintf("parameter %s, written out, is past the limit of %d terms", name, maxTerms), "simplify it")
	}
	return nil
}

func (c checker) transitions() *flaw {
	for i, t := range c.Transitions {
		if err := c.requireCompartment(t.From); err != nil {
			return &flaw{"transitions", i, "from", err}
		}
		if err := c.requireCompartment(t.To); err != nil {
			return &flaw{"transitions", i, "to", err}
		}
		key := "rate"
		switch {
		case t.From == t.To:
			return newFlaw("transitions", i, "to", "name two compartments", "a transition leads from %s to itself", t.From)
		case (t.Rate == "") == (t.Flow == ""):
			return newFlaw("transitions", i, "", "give rate per person and day, or flow in people per day",
				"the transition from %s to %s needs either a rate or a flow", t.From, t.To)
		case t.Flow != "":
			key = "flow"
		}
		if err := c.speed(t.Rate + t.Flow); err != nil {
			return &flaw{"transitions", i, key, err}
		}
	}
	return nil
}

func (c checker) equations() *flaw {
	for i, e := range c.Equations {
		if err := c.speed(e.Expression); err != nil {
			return &flaw{section: "equations", index: i, err: err}
		}
	}
	for i, h := range c.History {
		if slices.Index(namesOf(c.History), h.Name) < i {
			return newFlaw("history", i, "", "keep one", "%q has two histories", h.Name)
		}
		tree, err := c.parse(h.Expression)
		err = cmp.Or(c.requireState(h.Name), err)
		if err == nil {
			err = c.onlyParameters(tree, "the history of "+h.Name, "t", "use only t and parameters")
		}
		if err != nil {
			return &flaw{section: "history", index: i, err: err}
		}
	}
	return nil
}

// speed checks a rate, a flow or a derivative. Over an instant these move nobody, so a condition that lasts no longer
// cannot mean what its author wants.
func (c checker) speed(text string) error {
	tree, err := c.parse(text)
	if err == nil && tree.HoldsForAnInstant(func(name string) bool { return name == expr.Time }) {
		return fault.New(fmt.Sprintf("%q compares t for equality, which holds only for an instant, since t is continuous", text),
			"for the whole of day 30 write floor(t) == 30, or else compare with < or >")
	}
	return err
}

// parse reads an expression, all of whose names the model must declare.
func (c checker) parse(text string) (*expr.Node, error) {
	tree, err := expr.Parse(text)
	if err != nil {
		return nil, err
	}
	tree.Walk(func(node *expr.Node) {
		switch name := node.Name; {
		case err != nil:
		case node.Op == expr.OpLag:
			err = c.requireState(name)
		case node.Op == expr.OpName && c.declared[name] == "" && name != "N" && name != "t":
			known := append(slices.Sorted(maps.Keys(c.declared)), "N", "t")
			err = fault.New(fmt.Sprintf("unknown name %q in %q", name, text), fault.Suggest(name, known))
		}
	})
	return tree, err
}

func (c checker) onlyParameters(tree *expr.Node, subject, except, remedy string) error {
	for _, name := range tree.Names() {
		if c.declared[name] != "parameters" && name != except {
			return fault.New(fmt.Sprintf("%s uses %s, which is no parameter", subject, name), remedy)
		}
	}
	return nil
}
