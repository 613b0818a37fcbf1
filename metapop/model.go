package metapop

// Model is a compartment model, as its YAML file gives it. Expressions may use parameters,
// compartments, variables, N, t and lag(X, tau). Compartments and N stand for the people present in a
// place at that time.
type Model struct {
	Name  string
	About string
	// Compartments hold everyone. The first holds those whom a scenario places nowhere else: the
	// susceptible.
	Compartments []string
	// Infected are the compartments that count in prevalence.
	Infected []string
	// Parameters are numbers, or expressions of other parameters.
	Parameters  []Formula
	Transitions []Transition
	// Equations give the derivatives of variables that belong to a place and are no compartments.
	Equations []Formula
	// History gives compartments and variables up to day 0, as expressions of t and parameters.
	History []Formula
	// Erlang splits the stay in some compartments into so many equal stages, with the same mean. People enter the
	// first stage. Infection, and a Flow that is not in proportion to its source, take people from every stage.
	Erlang map[string]int
}

// Formula gives a name to an expression.
type Formula struct {
	Name       string
	Expression string
}

// Transition moves people between two compartments. It has either a Rate, per person and day, or a
// Flow, in people per day.
type Transition struct {
	From, To   string
	Rate, Flow string
}
