package series

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/expr"
	"github.com/pendolo/pendolo/internal/text"
)

// Kind is what the numbers of a column mean.
type Kind int

// The kinds. The zero Kind leaves it to the column's name.
const (
	// Daily numbers count the events of each day, or of each week in a weekly series.
	Daily Kind = iota + 1
	// Cumulative numbers count the events up to each day.
	Cumulative
	// level numbers count the people in some state on each day.
	level
)

// Role is a quantity that publishers give under various names, listed in order of preference.
type Role []string

// The roles.
var (
	NewCases = Role{"nuovi_positivi", "new_cases", "daily_cases", "nuovi_casi", "cases", "incidence", "count", "counts", "casi",
		"case_count", "casos", "num_casos", "fallzahl",
		"totale_casi", "total_cases", "cumulative_cases", "cumulative", "confirmed"}
	TotalCases = Role{"totale_casi", "total_cases", "cumulative_cases", "confirmed"}
	active     = Role{"totale_positivi", "active", "active_cases", "prevalence", "attualmente_positivi"}
	Deaths     = Role{"deceduti", "total_deaths", "cumulative_deaths", "deaths", "new_deaths"}
	Admissions = Role{"admissions", "new_admissions", "hospital_admissions", "hospitalizations", "hospitalisations", "new_hospitalizations", "total_admissions"}
	Recovered  = Role{"dimessi_guariti", "total_recovered", "cumulative_recovered", "recovered", "new_recovered"}
	Tests      = Role{"tamponi", "total_tests", "cumulative_tests", "tests", "new_tests"}
)

// Column returns the name of the file's column for a role, or "".
func (f *File) Column(role Role) string {
	for _, name := range role {
		if at := f.find(name); at >= 0 {
			return f.columns[at].name
		}
	}
	return ""
}

// ActiveColumn returns the column or expression that holds the people who are ill on each day, or "".
func (f *File) ActiveColumn() string {
	if f.publisher == jhu && len(f.columns) == len(jhuMeasures) {
		return strings.Join(jhuMeasures, " - ")
	}
	return f.Column(active)
}

// find ignores letter case and punctuation, unless a column is spelt exactly so.
func (f *File) find(name string) int {
	if at := slices.IndexFunc(f.columns, func(c column) bool { return c.name == name }); at >= 0 {
		return at
	}
	return slices.IndexFunc(f.columns, func(c column) bool { return text.Fold(c.name) == text.Fold(name) })
}

// caseKeys are the folded names under which a column holds the cases.
var caseKeys = func() (keys []string) {
	for _, name := range append(slices.Clone(NewCases), "value") {
		keys = append(keys, text.Fold(name))
	}
	return keys
}()

// columnsWhere returns the names of the columns that have numbers and pass a test.
func (f *File) columnsWhere(test func(column) bool) (names []string) {
	for _, c := range f.columns {
		if !c.empty && test(c) {
			names = append(names, c.name)
		}
	}
	return names
}

func (f *File) countColumns() []string { return f.columnsWhere(func(column) bool { return true }) }

// likelyCounts leaves out the columns that look like rates, codes or populations.
func (f *File) likelyCounts() []string {
	return f.columnsWhere(func(c column) bool {
		return !c.fractional && !c.constant && !isRateName(c.name) && !movingName.MatchString(c.name)
	})
}

// movingName matches the name of a mean, or of a sum over the last days, such as cases_7day_avg or "IA 14d".
var movingName = regexp.MustCompile(`(?i)(^|\PL)(avg|average|mean|rolling|moving|smoothed)($|\PL)|(^|\D)(7|14|28)[-_ ]?(d|days?|tage|giorni|dias|jours)($|\PL)`)

func isRateName(name string) bool {
	folded := text.Fold(name)
	return strings.Contains(name, "%") || strings.HasSuffix(folded, "rate") || containsAny(folded, "per100", "permillion", "percapita", "percent", "proportion", "inzidenz", "tauxd", "tasade")
}

// casesColumn is the column to take when the user names none: one with a usual name, or else the only one that
// looks like counts.
func (f *File) casesColumn() (string, error) {
	if f.publisher == jhu {
		return f.columns[0].name, nil
	}
	likely := f.likelyCounts()
	all := f.countColumns()
	name := f.Column(NewCases)
	if name != "" && !f.columns[f.find(name)].fractional {
		return name, nil
	}
	// A name such as "incidence" may stand for a rate, beside the counts under another usual name.
	for _, usual := range NewCases {
		if at := f.find(usual); at >= 0 && slices.Contains(likely, f.columns[at].name) {
			return f.columns[at].name, nil
		}
	}
	switch value := f.find("value"); {
	case name != "":
		return name, nil
	case len(likely) == 1:
		return likely[0], nil
	case len(all) == 1:
		return all[0], nil
	case value >= 0 && slices.Contains(likely, f.columns[value].name):
		return f.columns[value].name, nil
	case len(all) == 0:
		return "", fault.At(f.Paths[0], 0, "no column holds counts", "add a column \"cases\", or give `line_list` if each row is one case", optionLineList)
	}
	remedy := "give `column` with one of " + strings.Join(all[:min(len(all), 24)], ", ")
	if f.repeatsDates {
		remedy += "; or give `line_list` if each row is one case"
	}
	return "", fault.At(f.Paths[0], 0, "it is not clear which column holds the cases", remedy, optionColumn, optionLineList)
}

// parse reads a column's name or an expression of columns, and finds the column of each name in it.
func (f *File) parse(text string) (*expr.Node, map[string]int, error) {
	node := expr.Name(text)
	// Folding drops operators, so that "cases*2" would pass for a column "cases2".
	if at := f.find(text); at < 0 || f.columns[at].name != text && strings.ContainsAny(text, "+-*/(") {
		var err error
		if node, err = expr.Parse(text); err != nil {
			return nil, nil, err
		}
	}
	columns := map[string]int{}
	for _, name := range node.Names() {
		columns[name] = f.find(name)
		if twins := f.columnsWhere(func(c column) bool { return c.repeated == name }); columns[name] < 0 && twins != nil {
			return nil, nil, fault.At(f.Paths[0], f.grid.headerLine, fmt.Sprintf("the header has %q more than once", name), "name one by its order: "+listed(twins))
		}
		if columns[name] < 0 {
			return nil, nil, fault.At(f.Paths[0], 0, fmt.Sprintf("there is no column %q", name), fault.Suggest(name, f.countColumns()))
		}
	}
	return node, columns, nil
}

// kindByName returns zero for a name, such as "cases" or "deaths", that is used both ways.
func (f *File) kindByName(at int) Kind {
	name := text.Fold(f.columns[at].name)
	starts := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	}
	switch {
	case f.lineList, f.columns[at].newCases:
		return Daily
	case f.publisher == jhu, starts("totalepositivitest"):
		return Cumulative
	case starts("new", "daily", "weekly", "nuovi", "incidence", "ingressi", "variazione"):
		return Daily
	case starts("totalepositivi", "totaleospedalizzati", "ricoverati", "terapiaintensiva", "isolamento", "attualmente", "active", "prevalence"):
		return level
	case f.publisher == protezioneCivile, starts("total", "cum", "confirmed", "deceduti", "dimessi", "tamponi"), strings.Contains(name, "cumul"):
		return Cumulative
	}
	return 0
}
