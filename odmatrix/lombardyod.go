package odmatrix

import (
	"cmp"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// Each category is a name, the publisher's code and then other synonyms. A column of Regione Lombardia's
// file is named by two codes, as in LAV_FERRO.
var (
	lombardyPurposes = [][]string{{"work", "LAV"}, {"study", "STU"}, {"occasional", "OCC"}, {"business", "AFF"}, {"return", "RIT"}}
	lombardyModes    = [][]string{
		{"driver", "COND", "car"}, {"passenger", "PAX", "car"}, {"motorcycle", "MOTO"}, {"rail", "FERRO", "public"},
		{"bus", "GOMMA", "public"}, {"bicycle", "BICI"}, {"foot", "PIEDI"}, {"other", "ALTRO"},
	}
)

// tripColumn is a column of trips for one purpose by one mode.
type tripColumn struct {
	column   int
	category [2]string
	why      reason
	// total is the sum of its values that were kept.
	total amount
}

func isLombardyOD(r *table.Reader) bool {
	return r.Column("ZONA_ORIG") >= 0 && r.Column("ZONA_DEST") >= 0
}

func (im *importer) readLombardyOD(r *table.Reader) error {
	trips, err := im.tripColumns(r)
	if err != nil {
		return fault.Locate(err, fault.Position{File: r.Path, Line: r.HeaderLine})
	}
	im.join.subzones = true
	origin := r.Column("ZONA_ORIG")
	destination := r.Column("ZONA_DEST")
	hour := im.hourColumn(r.Column("FASCIA_ORARIA"))
	columns := make([]int, len(trips))
	counts := make([]float64, len(trips))
	for i, trip := range trips {
		columns[i] = trip.column
	}
	for im.next(r) {
		if im.filters.hours != nil {
			if err := hour.read(r); err != nil {
				return err
			}
		}
		home, homeErr := im.join.zoneAt(r, origin)
		work, workErr := im.join.zoneAt(r, destination)
		if homeErr != nil || workErr != nil {
			return cmp.Or(homeErr, workErr)
		}
		if err := r.Numbers(counts, columns); err != nil {
			return err
		}
		people, err := im.sumTrips(r, trips, counts)
		if err != nil {
			return err
		}
		if hour.why != kept {
			im.tally.filter(hour.why, people)
		} else if im.tally.add(home, work, people) {
			for i, count := range counts {
				trips[i].total += amountOf(count)
			}
		}
		if err := im.tally.checkLimits(r); err != nil {
			return err
		}
	}
	for _, trip := range trips {
		if trip.why == kept {
			im.tally.shares[trip.category] += trip.total
		}
	}
	return nil
}

// tripColumns finds the columns by name and judges each. Trips home would count commuters twice, and
// backwards, so they are kept only on request.
func (im *importer) tripColumns(r *table.Reader) ([]tripColumn, error) {
	var trips []tripColumn
	for _, purpose := range lombardyPurposes {
		for _, mode := range lombardyModes {
			trip := tripColumn{column: r.Column(purpose[1] + "_" + mode[1]), category: [2]string{purpose[0], mode[0]}}
			if trip.column < 0 {
				continue
			}
			trip.why = im.filters.judge(purpose, mode)
			if purpose[0] == "return" && !im.filters.purposes.active() {
				trip.why = forPurpose
			}
			trips = append(trips, trip)
		}
	}
	if len(trips) == 0 {
		return nil, fault.New("no column of trips such as LAV_COND: "+r.Describe(), "name the columns with `origin_column`, `destination_column` and `count_column`",
			options("origin_column", "destination_column", "count_column")...)
	}
	if !im.filters.purposes.active() {
		im.warn(r.Path, 0, "kept every purpose but the trip home (RIT)", "`purpose` work,study keeps daily commuters only", fault.Option("purpose"))
	}
	if absent := len(lombardyPurposes)*len(lombardyModes) - len(trips); absent > 0 {
		im.note(r.Path, r.HeaderLine, "the table lacks %s of the usual purposes and modes", text.Plural(absent, "column"))
	}
	slices.SortFunc(trips, func(a, b tripColumn) int { return a.column - b.column })
	has := []reason{forPurpose, forMode}
	if r.Column("FASCIA_ORARIA") >= 0 {
		has = append(has, forHour)
	}
	return trips, cmp.Or(im.filters.checkApplicable(r.Path, has...), im.filters.check())
}

// sumTrips accounts for the filtered columns of a row, and returns the sum of the others. It sees every
// cell of a file of some gigabytes.
func (im *importer) sumTrips(r *table.Reader, trips []tripColumn, counts []float64) (amount, error) {
	var people, otherPurposes, otherModes float64
	for i, count := range counts {
		trip := &trips[i]
		if count < 0 {
			return 0, badCount(r, trip.column, count)
		}
		switch trip.why {
		case kept:
			people += count
		case forPurpose:
			otherPurposes += count
		default:
			otherModes += count
		}
	}
	if people+otherPurposes+otherModes > maxPeople {
		return 0, overLimit(r)
	}
	im.tally.filter(forPurpose, amountOf(otherPurposes))
	im.tally.filter(forMode, amountOf(otherModes))
	return amountOf(people), nil
}
