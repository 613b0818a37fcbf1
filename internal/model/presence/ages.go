package presence

import (
	"fmt"
	"iter"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/numeric/apportion"
	"github.com/pendolo/pendolo/metapop"
)

// AgeCensus divides each group of a [Census] by age. It never changes, so goroutines may share it.
//
// A cell is the people of one age in one place. Its index is place × Ages + age.
type AgeCensus struct {
	*Census
	// Ages is the number of age groups.
	Ages int
	// ResidentsByAge and ByDayByAge are Residents and ByDay for each cell.
	ResidentsByAge, ByDayByAge []int64

	stayersByAge []int64
	// The commuters of link l are parts[firstPart[l]:firstPart[l+1]]. Ages that a link lacks have no part.
	parts     []part
	firstPart []int32
}

type part struct {
	age    int32
	people int64
}

// ByAge divides the census by the valid ages of a scenario. With nil, everyone is of age 0.
//
// A place's commuters come from each age in proportion to its residents times its weight, and no age gives more than
// it has. Each link then takes its share of each age. The totals of links and places stay exact.
func (c *Census) ByAge(ages *metapop.Ages) (*AgeCensus, error) {
	a := &AgeCensus{Census: c, Ages: ages.Count(), firstPart: make([]int32, 1, c.Links()+1)}
	weights := slices.Repeat([]float64{1}, a.Ages)
	if ages != nil && ages.Commuting != nil {
		weights = ages.Commuting
	}
	a.ByDayByAge = make([]int64, c.Places()*a.Ages)
	for home, population := range c.Residents {
		residents := []int64{population}
		if ages != nil {
			residents = ages.Residents[home]
		}
		if err := checkResidents(home, residents, population); err != nil {
			return nil, err
		}
		a.ResidentsByAge = append(a.ResidentsByAge, residents...)
		commuters := apportion.Weighted(residents, weights, population-c.stayers[home], home)
		for age, people := range residents {
			a.stayersByAge = append(a.stayersByAge, people-commuters[age])
			a.ByDayByAge[a.Cell(home, age)] += people - commuters[age]
		}
		a.fillLinks(home, commuters)
	}
	return a, nil
}

func checkResidents(place int, residents []int64, population int64) error {
	var total int64
	for _, people := range residents {
		total += people
	}
	if total == population && slices.Min(residents) >= 0 && slices.Max(residents) <= population {
		return nil
	}
	return fault.New(fmt.Sprintf("the ages of place %d are %v, and its population is %d", place, residents, population),
		"give counts that add up to the population", fault.Key("ages"))
}

// fillLinks deals a home's commuters of each age out to its links.
func (a *AgeCensus) fillLinks(home int, waiting []int64) {
	shares := make([]int64, a.Ages)
	first, past := a.LinksFrom(home)
	for link := first; link < past; link++ {
		group := a.Commuters(link)
		apportion.Systematic(shares, waiting, group.People, link)
		for age, people := range shares {
			if people > 0 {
				waiting[age] -= people
				a.ByDayByAge[a.Cell(group.Work, age)] += people
				a.parts = append(a.parts, part{int32(age), people})
			}
		}
		a.firstPart = append(a.firstPart, int32(len(a.parts)))
	}
}

// Cell returns the index of a place and an age.
func (a *AgeCensus) Cell(place, age int) int { return place*a.Ages + age }

// Parts returns the number of pairs of a link and an age that have commuters.
func (a *AgeCensus) Parts() int { return len(a.parts) }

// AgesOf yields the ages of a group, youngest first, each with its people. A link yields only the ages that it has,
// and stayers yield all.
func (a *AgeCensus) AgesOf(group Group) iter.Seq2[int, int64] {
	return func(yield func(int, int64) bool) {
		if group.Link == NoLink {
			for age := range a.Ages {
				if !yield(age, a.stayersByAge[a.Cell(group.Home, age)]) {
					return
				}
			}
			return
		}
		for _, p := range a.parts[a.firstPart[group.Link]:a.firstPart[group.Link+1]] {
			if !yield(int(p.age), p.people) {
				return
			}
		}
	}
}

// Shares yields each selected age of a place with its share of their residents. That is how the count of an initial
// state or an introduction divides among ages. Where nobody is of these ages, the youngest of them has it all.
func (a *AgeCensus) Shares(place int, ages metapop.AgeSet) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		var total int64
		for age := range ages.Among(a.Ages) {
			total += a.ResidentsByAge[a.Cell(place, age)]
		}
		for age := range ages.Among(a.Ages) {
			if total == 0 {
				yield(age, 1)
				return
			}
			if !yield(age, float64(a.ResidentsByAge[a.Cell(place, age)])/float64(total)) {
				return
			}
		}
	}
}
