package ages

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/text"
)

const (
	// Open is the end of a band without an upper limit.
	Open = text.OpenAge
	// centenarian is the age from which an upper limit is taken to mean "and over", as in 65-99 or 80-120.
	centenarian = 100
)

// Band is the ages from From up to, but without, Until, in whole years.
type Band struct{ From, Until int }

// String writes a band as 0-4, 5 or 75+.
func (b Band) String() string {
	switch b.Until {
	case Open:
		return fmt.Sprintf("%d+", b.From)
	case b.From + 1:
		return strconv.Itoa(b.From)
	}
	return fmt.Sprintf("%d-%d", b.From, b.Until-1)
}

func (b Band) overlap(other Band) Band {
	return Band{max(b.From, other.From), min(b.Until, other.Until)}
}

func (b Band) years() int { return max(b.Until-b.From, 0) }

func (b Band) contains(other Band) bool { return b.From <= other.From && other.Until <= b.Until }

// ParseBand reads a label such as 0-4, 0 to 4, [0,5), Y5-9, 7, <5, 75+ or ≥80.
func ParseBand(label string) (Band, bool) {
	from, until, ok := text.AgeBand(label)
	return Band{from, until}, ok
}

// Groups divide a population by age, youngest first, without gaps. The last takes in everyone older.
type Groups struct {
	Labels []string
	Bands  []Band
	// Named tells that the groups have names, such as children and adults, and no years. Group i then has the band of age i.
	Named bool
}

// FromLimits returns the groups that begin at some rising ages.
func FromLimits(limits ...int) Groups {
	var g Groups
	for i, from := range limits {
		band := Band{from, Open}
		if i+1 < len(limits) {
			band.Until = limits[i+1]
		}
		g.Bands = append(g.Bands, band)
		g.Labels = append(g.Labels, band.String())
	}
	return g
}

// ParseGroups reads distinct labels in any order, and returns the group of each. Bare numbers are the ages at which
// the groups begin.
func ParseGroups(labels []string) (groups Groups, groupOf []int, err error) {
	if !slices.ContainsFunc(labels, isBand) {
		return namedGroups(labels)
	}
	var bands []Band
	for _, label := range labels {
		band, ok := ParseBand(label)
		if !ok {
			return Groups{}, nil, notABand(label)
		}
		bands = append(bands, band)
	}
	sorted := slices.SortedFunc(slices.Values(bands), func(a, b Band) int { return cmp.Or(a.From-b.From, a.Until-b.Until) })
	areLimits := !slices.ContainsFunc(sorted, func(b Band) bool { return b.years() > 1 && b.Until != Open })
	limits := []int{sorted[0].From}
	for i, band := range sorted[1:] {
		previous := sorted[i]
		switch {
		case band.From < previous.Until:
			return Groups{}, nil, fault.New(fmt.Sprintf("the age bands %v and %v overlap", previous, band),
				"give each age once: 0-4 ends before the fifth birthday, so 5-9 follows it")
		case band.From > previous.Until && !areLimits:
			return Groups{}, nil, fault.New(fmt.Sprintf("no age band holds %v", Band{previous.Until, band.From}), "add the missing band")
		}
		limits = append(limits, band.From)
	}
	for _, band := range bands {
		groupOf = append(groupOf, slices.Index(limits, band.From))
	}
	return FromLimits(limits...), groupOf, nil
}

func isBand(label string) bool {
	_, ok := ParseBand(label)
	return ok
}

func notABand(label string) error {
	return fault.New(fmt.Sprintf("%.40q is no age or band of ages", label), "write bands as 0-4 or 75+, and check that no spreadsheet has turned 5-9 into a date")
}

func namedGroups(labels []string) (Groups, []int, error) {
	g := Groups{Labels: labels, Named: true}
	var groupOf []int
	for i, label := range labels {
		if label == "" || g.index(label) != i {
			return Groups{}, nil, fault.New(fmt.Sprintf("the name %.40q does not tell one age group from the others", label), "give each its own")
		}
		g.Bands = append(g.Bands, Band{i, i + 1})
		groupOf = append(groupOf, i)
	}
	return g, groupOf, nil
}

func (g Groups) index(name string) int {
	return slices.IndexFunc(g.Labels, func(label string) bool { return text.Fold(label) == text.Fold(name) })
}

// String lists the groups, or the first and the last of many.
func (g Groups) String() string {
	const most = 20
	if n := len(g.Labels); n > most {
		return strings.Join(g.Labels[:3], ", ") + " ... " + g.Labels[n-1]
	}
	return strings.Join(g.Labels, ", ")
}

// Band reads a label as a band of years, or as the name of one of the groups if those have names.
func (g Groups) Band(label string) (Band, error) {
	if g.Named {
		if i := g.index(label); i >= 0 {
			return g.Bands[i], nil
		}
		return Band{}, fault.New(fmt.Sprintf("there is no age group %.40q", label), fault.Suggest(label, g.Labels))
	}
	band, ok := ParseBand(label)
	if !ok {
		return band, notABand(label)
	}
	last := len(g.Bands) - 1
	if band.Until >= centenarian && band.years() > 1 && (last < 0 || band.Until > g.Bands[last].From) {
		band.Until = Open
	}
	return band, nil
}

// Select returns the groups that make up a band, and refuses a band that would split one.
func (g Groups) Select(label string) ([]int, error) {
	band, err := g.Band(label)
	if err != nil {
		return nil, err
	}
	var selected []int
	for i, group := range g.Bands {
		if band.contains(group) {
			selected = append(selected, i)
		} else if band.overlap(group).years() > 0 {
			return nil, fault.New(fmt.Sprintf("the ages %s take only a part of the group %v", label, group), fmt.Sprintf("select whole groups among %v", g))
		}
	}
	if selected == nil {
		return nil, fault.New("no group has the ages "+label, fmt.Sprintf("select among %v", g))
	}
	return selected, nil
}

// Into returns, for each group, the one of some wider groups that holds it. If a group lies in none, it returns nil and
// that group's label.
func (g Groups) Into(wider Groups) (groupOf []int, misfit string) {
	for i, band := range g.Bands {
		holder := slices.IndexFunc(wider.Bands, func(w Band) bool { return w.contains(band) })
		if g.Named || wider.Named {
			holder = wider.index(g.Labels[i])
		}
		if holder < 0 {
			return nil, g.Labels[i]
		}
		groupOf = append(groupOf, holder)
	}
	return groupOf, ""
}

// sharedLimits writes the ages at which a group of both sets begins, as a list for the key groups.
func sharedLimits(a, b Groups) string {
	var limits []string
	for _, band := range a.Bands {
		if slices.ContainsFunc(b.Bands, func(other Band) bool { return other.From == band.From }) {
			limits = append(limits, strconv.Itoa(band.From))
		}
	}
	return "[" + strings.Join(limits, ", ") + "]"
}
