package odmatrix

import (
	"cmp"
	"fmt"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
)

// The fields of ISTAT's 2011 commuting matrix that matter here.
const (
	censusRecord    = 0
	censusHome      = 2 // the province; the commune follows
	censusPurpose   = 5
	censusWhere     = 6
	censusWork      = 7 // likewise
	censusMode      = 10
	censusDeparture = 11
	censusEstimate  = 13
	censusCount     = 14
	censusFields    = 15
)

// Each category is a name and then its synonyms, in the order of ISTAT's codes from 1.
var (
	censusPurposes = [][]string{{"study", "1"}, {"work", "2"}}
	censusModes    = [][]string{
		{"train", "1", "rail", "public"}, {"tram", "2", "rail", "public"}, {"metro", "3", "rail", "public"},
		{"city-bus", "4", "bus", "public"}, {"coach", "5", "bus", "public"}, {"company-bus", "6", "bus"},
		{"driver", "7", "car"}, {"passenger", "8", "car"}, {"motorcycle", "9"}, {"bicycle", "10"}, {"other", "11"}, {"foot", "12"},
	}
	censusDepartures = []period{{0, 435}, {435, 60}, {495, 60}, {555, 885}}
)

func isCensus2011(r *table.Reader) bool { return r.Headless && len(r.Header) == censusFields }

// census reads ISTAT's 2011 matrix. Its S rows count people, and its L rows estimate the same people by
// mode and hour, so each kind has a tally of its own and only one of them is used.
type census struct {
	*importer
	counts, estimates *tally
	byPurpose         [2]reason
	byMode            [12]reason
	byDeparture       [4]reason
	label             []byte
}

func (im *importer) readCensus2011(r *table.Reader) error {
	c := &census{importer: im, counts: newTally(im.join), estimates: newTally(im.join)}
	if err := cmp.Or(im.filters.checkApplicable(r.Path, forPurpose, forMode, forHour), c.judgeCategories()); err != nil {
		return fault.Locate(err, fault.Position{File: r.Path})
	}
	for im.next(r) {
		if err := c.readRow(r); err != nil {
			return err
		}
	}
	used := c.counts
	detailed := im.filters.modes.active() || im.filters.hours != nil
	switch {
	case r.Err() != nil:
		return r.Err()
	case detailed && c.estimates.read == 0:
		return fault.At(r.Path, 0, "only rows of type L tell the mode and hour, and the file has none", "drop those filters, or get the whole file")
	case detailed || c.counts.read == 0:
		used = c.estimates
		im.note(r.Path, 0, "read ISTAT's 2011 matrix from its L rows, which are estimates for people in households")
	case c.estimates.read > 0:
		im.note(r.Path, 0, "read ISTAT's 2011 matrix from its S rows; shares by mode come from the L rows, which are estimates for the same people")
	}
	im.tally.absorb(used)
	shares := c.estimates.shares
	if len(shares) == 0 {
		shares = used.shares
	}
	for category, people := range shares {
		im.tally.shares[category] += people
	}
	return im.tally.checkLimits(r)
}

func (c *census) judgeCategories() (err error) {
	for i, purpose := range censusPurposes {
		if !c.filters.purposes.keeps(purpose...) {
			c.byPurpose[i] = forPurpose
		}
	}
	for i, mode := range censusModes {
		if !c.filters.modes.keeps(mode...) {
			c.byMode[i] = forMode
		}
	}
	for i, band := range censusDepartures {
		if c.byDeparture[i], err = c.filters.judgeHour(band); err != nil {
			return err
		}
	}
	return c.filters.check()
}

func (c *census) readRow(r *table.Reader) error {
	t := c.counts
	field := censusCount
	switch string(r.Bytes(censusRecord)) {
	case "S":
	case "L":
		t = c.estimates
		field = censusEstimate
	default:
		return r.Fault(censusRecord, "a row of ISTAT's 2011 matrix starts with S or L", "if this is another table, give it a header")
	}
	count, err := readPeople(r, field)
	if err != nil {
		return err
	}
	category, why, err := c.classify(r, t == c.estimates)
	if err != nil {
		return err
	}
	if why != kept {
		t.filter(why, amountOf(count))
		return t.checkLimits(r)
	}
	home, homeErr := c.commune(r, censusHome)
	work, workErr := c.commune(r, censusWork)
	if err := cmp.Or(homeErr, workErr); err != nil {
		return err
	}
	if t.add(home, work, amountOf(count)) {
		t.shares[category] += amountOf(count)
	}
	return t.checkLimits(r)
}

// classify returns a row's purpose and mode, and the filter that stops it.
func (c *census) classify(r *table.Reader, detailed bool) (category [2]string, why reason, err error) {
	purpose, err := censusCode(r, censusPurpose, len(c.byPurpose))
	category[0] = censusPurposes[purpose][0]
	why = c.byPurpose[purpose]
	if detailed {
		mode, modeErr := censusCode(r, censusMode, len(c.byMode))
		departure, departureErr := censusCode(r, censusDeparture, len(c.byDeparture))
		category[1] = censusModes[mode][0]
		why = cmp.Or(why, c.byMode[mode], c.byDeparture[departure])
		err = cmp.Or(err, modeErr)
		if c.filters.hours != nil {
			err = cmp.Or(err, departureErr)
		}
	}
	if string(r.Bytes(censusWhere)) == "3" {
		why = cmp.Or(why, forAbroad)
	}
	return category, why, err
}

// censusCode returns a code that runs from 1 to most, less one.
func censusCode(r *table.Reader, field, most int) (int, error) {
	code, err := r.Number(field)
	if err != nil || code < 1 || code > float64(most) {
		return 0, r.Fault(field, fmt.Sprintf("%q is no code from 1 to %d", r.Bytes(field), most), "check that this is ISTAT's 2011 matrix")
	}
	return int(code) - 1, nil
}

// commune returns the zone whose province is in one field and whose commune is in the next.
func (c *census) commune(r *table.Reader, field int) (int32, error) {
	c.label = c.label[:0]
	for _, digits := range [][]byte{r.Bytes(field), r.Bytes(field + 1)} {
		c.label = append(append(c.label, "000"[min(len(digits), 3):]...), digits...)
	}
	return c.join.zoneOf(r, c.label)
}
