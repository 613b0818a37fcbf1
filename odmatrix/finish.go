package odmatrix

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/table"
	"github.com/pendolo/pendolo/internal/text"
)

// hintedLabels bounds the unmatched labels that get a hint, since each takes a search of all names.
const hintedLabels = 200

// finish turns the tally into a matrix.
func (im *importer) finish() (*Matrix, error) {
	if err := im.filters.check(); err != nil {
		return nil, err
	}
	if err := im.join.excluded.check(); err != nil {
		return nil, err
	}
	im.noteTotalPlaces()
	m := &Matrix{Modelled: im.modelled}
	if err := im.account(&m.Account); err != nil {
		return nil, err
	}
	im.noteJoins()
	places, index, err := im.join.finalPlaces(im.By)
	if err != nil {
		return nil, fault.Locate(err, fault.Position{File: im.Nodes})
	}
	if len(places) == 0 && len(im.Exclude) > 0 {
		return nil, fault.New("`exclude` leaves no place", "name fewer", fault.Option("exclude"))
	}
	if len(places) == 0 {
		return nil, fault.At(im.Flows[0], 0, "the table has no flows below its header", "check the export or download that made it")
	}
	rows := im.tally.byPlace(index, len(places))
	if err := im.checkFlowsArePeople(rows); err != nil {
		return nil, err
	}
	im.noteTotalFlows(places, rows)
	scaled, err := im.limitCommuters(places, rows)
	if err != nil {
		return nil, err
	}
	im.noteRounding(rows)
	m.Account.Kept = (im.tally.by[kept] - scaled).people()
	m.Account.Scaled = scaled.people()
	m.Places = places
	m.Flows = flowsOf(places, rows)
	m.Shares = im.tally.sortedShares()
	if len(m.Flows) == 0 && len(im.Flows) > 0 {
		im.note(im.Flows[0], 0, "no flow is left, so the places are isolated")
	}
	m.Warnings = im.warnings
	for _, warning := range m.Warnings {
		makePrintable(warning)
		m.Notes = append(m.Notes, warning.Error())
	}
	return m, nil
}

// account fills in all but the people kept, and refuses unmatched labels unless they may be dropped.
func (im *importer) account(a *Account) error {
	t := im.tally
	zones := im.join.zones
	a.Read = t.read.people()
	a.Filtered = map[string]float64{}
	a.Labels = []Unmatched{}
	for why := kept + 1; why < reasons; why++ {
		if t.by[why] > 0 {
			a.Filtered[reasonNames[why]] = t.by[why].people()
		}
	}
	if len(t.unmatched) == 0 {
		return nil
	}
	unknown := slices.SortedFunc(maps.Keys(t.unmatched), func(a, b int32) int {
		return cmp.Or(cmp.Compare(t.unmatched[b], t.unmatched[a]), cmp.Compare(zones[a].label, zones[b].label))
	})
	var total amount
	described := make([]string, len(unknown))
	for i, z := range unknown {
		label := Unmatched{Label: zones[z].label, People: t.unmatched[z].people()}
		if i < hintedLabels {
			label.Hint = im.join.hint(&zones[z])
		}
		total += t.unmatched[z]
		a.Labels = append(a.Labels, label)
		described[i] = fmt.Sprintf("%q (%v; %s)", label.Label, t.unmatched[z], label.Hint)
	}
	a.Unmatched = total.people()
	at := zones[unknown[0]].first
	cause := fmt.Sprintf("flows of %v people name %s that %s lacks or has twice: %s", total, text.Plural(len(unknown), "place"), im.Nodes, firstFew(described))
	advice := im.adviseOnLabels(unknown)
	if im.DropUnknown {
		im.warn(at.File, at.Line, "dropped: "+cause, advice, options("row_numbers", "id_column")...)
		return nil
	}
	remedy := "correct them, match them with `aliases`, or leave them out with `drop_unknown`"
	switch {
	case advice != "":
		remedy = advice + "; otherwise " + remedy
	case !im.join.anyMatched():
		remedy = "no label matches, so check `id_column`, `origin_column` and `destination_column`, or match them with `aliases`"
	}
	return fault.At(at.File, at.Line, cause, remedy, options("aliases", "drop_unknown", "row_numbers", "id_column", "origin_column", "destination_column")...)
}

// adviseOnLabels tells how unmatched labels would match, if they are in another column of the nodes table or are
// numbers of its rows.
func (im *importer) adviseOnLabels(unknown []int32) string {
	j := im.join
	for _, column := range sortedKeys(j.places[0].Columns) {
		values := map[string]bool{}
		for _, place := range j.places {
			values[text.Key(place.Columns[column])] = true
		}
		found := 0
		for _, z := range j.zones {
			if values[text.Key(z.label)] {
				found++
			}
		}
		if len(values) == len(j.places) && found > len(j.zones)-len(unknown) && 2*found > len(j.zones) {
			return fmt.Sprintf("the nodes table has such labels in its column %q, so give that with `id_column`", column)
		}
	}
	if first, possible := j.rowNumbering(); possible {
		return rowNumberAdvice(first)
	}
	return ""
}

// noteJoins tells of the labels that matched other than by id, and of invented places.
func (im *importer) noteJoins() {
	j := im.join
	for _, how := range []string{byAlias, byCode, byName, byPrefix, bySubzone, byRow, byParts} {
		var example *zone
		count := 0
		for i := range j.zones {
			if z := &j.zones[i]; z.how == how {
				count++
				if example == nil || z.label < example.label {
					example = z
				}
			}
		}
		if example == nil {
			continue
		}
		var targets []string
		for _, i := range example.places {
			targets = append(targets, text.Label(j.places[i].ID, j.places[i].Name))
		}
		im.note(example.first.File, 0, "joined %s %s, such as %q to %s", text.Plural(count, "label"), how, example.label, firstFew(targets))
	}
	switch {
	case j.invented == 0:
	case im.DefaultPopulation > 0:
		im.note("", 0, "gave %v residents to each of %s that no nodes table has", im.DefaultPopulation, text.Plural(j.invented, "place"))
	default:
		im.warn("", 0, text.Plural(j.invented, "place")+" without a population", "give `nodes`, or fill it in before a run", fault.Option("nodes"))
	}
}

// isTotal reports whether a zone is the label of a row or column of totals.
func (j *joiner) isTotal(z int32) bool {
	return z >= 0 && j.zones[z].total
}

// noteTotals notes a table's first row or column of totals.
func (im *importer) noteTotals(r *table.Reader) {
	if im.totalsIn != r.Path {
		im.totalsIn = r.Path
		im.note(r.Path, r.Line(), "skipped totals")
	}
}

// byPlace moves the entries from zones to the final places, and sums them.
func (t *tally) byPlace(index []int32, places int) [][]entry {
	placeOf := make([]int32, len(t.join.zones))
	for z := range placeOf {
		if found := t.join.zones[z].places; found != nil {
			placeOf[z] = index[found[0]]
		}
	}
	rows := make([][]entry, places)
	for origin, from := range t.from {
		for i, e := range from.entries {
			from.entries[i].to = placeOf[e.to]
		}
		if home := placeOf[origin]; rows[home] == nil {
			rows[home] = from.entries
		} else {
			rows[home] = append(rows[home], from.entries...)
		}
	}
	t.from = nil
	for home := range rows {
		rows[home] = sumEntries(rows[home])
	}
	return rows
}

// limitCommuters refuses or scales down the flows of places that more people leave than live in, and
// returns the people removed.
func (im *importer) limitCommuters(places []Place, rows [][]entry) (removed amount, err error) {
	var overdrawn []string
	line := 0
	for home, row := range rows {
		away := leaving(home, row)
		place := &places[home]
		residents := math.Round(place.Population)
		if !(math.Round(away.people()) > residents) {
			continue
		}
		line = cmp.Or(line, im.lines[place.ID])
		overdrawn = append(overdrawn, fmt.Sprintf("%s has %.0f residents and %v commuters", text.Label(place.ID, place.Name), residents, away))
		for i, e := range row {
			if int(e.to) != home {
				row[i].people = amount(float64(e.people) * residents / away.people())
				removed += e.people - row[i].people
			}
		}
	}
	switch {
	case overdrawn == nil:
	case im.ScaleFlows:
		im.note(im.Nodes, line, "scaled down the flows from %s, by %v people in all: %s", text.Plural(len(overdrawn), "place"), removed, firstFew(overdrawn))
	case im.suspicion != nil:
		// Scaling would hide the miscount.
		refusal := *im.suspicion
		refusal.Cause += "; and more people commute from a place than live there: " + firstFew(overdrawn)
		refusal.Remedy += "; otherwise correct the tables, or give `scale_flows`"
		return 0, fault.About(&refusal, fault.Option("scale_flows"))
	default:
		return 0, fault.At(im.Nodes, line, "more people commute from a place than live there: "+firstFew(overdrawn), "correct the tables, or scale such flows down with `scale_flows`", fault.Option("scale_flows"))
	}
	return removed, nil
}

func flowsOf(places []Place, rows [][]entry) []Flow {
	count := 0
	for _, row := range rows {
		count += len(row)
	}
	flows := make([]Flow, 0, count)
	for home, row := range rows {
		for _, e := range row {
			if e.people > 0 {
				flows = append(flows, Flow{places[home].ID, places[e.to].ID, e.people.people()})
			}
		}
	}
	return flows
}

func (t *tally) sortedShares() []Share {
	var shares []Share
	for category, people := range t.shares {
		if people > 0 {
			shares = append(shares, Share{category[0], category[1], people.people()})
		}
	}
	slices.SortFunc(shares, func(a, b Share) int { return cmp.Or(cmp.Compare(a.Purpose, b.Purpose), cmp.Compare(a.Mode, b.Mode)) })
	return shares
}
