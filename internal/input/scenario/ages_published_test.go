package scenario

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/model/campaign"
	"github.com/pendolo/pendolo/internal/model/presence"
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
	}
}

// loadPublished reads a scenario as if it stood among the published tables by age.
func loadPublished(t *testing.T, text string) *Scenario {
	t.Helper()
	tree, err := yamlfile.Parse(filepath.Join(testenv.Shared(t, "data/ages"), "s.yaml"), []byte(text))
	testenv.NoError(t, err)
	s, err := Load(tree, Options{})
	testenv.NoError(t, err)
	return s
}

func TestAMatrixIsTheSameInEachOfItsPublishedForms(t *testing.T) {
	const prem2017 = "{file: contacts/prem2017/MUestimates_%s_1.xlsx, sheet: Italy}"
	const mistry = "contacts/mistry2021/Italy_country_level_"
	const frequencies = mistry + "F_%s_setting_18.csv"
	settings := func(format string, names ...string) string {
		var entries []string
		for _, name := range names {
			entries = append(entries, name+": "+fmt.Sprintf(format, name))
		}
		return "{" + strings.Join(entries, ", ") + "}"
	}
	for _, c := range []struct {
		ages      string
		forms     []string
		tolerance float64
	}{
		// The first was merged by epydemix.
		{"../../reference/ages/population.csv", []string{"../../reference/ages/matrix-published-rebinned-5.csv",
			"contacts/prem2021/synthetic_contacts_2021_ITA.csv", "contacts/epydemix/prem_2021/contacts_matrix_all.csv"}, 1e-5},
		{"../lombardy/ages.csv", []string{"contacts/epydemix/prem_2017/contacts_matrix_all.csv", settings(prem2017, "home", "school", "work", "other_locations")}, 1e-9},
		{mistry + "age_distribution_85.csv", []string{mistry + "M_overall_contact_matrix_85.csv", "contacts/epydemix/mistry_2021/contacts_matrix_all.csv",
			mistry + "M_overall_contact_matrix_18.csv", settings(frequencies, "household", "school", "work", "community")}, 5e-3}, // the weights are rounded
		{"contacts/epydemix/age_distribution.csv", []string{"contacts/polymod/italy_all.csv", "contacts/polymod/italy_all_long.csv"}, 1e-12},
	} {
		var want []float64
		for _, form := range c.forms {
			s := loadPublished(t, "ages: {groups: [0, 5, 20, 50, 65], table: "+c.ages+"}\ncontacts: "+form)
			got := slices.Concat(s.allContacts(-1)...)
			if want == nil {
				want = got
			}
			for cell := range want {
				testenv.Near(t, form, got[cell], want[cell], c.tolerance)
			}
		}
	}
}

func TestBalancedContactsAreThoseOfSocialmixr(t *testing.T) {
	const table = "ages: {table: ../../reference/ages/population.csv, groups: [0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70], reciprocal: "
	got := loadPublished(t, table+"true}\ncontacts: contacts/polymod/italy_all.csv").allContacts(-1)
	want := loadPublished(t, table+"false}\ncontacts: ../../reference/ages/polymod-italy-symmetrised-lombardy.csv").allContacts(-1)
	for a := range want {
		for b := range want {
			testenv.Near(t, "contacts", got[a][b], want[a][b], 1e-9)
		}
	}
}

func TestLombardysDosesOfEarly2021AreAccountedFor(t *testing.T) {
	const file = "file: vaccination/somministrazioni-vaccini-latest_LOM_2021-05-04.csv"
	s := loadPublished(t, `{model: hospital, ages: ../../reference/ages/population.csv, start: 2021-01-04, days: 130, vaccination: [
		{moves: {S: V}, doses: {`+file+`, columns: {doses: prima_dose}}}, {moves: {V: V2}, doses: {`+file+`, columns: {doses: seconda_dose}}}]}`)
	census, err := presence.New(s.Network).ByAge(s.Ages)
	testenv.NoError(t, err)
	plan, err := campaign.New(census, s.Scenario)
	testenv.NoError(t, err)
	for dose, published := range []float64{2_620_423, 1_019_060} {
		var given, leftOver int64
		for day := range s.Days {
			given += plan.Day(dose, day).Given
			leftOver += plan.Day(dose, day).LeftOver
		}
		testenv.Near(t, "the doses", float64(given+leftOver), published, 0)
		// More people were over 75 in 2021 than at the census.
		testenv.Near(t, "the share left over", float64(leftOver)/published, 0, 0.01)
	}
}
