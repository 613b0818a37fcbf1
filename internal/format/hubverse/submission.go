package hubverse

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

// Request is what the user says of a submission. Every field may be empty.
type Request struct {
	// Tasks is the path of the hub's tasks.json.
	Tasks string
	// Model is the hub's id of the model, as TEAM-MODEL.
	Model string
	// Round is the round's date, and FirstEnd the last day of its horizon 1.
	Round, FirstEnd string
	// Targets are TARGET=MEASURE, Locations PLACE=LOCATION, and Columns COLUMN=VALUE.
	Targets, Locations, Columns []string
}

// File returns the path of a round's submission within a hub, without its extension.
func (r Request) File(round string) (string, error) {
	model := cmp.Or(r.Model, "team-pendolo")
	if !regexp.MustCompile(`^[\w+]+-[\w+]+$`).MatchString(model) {
		return "", fault.New(fmt.Sprintf("`model_id` is %q", model), "write TEAM-MODEL, each of letters, digits and underscores", fault.Option("model_id"))
	}
	return path.Join("model-output", model, round+"-"+model), nil
}

// Place is the names of one place, its usual one first.
type Place []string

// Source is what a model can submit.
type Source struct {
	Places []Place
	// Measures are submitted unless the request names others.
	Measures []string
	// Seen is the last day before the forecast, and Last the last day that it can reach. Today may be zero.
	Seen, Last, Today time.Time
	// Has, unless nil, reports whether a measure has a forecast in a place.
	Has func(place int, measure string) bool
	// HasPast tells that periods up to Seen can be given too, which they are only where the hub requires them.
	HasPast bool
}

// Submission is the rows of one round.
type Submission struct {
	Round time.Time
	// File is as in [Request.File].
	File     string
	Entries  []*Entry
	Warnings []fault.Warning

	hub *Hub
	// header has the task columns.
	header []string
}

// Entry is the quantiles of a measure in a place, over the days that end on a date.
type Entry struct {
	Place   int
	Measure string
	End     time.Time
	Days    int
	Horizon int
	Levels  []float64
	// Quantiles are the caller's to fill in.
	Quantiles []float64

	offer *offer
	cells map[string]string
}

// Target is the hub's id of what an entry forecasts.
func (e *Entry) Target() string { return e.offer.target.ID }

// Plan returns the submission that a source can make, without its quantiles. It refuses one that would lack something
// that the hub requires.
func (h *Hub) Plan(request Request, source Source) (*Submission, error) {
	offers, err := h.offers()
	if err != nil {
		return nil, err
	}
	s := &Submission{hub: h}
	if s.Round, err = h.chooseRound(offers, request, source); err != nil {
		return nil, err
	}
	offers = slices.DeleteFunc(offers, func(o *offer) bool { return !slices.ContainsFunc(o.dates, s.Round.Equal) })
	r := offers[0].round
	offers = slices.DeleteFunc(offers, func(o *offer) bool { return o.round.ID != r.ID })
	s.header = r.header()
	id := text.ISODate(s.Round)
	if !r.IDIsColumn && regexp.MustCompile(`^[\w-]+$`).MatchString(r.ID) {
		id = r.ID
	}
	if s.File, err = request.File(id); err != nil {
		return nil, err
	}
	pairings, err := s.matchTargets(offers, request.Targets, source.Measures)
	if err != nil {
		return nil, err
	}
	for _, p := range pairings {
		if err := cmp.Or(s.dateHorizons(p.offer, request.FirstEnd), s.addEntries(p, request, source)); err != nil {
			return nil, err
		}
	}
	if s.Entries == nil {
		return nil, h.fault(fmt.Sprintf("no horizon of the round of %s lies wholly after %s and up to %s", id, text.ISODate(source.Seen), text.ISODate(source.Last)),
			"give `origin` another round", "origin")
	}
	return s, s.checkRequired(r)
}

func (s *Submission) warn(cause, remedy, option string) {
	if !slices.ContainsFunc(s.Warnings, func(known fault.Warning) bool { return known.Cause == cause }) {
		s.Warnings = append(s.Warnings, fault.Warn(s.hub.Path, 0, cause, remedy, fault.Option(option)))
	}
}

// dateHorizons takes the user's end of horizon 1, or says which was assumed where the hub's file leaves it open.
func (s *Submission) dateHorizons(o *offer, firstEnd string) error {
	if firstEnd == "" {
		if o.shift != 0 {
			s.warn(fmt.Sprintf("took horizon 1 of the round of %s as the week that ends on %s", text.ISODate(s.Round), text.ISODate(o.end(s.Round, 1))),
				"if the hub counts otherwise, give that date with `horizon_one`", "horizon_one")
		}
		return nil
	}
	end, err := time.Parse(time.DateOnly, firstEnd)
	if err != nil || !o.allowsEnd(end) || end.Sub(s.Round).Abs().Hours() > 24*4*week {
		return s.hub.fault(fmt.Sprintf("`horizon_one` is %q, which ends no horizon near the round", firstEnd), "give a date such as "+text.ISODate(o.end(s.Round, 1)), "horizon_one")
	}
	o.shift = text.DaysBetween(s.Round, end) - o.period
	return nil
}

func (s *Submission) addEntries(p pairing, request Request, source Source) error {
	locations, err := s.matchLocations(p.offer, request.Locations, source.Places)
	if err != nil {
		return err
	}
	fixed, err := s.fixedColumns(p.offer, request.Columns)
	if err != nil {
		return err
	}
	for _, horizon := range p.horizons {
		end := p.end(s.Round, horizon)
		required := slices.Contains(p.Columns[p.horizonColumn()].Required, cell(strconv.Itoa(horizon)))
		isPast := end.AddDate(0, 0, -p.period).Before(source.Seen)
		wantedPast := required && source.HasPast
		if isPast && !wantedPast || end.After(source.Last) || !p.allowsEnd(end) {
			continue
		}
		for place, location := range locations {
			if location == "" || source.Has != nil && !source.Has(place, p.measure) {
				continue
			}
			cells := maps.Clone(fixed)
			cells[p.horizonColumn()] = strconv.Itoa(horizon)
			cells[p.endColumn()] = text.ISODate(end)
			cells[p.locationColumn()] = location
			s.Entries = append(s.Entries, &Entry{Place: place, Measure: p.measure, End: end, Days: p.period, Horizon: horizon, Levels: p.levels(), offer: p.offer, cells: cells})
		}
	}
	return nil
}

// checkRequired looks for the required values of each task that is answered, or that must be.
func (s *Submission) checkRequired(r round) error {
	for _, t := range r.Tasks {
		entries := slices.DeleteFunc(slices.Clone(s.Entries), func(e *Entry) bool {
			return !slices.ContainsFunc(t.Targets, func(own target) bool { return own.ID == e.offer.target.ID })
		})
		if len(entries) == 0 && !r.demands(t) {
			continue
		}
		for _, column := range s.header {
			missing := slices.DeleteFunc(slices.Clone(t.Columns[column].Required), func(value cell) bool {
				return slices.ContainsFunc(entries, func(e *Entry) bool { return e.cells[column] == string(value) })
			})
			if len(missing) > 0 && column != r.dateColumn(t) {
				return s.hub.fault(fmt.Sprintf("the hub requires the %s %s, which the results lack", column, listed(missing)),
					"cover it in the results, or match it with `target` or `location`", "target", "location")
			}
		}
		for _, name := range slices.Sorted(maps.Keys(t.Outputs)) {
			if name != "quantile" && t.Outputs[name].required() {
				return s.hub.fault(fmt.Sprintf("the hub requires the output type %q, and Pendolo writes only quantiles", name), "choose a target that needs no more")
			}
		}
	}
	return nil
}

// demands reports whether a task must be answered, which takes a required value in each of its columns. RespiCast marks
// both of its syndromes as required but no location, and takes either alone.
func (r round) demands(t task) bool {
	for name, column := range t.Columns {
		if name != r.dateColumn(t) && name != t.endColumn() && len(column.Required) == 0 && len(column.Optional) > 0 {
			return false
		}
	}
	return len(t.Columns["target"].Required) > 0
}

// Check holds the quantiles to the hub's type and bounds. It rounds them if the hub takes whole numbers. A quantile
// past a bound is set to it, unless the median is past it too, which shows the wrong measure.
func (s *Submission) Check() error {
	for _, e := range s.Entries {
		rule := e.offer.Outputs["quantile"].Value
		low := *cmp.Or(rule.Minimum, new(math.Inf(-1)))
		high := *cmp.Or(rule.Maximum, new(math.Inf(1)))
		what := fmt.Sprintf("%q for %s in %s", e.Measure, text.ISODate(e.End), e.cells[e.offer.locationColumn()])
		if len(e.Quantiles) != len(e.Levels) || !slices.IsSorted(e.Quantiles) || !text.Finite(e.Quantiles[0]) {
			return s.hub.fault("there are no quantiles of "+what, "give `origin` another round", "origin")
		}
		if middle := e.Quantiles[len(e.Quantiles)/2]; middle < low || middle > high {
			return s.hub.fault(fmt.Sprintf("%s is about %s, but the hub takes %q from %g to %g", what, text.Number(middle), e.offer.target.ID, low, high),
				"give `target` a measure in the hub's units", "target")
		}
		for i, q := range e.Quantiles {
			// FluSight's file allows decimals for its counts, but its rules do not.
			if rule.Type == "integer" || e.offer.Units == "count" {
				q = math.Round(q)
			}
			e.Quantiles[i] = min(max(q, low), high)
		}
	}
	return nil
}

// Header returns the columns of the file.
func (s *Submission) Header() []string {
	return slices.Concat(s.header, []string{"output_type", "output_type_id", "value"})
}

// Rows takes the cells of a table.
type Rows interface {
	Text(cells ...string)
	Date(date time.Time)
	Int(n int64)
	Float(cells ...float64)
	EndRow()
}

// Write writes the rows of a submission that [Submission.Check] has passed.
func (s *Submission) Write(rows Rows) {
	for _, e := range s.Entries {
		for i, level := range e.Levels {
			for _, column := range s.header {
				switch column {
				case e.offer.dateColumn(e.offer.task):
					rows.Date(s.Round)
				case e.offer.endColumn():
					rows.Date(e.End)
				case e.offer.horizonColumn():
					rows.Int(int64(e.Horizon))
				default:
					rows.Text(cmp.Or(e.cells[column], "NA"))
				}
			}
			rows.Text("quantile")
			rows.Float(level, e.Quantiles[i])
			rows.EndRow()
		}
	}
}
