package scenario

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/testenv"
)

// loadInterventions reads them, from line 2, for a chain of towns A-B-C-D that lie 11, 22 and 78 km apart.
func loadInterventions(t *testing.T, interventions, multipliers string) (*Scenario, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"nodes.csv": "id,province,population,lat,lon\nA,West,9000,45,9\nB,West,9000,45.1,9\nC,East,9000,45.3,9\nD,East,9000,46,9\n",
		"flows.csv": "origin,destination,count\nA,B,600\nB,A,500\nB,C,20\nC,B,10\nC,D,400\nD,C,300\n",
		"m.csv":     multipliers,
	} {
		testenv.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	text := "{model: sir, nodes: nodes.csv, flows: flows.csv, start: 2020-03-01, days: 30, travel: 0.01,\ninterventions: " + interventions + "}"
	tree, err := yamlfile.Parse(filepath.Join(dir, "s.yaml"), []byte(text))
	testenv.NoError(t, err)
	return Load(tree, Options{})
}

// spellInterventions writes each as its days, and then what it does where.
func spellInterventions(s *Scenario) string {
	ids := func(places []int) (text string) {
		for _, place := range places {
			text += s.Network.Places()[place].ID
		}
		return text
	}
	var all []string
	for _, v := range s.Interventions {
		words := []string{fmt.Sprintf("%d-%d", v.From, v.Until)}
		for _, share := range v.Commuting {
			for _, i := range share.Links {
				words = append(words, ids([]int{s.Network.Links()[i].Home, s.Network.Links()[i].Work}))
			}
			words = append(words, fmt.Sprint(share.Keep))
		}
		for _, trips := range v.Travel {
			words = append(words, fmt.Sprint(ids(trips.Origins), ">", ids(trips.Destinations), " ", trips.Keep))
		}
		if factor, ok := v.Scale["beta"]; ok {
			words = append(words, fmt.Sprint("beta@", ids(v.Places), " ", factor))
		}
		if v.When != nil {
			words = append(words, fmt.Sprint("if@", ids(v.When.Places), " for ", v.When.Lasts))
		}
		all = append(all, strings.Join(words, " "))
	}
	return strings.Join(all, "; ")
}

func TestInterventionsSelectTheirDaysPlacesAndLinks(t *testing.T) {
	for text, want := range map[string]string{
		"{commuting: 0.5, from: 2020-03-03, until: 9}":                                   "2-9 AB BA BC CB CD DC 0.5",
		"{scale: {beta: 1/4}, from: 2020-02-28, lasts: 5, except: A}":                    "0-3 beta@BCD 0.25",
		"{commuting: 0, places: {province: West}}":                                       "0-0 AB BA BC CB 0",
		"{commuting: 0, places: {province: West}, direction: inbound}":                   "0-0 CB 0",
		"{commuting: 0, places: {province: West}, direction: Outbound}":                  "0-0 BC 0",
		"{commuting: 0, places: {province: West}, direction: both}":                      "0-0 BC CB 0",
		"{commuting: 0, places: {province: West}, direction: within}":                    "0-0 AB BA 0",
		"{travel: 0.5, place: A, direction: both}":                                       "0-0 BCD>A 0.5 A>BCD 0.5",
		"{commuting: 0, links: [{from: A, to: B}, {between: [C, D]}]}":                   "0-0 AB CD DC 0",
		"{commuting: 0, links: {to: {province: East}}}":                                  "0-0 BC CD DC 0",
		"{commuting: 0, links: {above: 20, below: 500}}":                                 "0-0 CD DC 0",
		"{commuting: 0, links: {longer_than: 20, shorter_than: 70}}":                     "0-0 BC CB 0",
		"{commuting: 0, links: {biggest: 2}}":                                            "0-0 AB BA 0",
		"{commuting: 0, links: {central: 2}}":                                            "0-0 BC CB 0",
		"{commuting: 0, links: {biggest: 1}, each: province}":                            "0-0 CD 0; 0-0 AB 0",
		"{scale: {beta: 0}, each: province, when: {measure: I, above: 1}}":               "0-0 beta@CD 0 if@CD for 0; 0-0 beta@AB 0 if@AB for 0",
		"{scale: {beta: 0}, place: D, lasts: 7, when: {measure: I, above: 1, place: A}}": "0-0 beta@D 0 if@A for 7",
	} {
		s, err := loadInterventions(t, text, "")
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := spellInterventions(s); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestEachRowOfATableHoldsUntilTheNextForItsPlaces(t *testing.T) {
	for _, c := range []struct{ text, table, want string }{
		{"{table: m.csv}", "day,beta\n9,1\n2,0.5\n5,0.5\n20,2\n", "2-9 beta@ 0.5; 20-30 beta@ 2"},
		{"{table: m.csv, until: 8, scale: {beta: 0.5}}", "Date;Beta\n15/02/2020;0,5\n04/03/2020;0,25\n", "0-3 beta@ 0.25; 3-8 beta@ 0.125"},
		{"{table: m.csv, direction: outbound}", "day,province,commuting\n1,West,0.5\n2,East,0\n4,west,1\n", "1-4 BC 0.5; 2-30 CB 0"},
		{"{table: {file: m.csv, columns: {day: t, place: town, beta: x}}}", "t,town,x,note\n3,B,0.5,hello\n", "3-30 beta@B 0.5"},
	} {
		s, err := loadInterventions(t, c.text, c.table)
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
		} else if got := spellInterventions(s); got != c.want || len(s.Inputs) != 3 {
			t.Errorf("%s\n got %s from %d files\nwant %s", c.text, got, len(s.Inputs), c.want)
		}
	}
}

func TestBadInterventionsAreRefusedWithTheirLine(t *testing.T) {
	for _, c := range []struct{ text, table, want string }{
		{"{comuting: 0}", "", `s.yaml:2: unknown key "comuting"`},
		{"{commuting: 30}", "", "s.yaml:2: the share of commuting kept is 30"},
		{"{commuting: 30%}", "", "s.yaml:2: "},
		{"{from: 3}", "", "s.yaml:2: the intervention changes nothing"},
		{"{commuting: 0, places: }", "", `s.yaml:2: the key "places" has no value`},
		{"{commuting: 0, places: []}", "", "s.yaml:2: no place is selected"},
		{"{commuting: 0, links: []}", "", "s.yaml:2: this selects no links"},
		{"{commuting: 0, places: {province: Wst}}", "", "West"},
		{"{commuting: 0, direction: both}", "", "s.yaml:2: direction concerns the border"},
		{"{commuting: 0, place: A, direction: in}", "", "inbound"},
		{"{commuting: 0, from: 9, until: 9}", "", "s.yaml:2: the period from day 9 until day 9 is empty"},
		{"{commuting: 0, until: 9, lasts: 3}", "", "both lasts and until"},
		{"{scale: {bta: 0.5}}", "", "beta"},
		{"{scale: {beta: -1}}", "", "s.yaml:2: the scale of beta is -1"},
		{"{commuting: 0, when: {measure: new_X, above: 1}}", "", "s.yaml:2: "},
		{"{commuting: 0, when: {measure: I}}", "", "above"},
		{"{commuting: 0, each: region}", "", `no column "region"`},
		{"{commuting: 0, links: {between: [A]}}", "", "between needs two ends"},
		{"{table: none.csv}", "", "s.yaml:2: cannot read"},
		{"{table: m.csv}", "day,beta\n1,0.5\n1,0.4\n", "m.csv:3: the row repeats the day and place of line 2"},
		{"{table: m.csv}", "day,commuting\n1,-30\n", "m.csv:2: "},
		{"{table: m.csv}", "day,commuting\n1,0.5\n2,\n", "m.csv:3: "},
		{"{table: m.csv}", "date,beta\n01/03/2020,0.5\n", "dates: mdy (a key beside file"},
		{"{table: m.csv}", "day,mobility\n1,0.5\n", `m.csv:1: the column "mobility"`},
		{"{table: m.csv}", "day,province,beta\n1,North,0.5\n", "m.csv:2: no place has"},
	} {
		if _, err := loadInterventions(t, c.text, c.table); !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestInterventionsThatMayNotDoWhatIsMeantGetAWarning(t *testing.T) {
	for text, want := range map[string]string{
		"{commuting: 0, place: A}":                "occasional travel goes on",
		"{commuting: 0, links: {from: A, to: D}}": "nobody commutes on the links selected",
		"{commuting: 0.5, from: 2021-03-01}":      "changes nothing",
	} {
		s, err := loadInterventions(t, text, "")
		if err != nil || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0].Error(), want) {
			t.Errorf("%s: %v, or no warning that %s", text, err, want)
		}
	}
}

func TestRangesHoldTheirEndsAndNoRoundingError(t *testing.T) {
	for text, want := range map[string][]string{
		"{from: -0.3, to: 0.3, by: 0.1}":            {"-0.3", "-0.2", "-0.1", "0", "0.1", "0.2", "0.3"},
		"{from: 2020-02-22, to: 2020-03-08, by: 7}": {"2020-02-22", "2020-02-29", "2020-03-07"},
		"[Lodi, 1/3]":                 {"Lodi", "1/3"},
		"{from: 1, to: 0, by: 1}":     nil,
		"{from: 0, to: 1, by: 0}":     nil,
		"{from: 0, to: 1, by: 1e-12}": nil,
		"[1, 1]":                      nil,
	} {
		node, err := yamlfile.Parse("s.yaml", []byte(text))
		testenv.NoError(t, err)
		if got, err := Values(node); !slices.Equal(got, want) || fault.Is(err) != (want == nil) {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
}
