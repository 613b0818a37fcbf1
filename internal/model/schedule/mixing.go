package schedule

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/spectral"
	"github.com/pendolo/pendolo/metapop"
)

// mixing holds the matrices M = Σ_l f_l w_l C_l / ρ(Σ_l C_l) of [metapop.Ages]. Places under the same interventions
// form a zone, and share their matrices.
type mixing struct {
	ages     *metapop.Ages
	settings []metapop.Contacts
	radius   float64
	zoneOf   []int
	zones    []mixingZone
}

type mixingZone struct {
	interventions  []*metapop.Intervention
	byDay, byNight []float64
}

// Mixing returns the matrix M of [metapop.Ages] in force in a place, row after row. It is nil if the scenario has no
// contacts. Do not change it.
func (t *Timeline) Mixing(place int, daytime bool) []float64 {
	m := &t.mixing
	switch {
	case m.settings == nil:
		return nil
	case daytime:
		return m.zones[m.zoneOf[place]].byDay
	}
	return m.zones[m.zoneOf[place]].byNight
}

// DailyMixing returns the mean of a place's [Timeline.Mixing] by day and by night.
func (t *Timeline) DailyMixing(place int) []float64 {
	mean := slices.Clone(t.Mixing(place, true))
	for i, byNight := range t.Mixing(place, false) {
		mean[i] = (mean[i] + byNight) / 2
	}
	return mean
}

// ContactsAlternate reports whether the contacts between some ages, which may be nil, differ between day and night.
func ContactsAlternate(ages *metapop.Ages) bool {
	return ages != nil && slices.ContainsFunc(ages.Contacts, func(setting metapop.Contacts) bool { return setting.Time != metapop.AllDay })
}

func (m *mixing) start(ages *metapop.Ages) error {
	if ages == m.ages {
		return nil
	}
	*m = mixing{}
	if ages == nil || len(ages.Contacts) == 0 {
		return nil
	}
	radius := spectralRadius(ages.Contacts)
	if !(radius > 0) {
		return fault.New("no chain of contacts leads back to the age where it began, so no epidemic could grow",
			"check that the matrices are whole", fault.Key("contacts"))
	}
	*m = mixing{ages: ages, settings: ages.Contacts, radius: radius}
	return nil
}

// spectralRadius returns ρ(Σ_l C_l), the largest modulus among the eigenvalues of all contacts together.
func spectralRadius(settings []metapop.Contacts) float64 {
	ages := len(settings[0].Matrix)
	total := mat.NewDense(ages, ages, nil)
	for _, setting := range settings {
		total.Add(total, mat.NewDense(ages, ages, slices.Concat(setting.Matrix...)))
	}
	return spectral.Radius(total)
}

// updateMixing starts with one zone of all places. Each intervention then splits off the places that it covers.
func (t *Timeline) updateMixing() {
	m := &t.mixing
	m.zoneOf = zeroed(m.zoneOf, len(t.places))
	m.zones = append(m.zones[:0], mixingZone{})
	for i, on := range t.acting {
		v := &t.scenario.Interventions[i]
		if !on || len(v.Contacts) == 0 {
			continue
		}
		splitOff := make([]int, len(m.zones))
		for place := range t.among(v.Places) {
			old := m.zoneOf[place]
			if old >= len(splitOff) {
				continue // the place is listed twice
			}
			if splitOff[old] == 0 {
				splitOff[old] = len(m.zones)
				m.zones = append(m.zones, mixingZone{interventions: append(slices.Clip(m.zones[old].interventions), v)})
			}
			m.zoneOf[place] = splitOff[old]
		}
	}
	for _, z := range m.zoneOf {
		if zone := &m.zones[z]; zone.byDay == nil {
			zone.byDay = m.matrix(zone.interventions, metapop.ByDay)
			zone.byNight = m.matrix(zone.interventions, metapop.ByNight)
		}
	}
}

// matrix returns M for one half of the day.
func (m *mixing) matrix(interventions []*metapop.Intervention, half metapop.TimeOfDay) []float64 {
	ages := m.ages.Count()
	matrix := make([]float64, ages*ages)
	for _, setting := range m.settings {
		f := 0.0
		switch setting.Time {
		case metapop.AllDay:
			f = 1
		case half:
			f = 2
		}
		for a, row := range setting.Matrix {
			for b, contacts := range row {
				matrix[a*ages+b] += f * contactsKept(interventions, setting.Name, a, b) * contacts / m.radius
			}
		}
	}
	return matrix
}

// contactsKept returns w_l for the contacts between two ages.
func contactsKept(interventions []*metapop.Intervention, setting string, a, b int) float64 {
	kept := 1.0
	for _, v := range interventions {
		if share, ok := v.Contacts[setting]; ok && (v.Ages.Has(a) || v.Ages.Has(b)) {
			kept *= share
		}
	}
	return kept
}
