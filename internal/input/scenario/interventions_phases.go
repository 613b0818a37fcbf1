package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/metapop"
)

// schedule replaces the policy's one area by the table's parts of it, and gives each its phases.
func (t *multiplierTable) schedule(p *policy) error {
	selected := p.areas[0]
	if t.placeKey == "" {
		t.areas = p.areas
		if selected == nil && p.direction != everyDirection {
			return directionWithoutPlaces(p.node)
		}
	}
	rows := make([][]multiplierRow, len(t.areas))
	for _, row := range t.rows {
		rows[row.area] = append(rows[row.area], row)
	}
	p.areas = nil
	for k, area := range t.areas {
		phases, err := t.phases(rows[k], p.period)
		if err != nil {
			return err
		}
		if selected != nil {
			area = without(area, without(area, selected))
			if len(area) == 0 {
				continue
			}
		}
		p.areas = append(p.areas, area)
		p.phases = append(p.phases, phases)
	}
	if len(slices.Concat(p.phases...)) == 0 {
		t.s.Warn(p.node, "no row of the table concerns the intervention's days and places", "")
	}
	return nil
}

// phases turns one area's rows into phases within a period, joining neighbours that are equal.
func (t *multiplierTable) phases(rows []multiplierRow, within metapop.Period) (phases []phase, err error) {
	slices.SortStableFunc(rows, func(a, b multiplierRow) int { return cmp.Compare(a.day, b.day) })
	end := min(cmp.Or(within.Until, t.s.Days), t.s.Days)
	for i, row := range rows {
		period := metapop.Period{From: max(row.day, within.From), Until: end}
		if i+1 < len(rows) {
			if rows[i+1].day == row.day {
				return nil, fault.At(t.Path, rows[i+1].line, fmt.Sprintf("the row repeats the day and place of line %d", row.line), "keep one")
			}
			period.Until = min(end, rows[i+1].day)
		}
		last := len(phases) - 1
		switch {
		case period.From >= period.Until: // the row lies outside the period
		case last >= 0 && phases[last].equal(row.multipliers):
			phases[last].Until = period.Until
		default:
			phases = append(phases, phase{period, row.multipliers})
		}
	}
	return phases, nil
}

func (m multipliers) equal(other multipliers) bool {
	return m.commuting == other.commuting && m.travel == other.travel && maps.Equal(m.scale, other.scale) && maps.Equal(m.contacts, other.contacts)
}
