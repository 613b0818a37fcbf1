package run

import (
	"context"
	"errors"
	"slices"

	"github.com/pendolo/pendolo/internal/command/run/trees"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/store/results"
)

// treePlan is in the plan of an ensemble whose records end with their transmission trees.
type treePlan struct {
	StepsPerDay int `json:"steps_per_day"`
}

// prepareTrees plans a job's trees, if it asks for them, and estimates their size.
func (j *Job) prepareTrees(s *scenario.Scenario) (err error) {
	if !s.Trees {
		return nil
	}
	j.plan.TreePlan = &treePlan{StepsPerDay: s.StepsPerDay}
	j.treeSize, err = trees.NewEstimate(s)
	return err
}

// blameTrees rewords the lineage stepper's refusal of a scenario that asks for trees, since no other stepper would do.
func blameTrees(s *scenario.Scenario, err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok || !s.Trees || !slices.Contains(bad.Subjects, fault.Key("stepper")) {
		return err
	}
	return s.Locate(fault.New("there can be no transmission trees, because "+bad.Cause, "leave out `trees`", fault.Key("trees"), fault.Option("trees")))
}

// withTrees adds the trees to the sizes of a job's other files, of which the first is the checkpoint.
func (j *Job) withTrees(sizes []results.Size, format results.Format, shard results.Shard) []results.Size {
	runs := shard.Count(j.scenario.Runs)
	sizes[0].Bytes += j.treeSize.Stored(runs)
	if shard.Whole() {
		sizes = append(sizes, j.treeSize.Table(format, runs))
	}
	return sizes
}

func (t *tabulator) writeTrees(ctx context.Context) (err error) {
	if t.TreePlan == nil {
		return nil
	}
	setup := &trees.Setup{Days: t.Days, StepsPerDay: t.TreePlan.StepsPerDay, Dates: t.dates, Compartments: t.Compartments, Ages: t.Ages}
	groups := trees.Division{Level: t.Level}
	for _, group := range t.Groups[1:] {
		groups.Names = append(groups.Names, group.Name)
	}
	for _, node := range t.Nodes {
		setup.Places = append(setup.Places, node.ID)
		groups.Of = append(groups.Of, node.Group-1)
	}
	setup.Groups = groups
	if t.Level == "" || t.Level == NodeLevel {
		setup.Groups = trees.ByPlace(setup.Places)
	}
	t.summary.Trees, err = trees.Tabulate(ctx, t.console, t.folder, t.journal, setup)
	return err
}
