package run

import (
	"encoding/json"
	"errors"
	"math"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/results/checkpoint"
	"github.com/pendolo/pendolo/stochastic"
)

// ensemble is a checkpoint that holds all the realizations of an ensemble.
type ensemble struct {
	journal *checkpoint.Journal
	*plan
	runs int
}

// withEnsemble reads the checkpoint of a finished folder.
func withEnsemble(dir string, use func(*ensemble) error) error {
	m, err := results.ReadManifest(dir)
	if err != nil {
		return err
	}
	return withEnsembleOf(dir, m, use)
}

// withEnsembleOf is [withEnsemble] for a given manifest. That of a folder being extended is not on the disk yet.
func withEnsembleOf(dir string, m results.Manifest, use func(*ensemble) error) error {
	foreign := fault.At(dir, 0, "the folder holds no ensemble", "name a folder that pendolo run wrote")
	if m.Command != Command {
		return foreign
	}
	journal, err := checkpoint.OpenFinished(dir, m.Work)
	if err != nil {
		return err
	}
	s := &ensemble{journal, &plan{}, journal.Count()}
	if json.Unmarshal(journal.Plan(), s.plan) != nil || len(s.Groups) == 0 || s.setDates() != nil {
		err = foreign
	} else {
		err = use(s)
	}
	return errors.Join(err, journal.Close())
}

func (s *ensemble) cursor(run int) (cursor, error) {
	record, err := s.journal.Record(run)
	if err != nil {
		return cursor{}, err
	}
	return cursor{record: *record}, nil
}

// Realization is a stored [stochastic.Realization], whose fields it shares.
type Realization struct {
	Run              int
	Extinct          bool
	CommuterDaysLost int64
	// DosesGiven counts those of all campaigns.
	DosesGiven int64
	// Groups start with the total.
	Groups, Places []stochastic.Outcome
	// Drawn are the values of the drawn parameters.
	Drawn []float64

	plan *plan
	// outcomes has one for each row of that series. Groups and Places are its first.
	outcomes []stochastic.Outcome
	// outcomeRows and rows hold those series. Each starts with a row of zeros.
	outcomeRows, rows []int64
}

// Days returns the last day simulated.
func (r *Realization) Days() int { return r.plan.Days }

// Ages returns the number of age groups, which is 0 for a scenario without ages.
func (r *Realization) Ages() int { return len(r.plan.Ages) }

// Row returns a day's measures, as [stochastic.Realization.Row] does.
func (r *Realization) Row(group, day int) []int64 { return r.row(group*(r.plan.Days+1) + day) }

// AgeRow is [Realization.Row] for the people of one age.
func (r *Realization) AgeRow(group, age, day int) []int64 {
	return r.row(r.plan.stratumOf(group, age)*(r.plan.Days+1) + day)
}

// Outcome sums up the epidemic in a group, at one age or [measure.AllAges].
func (r *Realization) Outcome(group, age int) stochastic.Outcome {
	return r.outcomes[r.plan.outcomeRow(r.plan.stratumOf(group, age))]
}

// Figure returns one of the numbers that the scenario's outcomes give, as [measure.Outcome.Figures] lists them in turn.
// It is NaN where the outcome selects other groups or ages.
func (r *Realization) Figure(index, group, age int) float64 {
	width := len(r.outcomeRows) / (1 + len(r.outcomes))
	row := 1 + r.plan.outcomeRow(r.plan.stratumOf(group, age))
	return math.Float64frombits(uint64(r.outcomeRows[row*width+outcomeFields+index]))
}

// Incidence returns a day's new infections.
func (r *Realization) Incidence(group, day int) (infections int64) {
	for _, column := range r.plan.Incidence {
		infections += r.Row(group, day)[column]
	}
	return infections
}

func (r *Realization) row(i int) []int64 { return r.rows[(1+i)*r.plan.width():][:r.plan.width()] }

// Each visits in order the realizations of a folder that has them all, with the daily rows of the total and, on
// request, of all groups and ages. Each is valid only during the call.
func Each(dir string, allGroups bool, visit func(*Realization) error) error {
	return withEnsemble(dir, func(s *ensemble) error { return s.each(allGroups, visit) })
}

func (s *ensemble) each(allGroups bool, visit func(*Realization) error) error {
	outcomes := make([]stochastic.Outcome, s.outcomeRows())
	r := &Realization{Groups: outcomes[:len(s.Groups)], Places: outcomes[len(s.Groups):][:s.Places], plan: s.plan, outcomes: outcomes}
	rows := s.Days + 1
	if allGroups {
		rows = s.dailyRows()
	}
	r.rows = make([]int64, (1+rows)*s.width())
	head := make([]int64, s.headWidth())
	outcomeWidth := s.outcomeWidth()
	r.outcomeRows = make([]int64, (1+len(outcomes))*outcomeWidth)
	d := newDecoder(len(head) + len(r.outcomeRows) + len(r.rows))
	for run := range s.runs {
		start, err := s.cursor(run)
		if err != nil {
			return err
		}
		d.seek(start)
		clear(head)
		if err := errors.Join(d.row(head), d.rows(r.outcomeRows, outcomeWidth), d.rows(r.rows, s.width())); err != nil {
			return err
		}
		r.Run = run
		r.Extinct = head[headExtinct] != 0
		r.CommuterDaysLost = head[headCommuterDaysLost]
		r.DosesGiven = s.dosesOfAllCampaigns(head)[dosesGiven]
		r.Drawn = appendFloats(r.Drawn[:0], head[headFields:s.headFigures()])
		for i := range outcomes {
			f := r.outcomeRows[(1+i)*outcomeWidth:]
			outcomes[i] = stochastic.Outcome{Arrival: int(f[outcomeArrival]), PeakDay: int(f[outcomePeakDay]), Peak: f[outcomePeak], FinalSize: f[outcomeFinalSize]}
		}
		if err := visit(r); err != nil {
			return err
		}
	}
	return nil
}
