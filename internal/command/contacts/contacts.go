// Package contacts keeps a scenario's contact matrices in a result folder, as the engines used them: merged into its age
// groups, and balanced if it asked for that. [Of] takes them from a scenario, [Write] stores them and [Read] gives them
// to a page.
package contacts

import (
	"slices"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/metapop"
)

const table = "contacts"

// File is the table's name in a folder.
const File = table + ".csv"

// Setting is a place of meeting, such as home or school.
type Setting struct {
	Name string `json:"name"`
	// Time is "day" or "night", or empty for both.
	Time string   `json:"time,omitempty"`
	Ages []string `json:"ages"`
	// Matrix[a][b] is the daily contacts of one person of age a with people of age b.
	Matrix [][]float64 `json:"matrix"`
}

// Of returns the settings of some ages, which may be nil.
func Of(ages *metapop.Ages) (settings []Setting) {
	if ages == nil {
		return nil
	}
	times := map[metapop.TimeOfDay]string{metapop.ByDay: "day", metapop.ByNight: "night"}
	for _, c := range ages.Contacts {
		settings = append(settings, Setting{Name: c.Name, Time: times[c.Time], Ages: ages.Labels, Matrix: c.Matrix})
	}
	return settings
}

// Write adds the table to a folder, unless there is no setting.
func Write(folder *results.Folder, settings []Setting) error {
	if len(settings) == 0 {
		return nil
	}
	return folder.WriteTable(table, []string{"setting", "time", "age", "contact_age", "contacts"}, func(t *results.Table) error {
		for _, s := range settings {
			for a, row := range s.Matrix {
				for b, contacts := range row {
					t.Text(s.Name, s.Time, s.Ages[a], s.Ages[b])
					t.Rounded(9, contacts)
					t.EndRow()
				}
			}
		}
		return t.Err()
	})
}

// Read returns the settings that a folder holds, if any.
func Read(dir string) (settings []Setting, err error) {
	if !results.HasTable(dir, table) {
		return nil, nil
	}
	err = results.ReadTable(dir, table, func(row *results.Reader) bool {
		if name := row.Text("setting"); settings == nil || name != settings[len(settings)-1].Name {
			settings = append(settings, Setting{Name: name, Time: row.Text("time")})
		}
		s := &settings[len(settings)-1]
		age := slices.Index(s.Ages, row.Text("age"))
		if age < 0 {
			age = len(s.Ages)
			s.Ages = append(s.Ages, row.Text("age"))
			s.Matrix = append(s.Matrix, nil)
		}
		s.Matrix[age] = append(s.Matrix[age], row.Float("contacts"))
		return true
	})
	return settings, err
}
