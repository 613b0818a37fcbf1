package scenario

import (
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

func TestTheExampleScenariosWithAgesLoad(t *testing.T) {
	for name, groups := range map[string]int{"ages-one-place": 16, "lombardy-ages": 16, "campaign": 6} {
		tree, err := Read(testenv.Shared(t, "scenarios/"+name+".yaml"))
		testenv.NoError(t, err)
		if arm := tree.Get("scenarios").Get("oldest-first"); arm != nil {
			tree = Override(tree.Without("scenarios", "outcomes"), arm)
		}
		s, err := Load(tree, Options{})
		testenv.NoError(t, err)
		if s.Ages.Count() != groups {
			t.Errorf("%s has the ages %v", name, s.Ages.Labels)
		}
		t.Log(s.Warnings, s.Campaigns)
	}
}
