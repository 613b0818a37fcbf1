package ages

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// The usual headers of a long table of contacts. Prem et al. spell age_cotactee so.
var (
	reporterHeaders = []string{"age_contactor", "age_group", "participant_age", "part_age", "participant", "age_group_from", "age_from", "from", "age"}
	contactHeaders  = []string{"age_cotactee", "age_contactee", "contact_age_group", "contact_age", "cnt_age", "contact", "age_group_to", "age_to", "to"}
	contactsHeaders = []string{"mean_number_of_contacts", "contacts", "freq", "mean", "value"}
	settingHeaders  = []string{"location_contact", "location", "setting"}
)

func (r *rows) isLong() bool {
	return r.Has(reporterHeaders...) && r.Has(contactHeaders...) || len(r.source.Columns) > 0
}

// longCell is a row of a long table: the numbers of its setting and of its two ages.
type longCell struct{ setting, reporter, contact int }

// readLongMatrices reads a table with a row for each pair of ages, and perhaps for each setting.
func (r *rows) readLongMatrices() ([]Matrix, error) {
	reporter, err1 := r.column("age", reporterHeaders...)
	contact, err2 := r.column("contact", contactHeaders...)
	setting, err3 := r.column("setting", settingHeaders...)
	value, err4 := r.columns("contacts", contactsHeaders...)
	if value == nil {
		value = r.onlyNumbers()
	}
	switch err := cmp.Or(err1, err2, err3, err4); {
	case err != nil:
		return nil, err
	case reporter < 0:
		return nil, r.lacks("age")
	case contact < 0:
		return nil, r.lacks("contact")
	case value == nil:
		return nil, r.lacks("contacts")
	}
	var settings, ages labelSet
	cells := map[longCell]float64{}
	for r.next() {
		cell := longCell{settings.add(r.Text(setting)), ages.add(r.Text(reporter)), ages.add(r.Text(contact))}
		if _, repeated := cells[cell]; repeated {
			return nil, r.repeatedPair()
		}
		var err error
		if cells[cell], err = r.sum(value...); err != nil {
			return nil, err
		}
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	groups, groupOf, err := r.source.groups(ages.labels)
	if err != nil {
		return nil, err
	}
	var matrices []Matrix
	for s, name := range settings.labels {
		m := Matrix{Setting: name, Groups: groups, Contacts: square(len(groupOf))}
		for a, row := range groupOf {
			for b, column := range groupOf {
				contacts, given := cells[longCell{s, a, b}]
				if !given {
					return nil, fault.At(r.Path, 0, strings.TrimSpace(fmt.Sprintf("no row gives the contacts of %s with %s %s", ages.labels[a], ages.labels[b], name)),
						"add one, with 0 if there are none")
				}
				m.Contacts[row][column] = contacts
			}
		}
		matrices = append(matrices, m)
	}
	return matrices, nil
}

// repeatedPair refuses a second row for two ages. It is of another country or year, which must not be added to the first.
func (r *rows) repeatedPair() error {
	for column, values := range r.values {
		if len(values) > 1 {
			return r.Fault(-1, fmt.Sprintf("the table has a matrix for each %s, such as %.40q and %.40q", r.Header[column], values[0], values[1]),
				fmt.Sprintf("choose one with `where` %s=%.40s", r.Header[column], values[0]), whereOption)
		}
	}
	return r.Fault(-1, "the row repeats a pair of ages", "keep one")
}

// settingNames gives one name to the settings that publishers call differently.
var settingNames = map[string]string{
	"household": "home", "schools": "school", "workplace": "work", "others": "other", "community": "other", "otherlocations": "other",
	"overall": "all", "total": "all", "alllocations": "all",
}

// SameSetting reports whether two names stand for one setting, as other and community do.
func SameSetting(a, b string) bool {
	usual := func(name string) string { return cmp.Or(settingNames[text.Fold(name)], text.Fold(name)) }
	return usual(a) == usual(b)
}

// NamesAll reports whether the name of a setting or of a file says that it holds the contacts of all settings.
func NamesAll(name string) bool {
	words := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" _-.", r) })
	return slices.ContainsFunc(words, func(word string) bool { return SameSetting(word, "all") })
}
