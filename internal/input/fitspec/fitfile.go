// Package fitspec reads fit files: a scenario, the data to fit it to, and what to estimate.
//
// [Load] serves every method, and reads in this order:
//
//   - methods.go: the method, which decides the keys that the file may have.
//   - data.go: the case file, whose dates are the scenario's calendar.
//   - regions.go: which places of the network go with which places of the case file.
//   - observe.go and reporting.go: a series for each region and each entry of observe, with its observation model.
//   - bounds.go or priors.go: the unknowns, with bounds for least squares and priors for the stochastic methods.
//   - leastsquares.go, abc.go or ensemble.go: the method's own settings. The last two match the sums of windows.go.
//
// candidate.go turns values of the unknowns into a scenario. [Overlay] reads the data of a scenario that is not fitted.
package fitspec

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/scenario"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
)

// Fit is a fit file.
type Fit struct {
	Method Method
	// Scenario is what is known, up to the end of the forecast. Its warnings take in those on the data.
	Scenario *scenario.Scenario
	Data     *Data
	// First and Last are the scenario's days of the data that are fitted. Forecast is the number of days after them.
	First, Last, Forecast int

	Regions  []Region
	Observed []Observed
	Unknowns []Unknown
	// Windows are the counts that a stochastic method matches.
	Windows []Window

	// Only the settings of the file's method are filled in.
	LeastSquares LeastSquaresSettings
	ABC          ABCSettings
	Ensemble     calibrate.EnsembleOptions

	tree *yamlfile.Node
	priors
}

// Unknown is one number to estimate.
type Unknown struct {
	// Name and Place are those in the results, where an initial value is I(0).
	Name, Place string
	// Ages are those for whom the value holds.
	Ages metapop.AgeSet
	// From is the first day on which the value holds.
	From int
	// IsDay tells that the value is a day of the scenario.
	IsDay bool
	// Column names it in the table of a posterior, where no other has that name.
	Column string
	// Local tells that its entry has a like value for each group of places.
	Local bool
	// Prior is nil under least squares, and for the steps of a walk.
	Prior calibrate.Prior

	// node is its entry of the key estimate.
	node *yamlfile.Node
}

// Load reads a fit file and every file that it names.
func Load(tree *yamlfile.Node) (*Fit, error) {
	method, err := readMethod(tree)
	if err != nil {
		return nil, err
	}
	f := &Fit{Method: method, tree: tree}
	steps := []func() error{f.checkKeys, f.readCalendar, f.readRegions, f.readObserved}
	switch method {
	case ABC:
		steps = append(steps, f.checkMeasures, f.readPriors, f.readABC, f.checkPriors)
	case Ensemble:
		steps = append(steps, f.checkMeasures, f.readPriors, f.readEnsemble, f.checkPriors)
	default:
		steps = append(steps, f.readLeastSquares, f.readBounds, f.readStages, f.checkWhatIfs)
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, tree.Locate(err)
		}
	}
	return f, nil
}

// readCalendar reads the data, and then the scenario, which lasts from its start to the end of the forecast.
func (f *Fit) readCalendar() (err error) {
	if f.Data, err = readData(f.tree.Get("data")); err != nil {
		return err
	}
	from := f.Data.Query.From
	start := from
	if node := f.tree.Get("start"); node != nil {
		if start, err = node.Date(); err != nil {
			return err
		}
	}
	f.First = text.DaysBetween(start, from)
	f.Last = text.DaysBetween(start, f.Data.Query.To)
	const remedy = "move start, or from under data"
	switch tooLong := f.Last > metapop.MaxDays; {
	case f.Method.Stochastic() && (f.First < 1 || tooLong):
		return f.tree.Get("start").Fault("the scenario must start shortly before the data, which begin on "+text.ISODate(from), remedy)
	case f.First < 0 || tooLong && f.First > 0:
		return f.tree.Get("start").Fault(fmt.Sprintf("the scenario must start with the data, on %s, or shortly before", text.ISODate(from)), remedy)
	case !f.Method.Stochastic() && f.First == f.Last:
		return f.tree.Get("data").Fault("the data cover one day", "fit several days")
	}
	if err := f.readCount("forecast", 0, metapop.MaxDays-f.Last, &f.Forecast); err != nil {
		return err
	}
	tree := f.tree.Without("start").With("start", yamlfile.Text(text.ISODate(start)))
	return f.loadScenario(tree.With("days", yamlfile.Number(float64(f.Last+f.Forecast))))
}

// loadScenario reads the scenario from a new version of the tree.
func (f *Fit) loadScenario(tree *yamlfile.Node) error {
	s, err := scenario.Load(tree, scenario.Options{Extra: f.Method.keys(), Reuse: f.Scenario})
	if err != nil {
		return err
	}
	if f.Scenario != nil {
		s.Warnings = f.Scenario.Warnings
	}
	f.tree = tree
	f.Scenario = s
	return nil
}

// Date returns the date of a day of the scenario.
func (f *Fit) Date(day int) time.Time { return f.Scenario.Start.AddDate(0, 0, day) }

// ReportDays lists the days on which a report is due, from the first of the data to the end of the forecast.
func (f *Fit) ReportDays() (days []int) {
	for day := f.First; day <= f.Last+f.Forecast; day += f.Data.Period {
		days = append(days, day)
	}
	return days
}

// Fingerprint is a hash of all that decides a fit.
func (f *Fit) Fingerprint() string {
	hash := sha256.New()
	settings := f.Tree().Without(scenario.Keys().Names()...).With("observe", f.tree.Get("observe"))
	fmt.Fprintf(hash, "%s %s", f.Scenario.Fingerprint(), settings.YAML())
	for _, o := range f.Observed {
		fmt.Fprint(hash, o.Region.Row, o.Reporting, o.Values[:f.Last+1])
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// Locate gives a refusal of package calibrate the line of the value that it concerns.
func (f *Fit) Locate(err error) error {
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	for _, subject := range bad.Subjects {
		if node := f.nodeOf(subject); node != nil {
			return node.Locate(err)
		}
	}
	return f.Scenario.Locate(err)
}

// nodeOf returns the value that a subject stands for, if it is one that a fit adds to a scenario.
func (f *Fit) nodeOf(subject fault.Subject) *yamlfile.Node {
	switch subject.Kind {
	case fault.KindUnknown:
		estimate := f.tree.Get("estimate")
		return cmp.Or(estimate.Get(subject.Name), estimate.Get(subject.Name+scenario.InitialSuffix))
	case fault.KindObservation:
		return f.tree.Get("observe").Get(subject.Name)
	case fault.KindStage:
		return f.tree.Get("stages").List()[subject.Index]
	case fault.KindKey:
		if subject.Name == "data" || subject.Name == "observe" || slices.Contains(f.Method.keys().Names(), subject.Name) {
			return f.tree.Get(subject.Name)
		}
	}
	return nil
}

// Tree returns the fit file with its flags and defaults in it, which [Load] reads back from any folder.
func (f *Fit) Tree() *yamlfile.Node {
	tree := f.Scenario.Tree().Without("days")
	for _, key := range f.Method.keys().Names() {
		if node := f.tree.Get(key); node != nil {
			tree = tree.With(key, node)
		}
	}
	return tree.With("method", yamlfile.Text(string(f.Method))).With("data", f.Data.tree())
}

// Paths lists every file that the fit has read.
func (f *Fit) Paths() []string {
	paths := slices.Concat([]string{f.Scenario.File}, f.Data.File.Paths)
	for _, input := range f.Scenario.Inputs {
		// The scenario names the case file too, perhaps by another path.
		if !slices.ContainsFunc(paths, func(path string) bool { return samePath(path, input.Path) }) {
			paths = append(paths, input.Path)
		}
	}
	return paths
}

func samePath(a, b string) bool {
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}
