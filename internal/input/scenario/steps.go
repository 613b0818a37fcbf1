package scenario

import (
	"fmt"
	"strings"

	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/stochastic"
)

// AutoSteps, in place of a number of steps a day, asks for [stochastic.FewestSteps].
const AutoSteps = "auto"

const maxStepsPerDay = 1440

var stepsKey = schema.Optional("steps_per_day", schema.Either(schema.Int, schema.Choice(AutoSteps)),
	fmt.Sprintf("An even number, or auto: the fewest that keep early growth within 1%% of the equations'. Default: %d.", DefaultStepsPerDay))

func (s *Scenario) readStepsPerDay(node *yamlfile.Node) error {
	s.autoSteps = strings.EqualFold(node.Value, AutoSteps)
	if s.autoSteps {
		return nil
	}
	if _, err := node.Number(); err != nil {
		return node.Fault(fmt.Sprintf("the steps per day cannot be %.30q", node.Value), "give an even number, or "+AutoSteps)
	}
	err := node.Count("steps per day", 2, maxStepsPerDay, &s.StepsPerDay)
	if err == nil && s.StepsPerDay%2 != 0 {
		return node.Fault(fmt.Sprintf("%d steps cannot be shared between day and night", s.StepsPerDay),
			fmt.Sprintf("give an even number, such as %d", s.StepsPerDay+1))
	}
	return err
}

// chooseSteps settles auto, once all else is read. A scenario that the stochastic engine refuses keeps the default:
// it may be meant for equations, and a stochastic command meets the same refusal later.
func (s *Scenario) chooseSteps() {
	if !s.autoSteps {
		return
	}
	if steps, err := stochastic.FewestSteps(s.Network, s.Scenario); err == nil {
		s.StepsPerDay = steps
	}
}

// ShareSteps gives scenarios that are to be compared one value of auto, the largest. With different steps they would
// differ by their biases too, and would share no random numbers.
func ShareSteps(scenarios []*Scenario) {
	most := 0
	for _, s := range scenarios {
		most = max(most, s.StepsPerDay)
	}
	for _, s := range scenarios {
		if s.autoSteps {
			s.StepsPerDay = most
		}
	}
}
