package ages

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/testenv"
)

func TestLabelsAreReadAsPublishersSpellThem(t *testing.T) {
	for want, labels := range map[Band][]string{
		{0, 5}:     {"0-4", "00-04", "0 to 4", "[0,5)", "[0,4]", "<5", "Under 5", "Y_LT5", "0–4 years", "age_0_4", "X0.4", "da 0 a 4 anni"},
		{7, 8}:     {"7", "7.000", "Y7", "7 anni"},
		{80, Open}: {"80+", "≥80", ">= 80", "[80,Inf)", "Y_GE80", "80 and over", "80 e più", "80 anni e oltre", "80plus", "80-999"},
		{}:         {"", "9-5", "5-Sep", "total", "-3", "2021", "2.5", "young"},
	} {
		for _, label := range labels {
			if got, ok := ParseBand(label); ok != (want != Band{}) || ok && got != want {
				t.Errorf("%q gives %v, %v, not %v", label, got, ok, want)
			}
		}
	}
}

func TestGroupsAreSortedAndHaveNoGaps(t *testing.T) {
	groups, groupOf, err := ParseGroups([]string{"10-14", "5-9", "0-4"})
	if err != nil || groups.String() != "0-4, 5-9, 10+" || !slices.Equal(groupOf, []int{2, 1, 0}) {
		t.Errorf("got %v, %v, %v", groups, groupOf, err)
	}
	for _, labels := range [][]string{{"0-5", "5-10"}, {"0-4", "10+"}, {"0-4", "May-09"}, {"5", "05"}, {"old", "Old"}} {
		if groups, _, err := ParseGroups(labels); err == nil {
			t.Errorf("%q give %v", labels, groups)
		}
	}
}

func TestABandIsSharedByThePeopleInIt(t *testing.T) {
	p := Pyramid{FromLimits(0, 10, 20), []float64{100, 300, 600}}
	// 5-14 has 50 and 150 people. The oldest thin out from 30 a year, so over 20 years on average.
	testenv.Near(t, "the share of 0-9 in 5-14", p.Split(Band{5, 15}, p.Bands)[0], 0.25, 1e-12)
	testenv.Near(t, "the people from 40", p.In(Band{40, Open}), 600/math.E, 1e-12)
}

func TestMergingKeepsEveryContactAndBalancingLeavesNoImbalance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		census := Pyramid{FromLimits(0, 5, 20, 65), rapid.SliceOfN(rapid.Float64Range(1, 1e6), 4, 4).Draw(t, "people")}
		m := Matrix{Contacts: rapid.SliceOfN(rapid.SliceOfN(rapid.Float64Range(0.01, 20), 4, 4), 4, 4).Draw(t, "contacts")}
		groups := FromLimits(0, rapid.SampledFrom([]int{5, 20, 65}).Draw(t, "limit"))
		merged, err := m.Merged(Source{Warn: func(fault.Warning) {}}, census, groups)
		if err != nil {
			t.Fatal(err)
		}
		total := func(contacts [][]float64, people []float64) (sum float64) {
			for a, row := range contacts {
				sum += people[a] * floats.Sum(row)
			}
			return sum
		}
		people := []float64{census.In(groups.Bands[0]), census.In(groups.Bands[1])}
		balanced := Reciprocal(merged, people)
		want := total(m.Contacts, census.People)
		if !(math.Abs(total(merged, people)/want-1) < 1e-12 && math.Abs(total(balanced, people)/want-1) < 1e-12 && Imbalance(balanced, people) < 1e-12) {
			t.Fatalf("%v becomes %v, and then %v", m.Contacts, merged, balanced)
		}
	})
}
