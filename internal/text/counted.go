package text

import "strings"

// What the name of a column or of a hub's target may count.
const (
	Cases      = "cases"
	Admissions = "admissions"
	Deaths     = "deaths"
)

// Counted returns [Cases], [Admissions] or [Deaths] for a name in English or Italian that tells, and else "".
// "Confirmed deaths" are deaths.
func Counted(name string) string {
	name = Fold(name)
	mentions := func(words ...string) bool {
		for _, word := range words {
			if strings.Contains(name, word) {
				return true
			}
		}
		return false
	}
	switch {
	case mentions("death", "dead", "died", "deced", "decessi"):
		return Deaths
	case mentions("hosp", "admission", "admitted", "ingressi"):
		return Admissions
	case mentions("case", "confirm", "casi", "nuovipositivi", "incidence"):
		return Cases
	}
	return ""
}
