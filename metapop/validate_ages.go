package metapop

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// ages checks the shape of the table of ages. That its rows add up is checked where the people are laid out.
func (v validator) ages() error {
	a := v.Ages
	if a == nil {
		return nil
	}
	count := a.Count()
	switch {
	case count < 1 || count > MaxAges:
		return fault.New(fmt.Sprintf("there are %d age groups", count), fmt.Sprintf("give from 1 to %d", MaxAges))
	case len(a.Residents) != v.places || slices.ContainsFunc(a.Residents, func(row []int64) bool { return len(row) != count }):
		return fault.New("the table of ages does not fit the network", fmt.Sprintf("give %d rows of %d ages", v.places, count))
	case a.Commuting != nil && len(a.Commuting) != count:
		return fault.New(fmt.Sprintf("%d ages have %d weights of commuting", count, len(a.Commuting)), "give one for each")
	}
	return each(a.Commuting, func(weight float64) error { return checkAmount("a weight of ", "commuting", weight) })
}

func (v validator) contacts() error {
	if v.Ages == nil || len(v.Ages.Contacts) == 0 {
		return nil
	}
	count := v.Ages.Count()
	total := 0.0
	for i, setting := range v.Ages.Contacts {
		switch {
		case slices.Index(v.settingNames(), setting.Name) != i:
			return fault.New(fmt.Sprintf("two settings of contact are named %q", setting.Name), "rename one")
		case setting.Time < AllDay || setting.Time > ByNight:
			return fault.New(fmt.Sprintf("the setting %q has no known time of day", setting.Name), "use AllDay, ByDay or ByNight")
		case len(setting.Matrix) != count || slices.ContainsFunc(setting.Matrix, func(row []float64) bool { return len(row) != count }):
			return fault.New(fmt.Sprintf("the contacts of %q do not fit the ages", setting.Name), fmt.Sprintf("give %d rows of %d", count, count))
		}
		for _, row := range setting.Matrix {
			for _, contacts := range row {
				if err := checkAmount("a number of contacts in ", setting.Name, contacts); err != nil {
					return err
				}
				total += contacts
			}
		}
	}
	if total == 0 {
		return fault.New("nobody has any contacts", "give a matrix that is not all zeros")
	}
	return nil
}

func (v validator) settingNames() []string {
	if v.Ages == nil {
		return nil
	}
	var names []string
	for _, setting := range v.Ages.Contacts {
		names = append(names, setting.Name)
	}
	return names
}

// selected checks that a selection names only ages that the scenario has.
func (v validator) selected(ages AgeSet) error {
	if ages.All() {
		return nil
	}
	if v.Ages == nil {
		return fault.New("some ages are selected, and the scenario has none", "give it a table of ages")
	}
	for age := range ages.Among(MaxAges) {
		if age >= v.Ages.Count() {
			return fault.New(fmt.Sprintf("there is no age group %d among the %d", age, v.Ages.Count()), "use indices of the ages' labels")
		}
	}
	return nil
}

// interventionByAge checks the parts of an intervention that need ages.
func (v validator) interventionByAge(i Intervention) error {
	if v.Travel > 0 && len(i.Travel) > 0 && !i.Ages.All() {
		return fault.New("a restriction of occasional travel cannot select ages", "restrict it for all ages, in an intervention of its own")
	}
	contacts := func(name string) error {
		if names := v.settingNames(); !slices.Contains(names, name) {
			return fault.New(fmt.Sprintf("the scenario has no setting of contact %q", name), fault.Suggest(name, names))
		}
		return checkAmount("the share of contacts in ", name, i.Contacts[name])
	}
	return cmp.Or(v.selected(i.Ages), eachKey(i.Contacts, contacts))
}
