package scenario

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
)

// agedTowns is a scenario on two towns with three ages.
const agedTowns = "model: hospital\nnodes: nodes.csv\nflows: flows.csv\nstart: 2021-01-06\nages: ages.csv\n"

// loadWithAges reads a scenario in a folder of small tables. The file t.csv has the given content.
func loadWithAges(t *testing.T, text, content string) (*Scenario, error) {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{
		"nodes.csv": "id,name,population,province\n01,Alba,1000,North\n02,Brenta,200,South\n",
		"flows.csv": "origin,destination,count\n01,02,300\n",
		"ages.csv":  "id,0-19,20-59,60+\n01,200,500,300\n02,0,100,100\n",
		"c.csv":     "4,2,0\n1,6,1\n0,1.5,2\n",
		"t.csv":     content,
	} {
		testenv.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666))
	}
	// A key of the text replaces that of agedTowns.
	for line := range strings.Lines(agedTowns) {
		if key, _, _ := strings.Cut(line, " "); !strings.Contains("\n"+text, "\n"+key) {
			text += "\n" + line
		}
	}
	tree, err := yamlfile.Parse(filepath.Join(folder, "s.yaml"), []byte(text))
	testenv.NoError(t, err)
	return Load(tree, Options{})
}

func mustLoadWithAges(t *testing.T, text, content string) *Scenario {
	t.Helper()
	s, err := loadWithAges(t, text, content)
	if err != nil {
		t.Fatalf("%v in\n%s\n%s", err, text, content)
	}
	return s
}

func TestEveryLayoutOfAgesGivesTheSamePeople(t *testing.T) {
	for _, content := range []string{
		"name;60+;Total;0 to 19;20 to 59\nBrenta;100;200;0;100\nALBA;300;1000;200;500\nTotal;400;1200;200;600\n",
		"Codice comune,Età,Totale maschi,Totale\n1,0,1,200\n1,20,1,500\n1,60,1,300\n1,999,3,1000\n2,20,1,100\n2,60,1,100\n77,0,1,5\n",
		"province,age,sex,n\nNorth,0-19,F,90\nNorth,0-19,M,110\nNorth,20-59,F,500\nNorth,60+,F,300\nSouth,20-59,M,100\nSouth,60+,F,100\n",
		"id,0-19,20-59,60+\n01,0.2,0.5,0.3\n02,0,0.5,0.5\n",
	} {
		if got := fmt.Sprint(*mustLoadWithAges(t, "ages: t.csv", content).Ages); got != "{[0-19 20-59 60+] [[200 500 300] [0 100 100]] [] []}" {
			t.Errorf("got %s from\n%s", got, content)
		}
	}
}

func TestAgesMayBeMergedSharedOutOrNamed(t *testing.T) {
	for _, c := range []struct{ text, content, want string }{
		{"ages: {table: ages.csv, groups: [0, 60], commuting: {0-59: 2}}", "", "{[0-59 60+] [[700 300] [100 100]] [2 0] []}"},
		{"ages: t.csv", "lower.age.limit,population\n0,30\n50,10\n", "{[0-49 50+] [[750 250] [150 50]] [] []}"},
		{"ages: {table: t.csv, scale: true}", "id,0-49,50+\n01,3,1\n", "{[0-49 50+] [[750 250] [150 50]] [] []}"},
		{"ages: t.csv\nnodes:\nflows:", "group,people\nchildren,30\nadults,70\n", "{[children adults] [[30 70]] [] []}"},
	} {
		if got := fmt.Sprint(*mustLoadWithAges(t, c.text, c.content).Ages); got != c.want {
			t.Errorf("%s gives %s, not %s", c.text, got, c.want)
		}
	}
}

func TestEveryLayoutOfAMatrixGivesTheSameContacts(t *testing.T) {
	for _, c := range [][2]string{
		{"c.csv", ""},
		{"t.csv", "X1,X2,X3\n4,2,0\n1,6,1\n0,1.5,2\n"},
		{"t.csv", ",0,1,2\n0,4,2,0\n1,1,6,1\n2,0,1.5,2\n"},
		{"t.csv", ",0,20,60\n0,4,2,0\n20,1,6,1\n60,0,1.5,2\n"},
		{"t.csv", "0,20,60\n4,2,0\n1,6,1\n0,1.5,2\n"},
		{"t.csv", "0-19,4,2,0\n20-59,1,6,1\n60+,0,1.5,2\n"},
		{"t.csv", "age;60+;0-19;20-59\n20-59;1;1;6\n0-19;0;4;2\n60+;2;0;1,5\n"},
		{"{file: t.csv, transpose: true, weight: 2}", "2,0.5,0\n1,3,0.75\n0,0.5,1\n"},
		{"{file: t.csv, where: country=it}", "country,from,to,value\nFR,0,0,9\nIT,0,0,4\nIT,0,20,2\nIT,0,60,0\nIT,20,0,1\nIT,20,20,6\nIT,20,60,1\nIT,60,0,0\nIT,60,20,1.5\nIT,60,60,2\n"},
	} {
		if got := fmt.Sprint(mustLoadWithAges(t, "contacts: "+c[0], c[1]).Ages.Contacts); got != "[{all [[4 2 0] [1 6 1] [0 1.5 2]] 0}]" {
			t.Errorf("got %s from\n%s", got, c[1])
		}
	}
}

func TestMistakesWithAgesAreRefusedWithTheirPlace(t *testing.T) {
	const dosed = "vaccination: {moves: {S: V}, "
	for _, c := range []struct{ text, content, want string }{
		{"ages: t.csv", "id,0-19,20+\n01,200,800\n02,0,190\n", "t.csv:3: the ages of Brenta (02) add up to 190 people, but 200 live there"},
		{"ages: t.csv", "id,0-19,20+\n01,200,800\n", "no ages for Brenta"},
		{"ages: t.csv", "id,0-19,20+\n8,200,800\n", "none of the table's places"},
		{"ages: t.csv", "id,0-19,20+\n01,-200,1200\n", "t.csv:2: "},
		{"ages: t.csv", "age,people\n0-4,5\n05-Sep,3\n", `t.csv:3: "05-Sep" is no age`},
		{"ages: t.csv", "age,sex,people\n0,F,5\n0,M,5\n0,Total,10\n", "would be added to their parts"},
		{"ages: {table: ages.csv, groups: [0, 18]}", "", "s.yaml:1: no group holds the whole of the table's band 0-19"},
		{"ages: {table: ages.csv, commuting: {0+: 1, 60+: 2}}", "", "overlap"},
		{"ages:\ncontacts: c.csv", "", "s.yaml:2: contacts need the ages"},
		{"contacts: t.csv", "1,2\n3,4\n", "the matrix has 2 bands without labels, and the table of ages has 3"},
		{"contacts: t.csv", "age,0-19,20+\n0-19,1,2\n20+,3,4\n", "groups: [0, 20]"},
		{"contacts: t.csv", "4,2,0\n1,,1\n0,1.5,2\n", "t.csv:2: "},
		{"contacts: t.csv", "age,0-19,20-59,60+\n0-19,1,2,3\n20-59,1,2,3\n", "2 rows and 3 columns"},
		{"contacts: {all: c.csv, home: {file: c.csv, weight: 0.3}}", "", "would be added to its parts"},
		{"contacts: {file: c.csv, time: noon}", "", "give day, night or both"},
		{"contacts: c.csv\ninterventions: {contacts: {school: 0}}", "", `s.yaml:2: the scenario has no setting of contact "school"`},
		{"interventions: {every: caturday, commuting: 0}", "", "saturday"},
		{"introduce: {place: Alba, ages: 10-59, compartment: I, count: 1}", "", "only a part of the group 0-19"},
		{"introduce: {place: Brenta, ages: 0-19, compartment: I, count: 1}", "", "has only 0 people"},
		{"initial: {ages: 60+, R: 401}", "", "only 400 people"},
		{"initial: {ages: , R: 1}", "", "no age is selected"},
		{"parameters: {r0: {by_age: {0-9: 1}}}", "", "the age 10 has no value"},
		{"erlang: {X: 2}", "", `s.yaml:1: the model has no compartment "X"`},
		{dosed + "doses: 10, uptake: 80}", "", "the uptake is 80"},
		{dosed + "doses: 30.000}", "", "ambiguous"},
		{dosed + "after: 21}", "", "comes after no other"},
		{dosed + "from: 3}", "", "has no doses"},
		{dosed + "doses: t.csv}", "date,first,second\n2021-01-09,1,2\n", "columns: {doses: HEADER}"},
		{dosed + "doses: t.csv}", "date,age,doses\n2021-01-09,60+,1\n2021-01-09,old,1\n", "t.csv:3: "},
		{dosed + "doses: t.csv}\nstart:", "date,doses\n2021-01-09,1\n", "no start"},
	} {
		if _, err := loadWithAges(t, c.text, c.content); !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestDoubtsAboutAgesGetAWarning(t *testing.T) {
	for _, c := range []struct{ text, content, want string }{
		{"contacts: t.csv", "4,1,0\n3,6,1.5\n0,1,2\n", "looks transposed"},
		{"contacts: t.csv", "4,3,0\n1,6,1\n0,1.5,2\n", ""},
		{"ages: {table: ages.csv, commuting: {0-19: 1}}", "", "so 100 are of other ages"},
		{"vaccination: {moves: {S: V}, doses: t.csv}", "date,doses\n2021-01-01,7\n", "7 doses are dated before the start"},
		{"vaccination: {moves: {S: V}, doses: t.csv}", "date,doses\n2022-01-01,7\n", "no doses on the campaign's days"},
		{"vaccination: {moves: {S: V}, doses: t.csv}", "day,age,doses\n1,80+,300\n2,60-79,101\n", "401 doses for the 400 people aged 60+"},
		{"draw: {icu_prob: [0.1, 0.2]}", "", "in place of the model's values by age"},
	} {
		got := strings.Join(fault.Lines(mustLoadWithAges(t, c.text, c.content).Warnings), "\n")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s warns %q, not %q", c.text, got, c.want)
		}
	}
}

func TestWeekdaysCountFromTheStartOrElseFromAMonday(t *testing.T) {
	for text, want := range map[string][]int{"": {3, 4}, "start:\n": {5, 6}} {
		s := mustLoadWithAges(t, text+"interventions: [{every: [Sundays, sat], commuting: 0}, {every: weekend, scale: {r0: 0}}]", "")
		if !slices.Equal(s.Interventions[0].Every, want) || !slices.Equal(s.Interventions[1].Every, want) {
			t.Errorf("%q gives %v, not %v", text, s.Interventions, want)
		}
	}
}

func TestDosesAreSharedAmongGroupsAndNoneIsLost(t *testing.T) {
	s := mustLoadWithAges(t, `vaccination:
  - {moves: {S: V}, doses: {file: t.csv, columns: {doses: [first, single]}}}
  - {moves: {V: V2}, doses: {file: t.csv, columns: {doses: second}, where: {maker: [A, B]}}}`,
		"date,maker,age,first,single,second\n2021-01-09,A,10-39,30,2,0\n2021-01-01,A,80+,5,0,3\n2021-01-09,B,10-39,8,0,0\n")
	young := metapop.SelectAges(0)
	middle := metapop.SelectAges(1)
	old := metapop.SelectAges(2)
	// The band 10-39 has 100 of the young and 300 of the middle group.
	want := [][]metapop.Delivery{{{Ages: old, Doses: 5}, {Day: 3, Ages: young, Doses: 10}, {Day: 3, Ages: middle, Doses: 30}}, {{Day: 1, Ages: old, Doses: 3}}}
	for i, c := range s.Campaigns {
		if !reflect.DeepEqual(c.Deliveries, want[i]) {
			t.Errorf("%s has %v, not %v", c.Name, c.Deliveries, want[i])
		}
	}
}

func TestRunningTotalsGoOnThroughAFallAndAChangeOfBands(t *testing.T) {
	s := mustLoadWithAges(t, "vaccination: {moves: {S: V}, doses: {file: t.csv, counts: cumulative}}",
		"day,place,age,doses\n0,Alba,16-19,5\n1,Alba,16-19,4\n2,Alba,16-19,9\n3,Alba,12-19,11\n")
	if got := fmt.Sprint(s.Campaigns[0].Deliveries); got != "[{0 {[1 0]} [0] 5} {2 {[1 0]} [0] 4} {3 {[1 0]} [0] 2}]" {
		t.Errorf("got %s", got)
	}
}

func TestAnOrderHasEachAgesUptake(t *testing.T) {
	s := mustLoadWithAges(t, "vaccination: {moves: {S: V}, doses: 9, order: [20+, {ages: 0-19, uptake: 0.1}], uptake: {20-59: 50%, 60+: 90%}}", "")
	want := []metapop.Priority{{Ages: metapop.SelectAges(1, 2), Uptake: 0.5}, {Ages: metapop.SelectAges(2), Uptake: 0.9}, {Ages: metapop.SelectAges(0), Uptake: 0.1}}
	if got := s.Campaigns[0].Order; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

// byAge adds up the initial counts of a compartment over all places.
func byAge(s *metapop.Scenario, compartment string) []float64 {
	counts := make([]float64, s.Ages.Count())
	for _, in := range s.Initial {
		for age := range counts {
			if in.Compartment == compartment {
				counts[age] += in.Count * shareAlsoAged(s.Ages, in.Place, in.Ages, metapop.SelectAges(age))
			}
		}
	}
	return counts
}

func TestACountForSomeAgesReplacesOnlyTheirPart(t *testing.T) {
	for _, text := range []string{
		"initial: [{R: 10%}, {ages: 60+, R: 50%}]",
		"initial: {R: 10%}\ndraw: {R(0): {low: 199, high: 201, ages: 60+, by: total}}",
	} {
		for age, got := range byAge(mustLoadWithAges(t, text, "").Scenario, "R") {
			testenv.Near(t, text, got, []float64{20, 60, 200}[age], 1e-12)
		}
	}
}

func TestMergedAgesKeepTheModelsDeathsPerCase(t *testing.T) {
	deaths := func(text string) (total float64) {
		s := mustLoadWithAges(t, text, "")
		for age := range s.Ages.Count() {
			p := map[string]float64{}
			for _, setting := range s.Parameters {
				if setting.Ages.Has(age) {
					p[setting.Name] = setting.Value
				}
			}
			people := s.ResidentsAged(0, metapop.SelectAges(age)) + s.ResidentsAged(1, metapop.SelectAges(age))
			total += people * p["hospital_prob"] * (p["icu_prob"]*p["icu_death_prob"] + (1-p["icu_prob"])*p["ward_death_prob"])
		}
		return total
	}
	if apart := deaths(""); apart > 0 {
		testenv.Near(t, "deaths", deaths("ages: {table: ages.csv, groups: [0]}"), apart, 1e-9)
	} else {
		t.Errorf("%v die", apart)
	}
}

func TestAScenarioWithAgesIsWrittenBackWhole(t *testing.T) {
	s := mustLoadWithAges(t, `ages: {table: ages.csv, reciprocal: true, commuting: {20-59: 1}}
contacts: {home: {file: c.csv, time: night}, school: c.csv}
erlang: {E: 3}
parameters: {r0: [2, {value: 1, ages: [0-19, 60+], from: 5}], severity: {by_age: {0-39: 1, 40+: 2}}}
initial: [{R: 10%}, {ages: 60+, R: 50%}]
introduce: {place: Alba, ages: 20+, compartment: I, count: 3}
interventions: {every: monday, ages: 0-19, contacts: {school: 0}, when: {measure: H, above: 1, ages: 60+}}
vaccination: [{moves: {S: V}, doses: t.csv}, {moves: {V: V2}, after: 21}]`, "day,doses\n4,50\n")
	for name, tree := range map[string]*yamlfile.Node{"resolved": s.Tree(), "fitted": s.TreeOf(s.Scenario)} {
		parsed, err := yamlfile.Parse("elsewhere.yaml", tree.YAML())
		testenv.NoError(t, err)
		again, err := Load(parsed, Options{})
		testenv.NoError(t, err)
		if name == "resolved" && again.Fingerprint() != s.Fingerprint() {
			t.Error("the fingerprint has changed")
		}
		if name == "fitted" {
			// The model's values by age come first, and the file repeats them among the others.
			again.Parameters = again.Parameters[len(again.modelSettings):]
		}
		if !reflect.DeepEqual(again.Scenario, s.Scenario) {
			t.Errorf("the %s scenario is\n%+v, not\n%+v", name, again.Scenario, s.Scenario)
		}
	}
}

func TestAnyTableByAgeIsReadOrRefused(t *testing.T) {
	cell := rapid.SampledFrom([]string{"", "0", "1", "2", "20", "60", "200", "999", "0.5", "-1", "1e300", "NA", "01", "02", "Alba", "North", "0-19", "20-59",
		"60+", "0+", "150-199", "young", "old", "Total", "all", "id", "age", "day", "date", "doses", "from", "to", "value", "setting", "province", "2021-01-09"})
	rapid.Check(t, func(r *rapid.T) {
		width := rapid.IntRange(1, 4).Draw(r, "width")
		content := ""
		for range rapid.IntRange(0, 5).Draw(r, "rows") {
			content += strings.Join(rapid.SliceOfN(cell, width, width).Draw(r, "row"), ",") + "\n"
		}
		text := rapid.SampledFrom([]string{"ages: t.csv", "ages: {table: t.csv, scale: true}", "ages: t.csv\nnodes:\nflows:", "contacts: t.csv",
			"contacts: {file: t.csv, columns: {age: 1, contact: 2}}", "contacts: {file: t.csv, bands: [0, 20, 60]}",
			"vaccination: {moves: {S: V}, doses: t.csv}", "vaccination: {moves: {S: V}, doses: {file: t.csv, counts: cumulative, columns: {day: 1, age: 2}}}",
		}).Draw(r, "text")
		s, err := loadWithAges(t, text, content)
		if err == nil {
			_, err = presence.New(s.Network).ByAge(s.Ages)
			testenv.NoError(t, err)
		} else if !fault.Is(err) {
			r.Fatal(err)
		}
	})
}
