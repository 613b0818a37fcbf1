package forecast

import (
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/input/series"
	"github.com/pendolo/pendolo/internal/text"
)

// The mean days from the report of a case to that of an admission, and of a death.
const (
	admissionDelay = 5
	DeathDelay     = 20
)

var delays = map[string]float64{text.Admissions: admissionDelay, text.Deaths: DeathDelay}

// measure is one thing that a file counts.
type measure struct {
	name string
	// column and where select it.
	column string
	where  []string
	// delay is as in [calibrate.ForecastProblem].
	delay float64
	// asked tells a measure that the user wants from an extra, whose faults cost only itself.
	asked bool
	// hidden marks cases that are read only because the measure that was asked for follows them.
	hidden bool
}

// findMeasures returns what to forecast. If the others follow cases, those come first.
func findMeasures(file *series.File, query series.Query) ([]measure, error) {
	if conditions := file.Measures(); conditions != nil {
		if measures := measuresInRows(conditions, query); measures != nil {
			return measures, nil
		}
	}
	selected, err := file.Select(query)
	if err != nil {
		return nil, err
	}
	column, err := selected.Column()
	if err != nil {
		return nil, err
	}
	own := measure{name: column, column: column, where: query.Where, asked: true}
	delay := delays[text.Counted(column)]
	if cases := file.Column(series.NewCases); delay > 0 && cases != "" {
		own.delay = delay
		return []measure{{name: cases, column: cases, where: query.Where, hidden: true}, own}, nil
	}
	measures := []measure{own}
	for _, role := range []series.Role{series.Admissions, series.Deaths} {
		if extra := file.Column(role); extra != "" && delay == 0 && selected.HoldsCases() {
			measures = append(measures, measure{name: extra, column: extra, where: query.Where, delay: delays[text.Counted(extra)]})
		}
	}
	return measures, nil
}

// measuresInRows is for a file whose rows say what they count, with a condition such as "target=death" for each thing.
// It is nil where the query's conditions must decide alone.
func measuresInRows(conditions []string, query series.Query) (measures []measure) {
	field, _, _ := strings.Cut(conditions[0], "=")
	var others, chosen []string
	for _, condition := range query.Where {
		if name, labels, _ := strings.Cut(condition, "="); text.Fold(name) == text.Fold(field) {
			chosen = append(chosen, strings.Split(text.Key(labels), ",")...)
		} else {
			others = append(others, condition)
		}
	}
	for _, condition := range conditions {
		_, label, _ := strings.Cut(condition, "=")
		kind := text.Counted(label)
		m := measure{name: label, column: query.Column, where: append(slices.Clone(others), condition), delay: delays[kind], asked: slices.Contains(chosen, text.Key(label))}
		switch hasCases := measures != nil && text.Counted(measures[0].name) == text.Cases; {
		case kind == text.Cases && !hasCases:
			m.hidden = chosen != nil && !m.asked
			m.asked = !m.hidden
			measures = slices.Insert(measures, 0, m)
		case m.asked || chosen == nil && m.delay > 0:
			measures = append(measures, m)
		}
	}
	if !slices.ContainsFunc(measures, func(m measure) bool { return m.asked }) {
		return nil
	}
	if text.Counted(measures[0].name) != text.Cases {
		for i := range measures {
			measures[i].delay = 0
		}
	}
	return measures
}
