package fitspec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/calibrate"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/model/measure"
	"github.com/pendolo/pendolo/metapop"
)

const (
	defaultParticles       = 500
	simulationsPerParticle = 100
	defaultWindow          = 7
	// maxCurveCells bounds the memory of the particles' curves, at 8 bytes each.
	maxCurveCells = 50_000_000
)

// ABCSettings are the options of [calibrate.ABC], and those of its distance.
type ABCSettings struct {
	Options calibrate.ABCOptions
	// Window is the number of days summed into each count that is matched.
	Window int
	// Log tells that the distance is between log(1 + count), and not between square roots.
	Log bool
}

func (f *Fit) readABC() error {
	settings := &f.ABC
	settings.Window = defaultWindow
	o := &settings.Options
	*o = calibrate.ABCOptions{Particles: defaultParticles, Seed: f.Scenario.Seed, Workers: f.Scenario.Workers}
	if err := f.readCount("particles", 20, 20_000, &o.Particles); err != nil {
		return err
	}
	o.Simulations = simulationsPerParticle * o.Particles
	scale := "sqrt"
	if node := f.tree.Get("scale"); node != nil {
		scale = strings.ToLower(node.Value)
		if scale != "sqrt" && scale != "log" {
			return node.Fault(fmt.Sprintf("there is no scale %q", node.Value), "give sqrt or log")
		}
	}
	settings.Log = scale == "log"
	err := cmp.Or(
		f.readCount("simulations", o.Particles, 1e9, &o.Simulations),
		f.readCount("generations", 1, 1000, &o.Generations),
		f.readCount("window", 1, metapop.MaxDays, &settings.Window),
		readNumber(f.tree.Get("acceptance"), "acceptance", 1e-9, 0.99, &o.Acceptance),
		readNumber(f.tree.Get("tolerance"), "tolerance", 0, 1e9, &o.Tolerance),
	)
	if err != nil {
		return err
	}
	f.keepDefault("window", yamlfile.Number(float64(settings.Window)))
	f.keepDefault("scale", yamlfile.Text(scale))
	f.keepDefault("particles", yamlfile.Number(float64(o.Particles)))
	f.keepDefault("simulations", yamlfile.Number(float64(o.Simulations)))
	if cells := o.Particles * (1 + len(f.Observed)) * (f.Last + f.Forecast - f.First + 1); cells > maxCurveCells {
		return fault.New(fmt.Sprintf("particles times places times days make %d, past the limit of %d", cells, maxCurveCells),
			"group the places with by, or use fewer particles or days")
	}
	return f.checkABCSeries()
}

// checkABCSeries refuses anything but one series of new cases, with the same first date in every region.
func (f *Fit) checkABCSeries() error {
	if len(f.Observed) != len(f.Regions) {
		return f.tree.Get("observe").Fault("ABC matches one series of new cases", "give one measure and its column, such as {new_I: cases}")
	}
	first := f.Observed[0]
	compartments := f.Scenario.Model.Compartments
	entries := measure.Columns(compartments)[len(compartments):]
	if !slices.Contains(entries, first.Expression) {
		return first.node.Fault(fmt.Sprintf("%q counts no entries into a compartment", first.Expression),
			fault.Suggest(measure.EntriesInto(first.Expression).String(), entries))
	}
	hasCases := false
	for _, o := range f.Observed {
		if o.Backlog != first.Backlog {
			return f.tree.Get("data").Fault(fmt.Sprintf("the series of %s and %s begin on different dates", first.Region.Name, o.Region.Name),
				"give a later date as from")
		}
		hasCases = hasCases || slices.Max(o.Values[f.First:f.Last+1]) > 0
	}
	if !hasCases {
		return f.tree.Get("data").Fault("there are no cases on these dates", "choose other dates or places")
	}
	f.warnOfUnassigned(first.Source)
	return nil
}
