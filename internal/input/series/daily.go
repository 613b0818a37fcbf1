package series

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pendolo/pendolo/internal/fault"
)

// Correction is what to do about a day with a negative count, by which publishers take back earlier ones.
type Correction string

// The corrections. The zero value is SetToZero.
const (
	SetToZero Correction = "zero"
	// SpreadBack also shrinks the earlier days in proportion, so that the total is the published one.
	SpreadBack Correction = "spread"
	// DropSign takes the count as positive.
	DropSign Correction = "abs"
	Refuse   Correction = "refuse"
)

// listedCorrections is how many corrections get a warning each.
const listedCorrections = 5

func (c Correction) check() error {
	known := []string{string(SetToZero), string(SpreadBack), string(DropSign), string(Refuse)}
	if c != "" && !slices.Contains(known, string(c)) {
		return fault.New(fmt.Sprintf("unknown correction %q for negative counts", c), fault.Suggest(string(c), known))
	}
	return nil
}

// CorrectingBy returns the series with another correction.
func (s *Series) CorrectingBy(negatives Correction) *Series {
	other := *s
	other.query.Negatives = negatives
	return &other
}

// Column returns the column or expression that holds the cases.
func (s *Series) Column() (string, error) {
	if s.query.Column != "" {
		return s.query.Column, nil
	}
	name, err := s.file.casesColumn()
	if err != nil {
		return "", err
	}
	if s.file.columns[s.file.find(name)].shares || isRateName(name) {
		return "", fault.At(s.file.Paths[0], 0, fmt.Sprintf("%q holds shares or rates, not people", name),
			fmt.Sprintf("give `column` with counts, or with an expression that multiplies by the population; `column` %q takes it as it is", name), optionColumn)
	}
	return name, nil
}

// HoldsCases reports whether [Series.Column] counts the file's cases, and not something else such as its deaths.
func (s *Series) HoldsCases() bool {
	column, _ := s.Column()
	at := s.file.find(column)
	if at < 0 || s.file.publisher == jhu && s.file.columns[at].name != jhuMeasures[0] {
		return false
	}
	is := func(name string) bool { return s.file.find(name) == at }
	return slices.ContainsFunc(NewCases, is) || s.query.Column == "" && !slices.ContainsFunc(slices.Concat(active, Deaths, Recovered, Tests), is)
}

// kind is that of a column. One whose name and values do not tell is of the same kind as the cases.
func (s *Series) kind(at int) Kind {
	cases, _ := s.Column()
	_, columns, _ := s.file.parse(cases)
	ofCases := slices.Sorted(maps.Values(columns))
	if s.query.Counts != 0 && slices.Contains(ofCases, at) {
		return s.query.Counts
	}
	kind := cmp.Or(s.file.kindByName(at), s.query.Counts)
	isCumulative := func(at int) bool { return s.file.kindByName(at) == Cumulative || s.file.columns[at].runningTotals }
	if kind == 0 && (isCumulative(at) || ofCases != nil && isCumulative(ofCases[0])) {
		return Cumulative
	}
	return cmp.Or(kind, Daily)
}

// Kind returns the kind of a column, or of an expression whose columns are all of one kind.
func (s *Series) Kind(expression string) (Kind, error) {
	_, columns, err := s.file.parse(expression)
	if err != nil {
		return 0, err
	}
	var kind Kind
	for _, at := range columns {
		if kind != 0 && s.kind(at) != kind {
			return 0, fault.New(fmt.Sprintf("%q mixes kinds of counts", expression), "say what the result is with `daily` or `cumulative`", optionDaily, optionCumulative)
		}
		kind = s.kind(at)
	}
	return cmp.Or(kind, Daily), nil
}

// Daily returns the events of each day or week, with negative counts corrected. It takes differences of cumulative
// counts, whose first in the file stands for its own date.
func (s *Series) Daily(expression string) (daily []float64, warnings []fault.Warning, err error) {
	kind, err := s.Kind(expression)
	if err != nil {
		return nil, nil, err
	}
	if kind == Cumulative {
		daily, warnings, err = s.differences(expression)
	} else {
		daily, err = s.Values(expression)
	}
	if err != nil {
		return nil, nil, err
	}
	_, columns, _ := s.file.parse(expression)
	for _, at := range slices.Sorted(maps.Values(columns)) {
		warnings = append(warnings, s.doubtPeople(at), s.doubtKind(at))
	}
	warnings = append(warnings, s.doubtLastZeros(expression, daily))
	warnings = slices.DeleteFunc(warnings, func(w fault.Warning) bool { return w == nil })
	corrections, err := s.correct(expression, kind, daily)
	return daily, slices.Concat(warnings, s.Doubts(expression), corrections), err
}

// Totals returns the events up to each day: cumulative counts as they are, and daily ones summed from the
// first day in the file, negative ones too.
func (s *Series) Totals(expression string) ([]float64, error) {
	kind, err := s.Kind(expression)
	if err != nil {
		return nil, err
	}
	if kind == Cumulative {
		return s.Values(expression)
	}
	daily, err := s.Earlier(maxDays).Values(expression)
	if err != nil {
		return nil, err
	}
	return floats.CumSum(daily, daily)[len(daily)-s.Len():], nil
}

// differences turns running totals into the events of each period.
func (s *Series) differences(expression string) (daily []float64, warnings []fault.Warning, err error) {
	totals, err := s.Earlier(1).Values(expression)
	if err != nil {
		return nil, nil, err
	}
	if len(totals) == s.Len() {
		if totals[0] > 0 {
			warnings = append(warnings, s.warning(s.lineOfDay(s.first), fmt.Sprintf("%q starts at %.10g on %s, all of which counts for that date", expression, totals[0], spell(s.first)), ""))
		}
		totals = slices.Insert(totals, 0, 0)
	}
	return floats.SubTo(make([]float64, s.Len()), totals[1:], totals[:s.Len()]), warnings, nil
}

// correct applies the query's correction to each negative count.
func (s *Series) correct(expression string, kind Kind, daily []float64) (warnings []fault.Warning, err error) {
	var more []int
	for day, count := range daily {
		if !(count < 0) || s.query.KeepNegative {
			continue
		}
		cause := fmt.Sprintf("%q is %.10g on %s", expression, count, spell(s.day(day)))
		if kind == Cumulative {
			cause = fmt.Sprintf("cumulative %q falls by %.10g on %s", expression, -count, spell(s.day(day)))
		}
		if s.query.Negatives == Refuse {
			return nil, fault.At(s.file.Paths[0], s.lineOfDay(s.day(day)), cause, "correct it, or give `negatives` zero or `negatives` spread", optionNegatives)
		}
		if action := s.query.Negatives.apply(daily[:day+1]); len(warnings) < listedCorrections {
			warnings = append(warnings, s.warning(s.lineOfDay(s.day(day)), cause+": "+action, "", optionNegatives))
		} else {
			more = append(more, s.day(day))
		}
	}
	if more != nil {
		warnings = append(warnings, s.warning(0, fmt.Sprintf("corrected %q likewise on %d more days, from %s to %s",
			expression, len(more), spell(more[0]), spell(more[len(more)-1])), ""))
	}
	return warnings, nil
}

// apply corrects the last of some days, and says how.
func (c Correction) apply(daily []float64) string {
	earlier := daily[:len(daily)-1]
	last := &daily[len(daily)-1]
	excess := -*last
	*last = 0
	switch c {
	case DropSign:
		*last = excess
		return fmt.Sprintf("counted as %.10g", excess)
	case SpreadBack:
		total := 0.0
		for _, count := range earlier {
			if !math.IsNaN(count) {
				total += count
			}
		}
		taken := min(excess, total)
		if total > 0 {
			floats.Scale(1-taken/total, earlier)
		}
		return fmt.Sprintf("counted as 0, and %.6g taken from the earlier days in proportion", taken)
	}
	return "counted as 0; `negatives` spread takes it from the earlier days instead"
}
