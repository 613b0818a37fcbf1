package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/ages"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// allSettings names the one setting of a scenario that does not tell them apart.
const allSettings = "all"

// maxSettings limits the settings of contact, since each is looked at whenever an intervention changes.
const maxSettings = 32

var (
	matrixType  = schema.Either(schema.Path, schema.Object(matrixKeys))
	contactsKey = schema.Optional("contacts", schema.Either(matrixType, schema.MapOf(matrixType)),
		"Who meets whom by age: one matrix, or one for each setting, such as home and school.")
	matrixColumns = []string{"age", "contact", "contacts", "setting"}
)

var matrixKeys = slices.Concat(schema.Keys{
	schema.Required("file", schema.Path, "The matrix. A row is the age of those who report the contacts."),
	schema.Optional("time", schema.Choice(slices.Sorted(maps.Keys(timesOfDay))...), "The half of the day in which these contacts happen. Default: both."),
	schema.Optional("setting", schema.OneOrMore(schema.Text), "The settings to take from a file that has several. Default: the one of this name."),
	schema.Optional("weight", schema.Number, "A factor on every cell. Default: 1."),
	schema.Optional("transpose", schema.Bool, "The file has those who report the contacts as its columns."),
	columnsKey(matrixColumns...), whereKey, bandsKey,
}, TableKeys)

var timesOfDay = map[string]metapop.TimeOfDay{"day": metapop.ByDay, "night": metapop.ByNight, "both": metapop.AllDay}

// contactFile is an entry of the key contacts, with all the matrices of its file.
type contactFile struct {
	// key is the one that the entry stands under.
	key      string
	source   ages.Source
	matrices []ages.Matrix
	time     metapop.TimeOfDay
	// chosen are the settings that the entry names.
	chosen []string
}

// readContacts reads one file, whose settings become the scenario's, or a file for each setting.
func (s *Scenario) readContacts(node *yamlfile.Node) error {
	if node.Kind != yamlfile.KindMap || node.Get("file") != nil {
		return s.readContactsOfOneFile(node)
	}
	entries, err := node.Map()
	if err != nil {
		return err
	}
	if len(entries) == 0 || len(entries) > maxSettings {
		return fault.New(fmt.Sprintf("there are %d settings of contact", len(entries)), fmt.Sprintf("give from 1 to %d", maxSettings))
	}
	var claimsAll []bool
	for _, entry := range entries {
		file, err := s.readContactFile(entry.Value, entry.Key)
		if err != nil {
			return entry.Value.Locate(err)
		}
		if file.chosen == nil && len(file.matrices) > 1 {
			file.chosen = []string{entry.Key}
		}
		matrices, err := file.choose()
		if err == nil {
			err = s.addSetting(entry.Key, file, matrices...)
		}
		if err != nil {
			return entry.Value.Locate(err)
		}
		claimsAll = append(claimsAll, slices.ContainsFunc([]string{entry.Key, matrices[0].Setting}, ages.NamesAll) ||
			matrices[0].Setting == "" && ages.NamesAll(filepath.Base(file.source.Path)))
	}
	return s.checkNoneIsTheSum(entries, claimsAll)
}

func (s *Scenario) readContactsOfOneFile(node *yamlfile.Node) error {
	file, err := s.readContactFile(node, "contacts")
	if err != nil {
		return err
	}
	if file.chosen == nil && len(file.matrices) > 1 {
		var sum string
		for _, m := range file.matrices {
			if ages.SameSetting(m.Setting, allSettings) {
				sum = m.Setting
			} else {
				file.chosen = append(file.chosen, m.Setting)
			}
		}
		if sum != "" {
			s.Warn(node, fmt.Sprintf("read the settings %s, and left out %q, which is their sum", strings.Join(file.chosen, ", "), sum),
				"to choose, give contacts: {file: ..., setting: [...]}")
		}
	}
	matrices, err := file.choose()
	if err != nil {
		return err
	}
	if len(matrices) > maxSettings {
		return fault.New(fmt.Sprintf("the file has %d settings of contact, and the limit is %d", len(matrices), maxSettings), "choose some with the key setting")
	}
	for _, m := range matrices {
		if err := s.addSetting(cmp.Or(m.Setting, allSettings), file, m); err != nil {
			return err
		}
	}
	return nil
}

// readContactFile reads the file that stands under a key, and weighs and turns its matrices as the entry says.
func (s *Scenario) readContactFile(node *yamlfile.Node, key string) (file contactFile, err error) {
	file.key = key
	f := asMap(node, "file").Object(matrixKeys)
	f.Texts("setting", &file.chosen)
	transpose := false
	f.Bool("transpose", &transpose)
	half := "both"
	f.Text("time", &half)
	var known bool
	file.time, known = timesOfDay[strings.ToLower(half)]
	if !known {
		f.Check(f.Get("time").Fault(fmt.Sprintf("there is no time of day %.40q", half), "give day, night or both"))
	}
	if file.source, err = s.readSource(f, key, matrixColumns); err != nil {
		return file, err
	}
	weight, published := ages.PublishedWeight(file.source.Path)
	if published && f.Get("weight") == nil {
		s.Warn(node, fmt.Sprintf("by its name the file holds frequencies of Mistry et al., so it was multiplied by their %g contacts a day", weight),
			"give weight beside file to confirm or change that")
	}
	f.Number("weight", &weight)
	if weight < 0 || weight > 1e6 {
		f.Check(f.Get("weight").Fault(fmt.Sprintf("the weight of a matrix cannot be %g", weight), "give the factor on its contacts, such as 0.5"))
	}
	if f.Err() != nil {
		return file, f.Err()
	}
	file.matrices, err = ages.ReadMatrices(file.source)
	if err != nil {
		return file, fault.Rewrite(err, optionsAsKeys(key))
	}
	for i, m := range file.matrices {
		for _, row := range m.Contacts {
			floats.Scale(weight, row)
		}
		if transpose {
			file.matrices[i].Contacts = ages.Transposed(m.Contacts)
		}
	}
	return file, nil
}

// choose returns the matrices of the chosen settings, or the file's only one.
func (file contactFile) choose() (chosen []ages.Matrix, err error) {
	if file.chosen == nil {
		return file.matrices[:1], nil
	}
	var names []string
	for _, m := range file.matrices {
		names = append(names, m.Setting)
		if slices.ContainsFunc(file.chosen, func(name string) bool { return ages.SameSetting(name, m.Setting) }) {
			chosen = append(chosen, m)
		}
	}
	for _, name := range file.chosen {
		switch {
		case names[0] == "" && len(names) == 1:
			return nil, fault.New("the file does not tell settings apart", "remove the key setting")
		case !slices.ContainsFunc(names, func(known string) bool { return ages.SameSetting(name, known) }):
			return nil, fault.New(fmt.Sprintf("the file has no setting %.40q", name), "beside file, give setting: one of "+strings.Join(names, ", "))
		case len(chosen) > 1 && ages.SameSetting(name, allSettings):
			return nil, addedToItsParts(name)
		}
	}
	return chosen, nil
}

func addedToItsParts(name string) error {
	return fault.New(fmt.Sprintf("%q holds the contacts of all settings, and would be added to its parts", name), "give either it alone, or only the parts")
}

// addSetting adds a setting whose contacts are the sum of some matrices, merged into the scenario's groups.
func (s *Scenario) addSetting(name string, file contactFile, matrices ...ages.Matrix) error {
	setting := metapop.Contacts{Name: name, Time: file.time}
	for _, m := range matrices {
		merged, err := m.Merged(file.source, s.census, s.ageGroups)
		if err != nil {
			return fault.Rewrite(err, optionsAsKeys(file.key))
		}
		setting.Matrix = added(merged, setting.Matrix)
	}
	s.Ages.Contacts = append(s.Ages.Contacts, setting)
	return nil
}

// added adds a second matrix, which may be nil, to the first, and returns that.
func added(sum, other [][]float64) [][]float64 {
	for a, row := range other {
		floats.Add(sum[a], row)
	}
	return sum
}

// allContacts returns the sum of the settings, but for the one with a given index.
func (s *Scenario) allContacts(except int) [][]float64 {
	sum := make([][]float64, s.Ages.Count())
	for a := range sum {
		sum[a] = make([]float64, len(sum))
	}
	for i, setting := range s.Ages.Contacts {
		if i != except {
			added(sum, setting.Matrix)
		}
	}
	return sum
}

// checkNoneIsTheSum refuses a setting that is called all, and holds the others. It warns of one that is nearly their
// sum, whatever it is called. A survey's settings add up to a little more than its total, since a contact may have several.
func (s *Scenario) checkNoneIsTheSum(entries []yamlfile.Entry, claimsAll []bool) error {
	const tolerance = 0.1
	for i, setting := range s.Ages.Contacts {
		own := slices.Concat(setting.Matrix...)
		others := slices.Concat(s.allContacts(i)...)
		excess := 0.0
		for cell := range own {
			excess += math.Max(others[cell]-own[cell], 0)
		}
		if claimsAll[i] && floats.Sum(others) > 0 && excess < tolerance*floats.Sum(others) {
			return entries[i].Value.Locate(addedToItsParts(setting.Name))
		}
		if len(entries) > 2 && floats.Distance(own, others, 1) < tolerance*floats.Sum(own) {
			s.Warn(entries[i].Value, fmt.Sprintf("%q is about the sum of the other settings, and is added to them", setting.Name), "remove it if it holds all contacts")
		}
	}
	return nil
}

// balanceContacts makes the contacts reciprocal if the map of ages asks for that. If it says nothing, a large imbalance is reported.
func (s *Scenario) balanceContacts(f *yamlfile.Fields) error {
	reciprocal := false
	f.Bool("reciprocal", &reciprocal)
	people := make([]float64, s.Ages.Count())
	for _, residents := range s.Ages.Residents {
		for age, count := range residents {
			people[age] += float64(count)
		}
	}
	if reciprocal {
		for i, setting := range s.Ages.Contacts {
			s.Ages.Contacts[i].Matrix = ages.Reciprocal(setting.Matrix, people)
		}
	}
	if f.Get("reciprocal") == nil {
		s.warnOfImbalance(people)
	}
	return f.Err()
}

func (s *Scenario) warnOfImbalance(people []float64) {
	const large, clearlyLess = 0.05, 0.8
	contacts := s.allContacts(-1)
	imbalance := ages.Imbalance(contacts, people)
	if imbalance <= large {
		return
	}
	cause := fmt.Sprintf("the contacts are used as given, with an imbalance of %s between what two ages report of each other", text.Percent(imbalance))
	if turned := ages.Imbalance(ages.Transposed(contacts), people); turned < clearlyLess*imbalance {
		cause += fmt.Sprintf(" (transposed it would be %.1f%%: check that rows are those who report)", 100*turned)
	}
	s.Warn(s.given.Get("contacts"), cause, "under ages, reciprocal: true balances them, and false keeps them without this warning")
}

// settingNames returns the names of the settings of contact.
func (s *Scenario) settingNames() (names []string) {
	if s.Ages != nil {
		for _, setting := range s.Ages.Contacts {
			names = append(names, setting.Name)
		}
	}
	return names
}
