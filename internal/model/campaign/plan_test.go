package campaign

import (
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/pendolo/pendolo/internal/model/presence"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/odmatrix"
)

// planFor plans campaigns in places with these residents by age.
func planFor(residents [][]int64, days int, campaigns ...metapop.Campaign) *Plan {
	var places []odmatrix.Place
	for i, row := range residents {
		place := odmatrix.Place{ID: strconv.Itoa(i)}
		for _, people := range row {
			place.Population += float64(people)
		}
		places = append(places, place)
	}
	ages := &metapop.Ages{Labels: make([]string, len(residents[0])), Residents: residents}
	census := testenv.Must(presence.New(testenv.Must(mobility.New(places, nil))).ByAge(ages))
	return testenv.Must(New(census, &metapop.Scenario{Days: days, Ages: ages, Campaigns: campaigns}))
}

// byCell sums a campaign's doses from one day up to another.
func byCell(p *Plan, campaign, from, until int) []int64 {
	doses := make([]int64, len(p.census.ResidentsByAge))
	for day := from; day < until; day++ {
		for _, batch := range p.Day(campaign, day).Batches {
			doses[batch.Cell] += batch.Doses
		}
	}
	return doses
}

func TestDosesFollowTheOrderUpToTheUptake(t *testing.T) {
	order := []metapop.Priority{{Ages: metapop.SelectAges(2), Uptake: 0.5}, {Ages: metapop.SelectAges(1), Uptake: 0.8}}
	p := planFor([][]int64{{100, 300, 60}, {100, 100, 0}, {0, 0, 140}}, 10, metapop.Campaign{From: 1, Doses: 180, Order: order})
	for until, want := range map[int][]int64{
		1:  {0, 0, 0, 0, 0, 0, 0, 0, 0},
		2:  {0, 60, 30, 0, 20, 0, 0, 0, 70},
		10: {0, 240, 30, 0, 80, 0, 0, 0, 70},
	} {
		if got := byCell(p, 0, 0, until); !slices.Equal(got, want) {
			t.Errorf("before day %d: got %v, want %v", until, got, want)
		}
	}
	if day := p.Day(0, 3); day.Given != 60 || day.LeftOver != 120 {
		t.Errorf("day 3 gives %d and leaves %d, want 60 and 120", day.Given, day.LeftOver)
	}
}

func TestFractionsOfADoseAddUp(t *testing.T) {
	young := metapop.Delivery{Ages: metapop.SelectAges(0), Places: []int{1}, Doses: 0.7}
	var deliveries []metapop.Delivery
	for young.Day = range 10 {
		deliveries = append(deliveries, young)
	}
	p := planFor([][]int64{{50, 50}, {50, 50}}, 10, metapop.Campaign{Deliveries: deliveries})
	if got, want := byCell(p, 0, 0, 10), []int64{0, 0, 7, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSecondDosesFollowTheFirstAndComeFromTheirPool(t *testing.T) {
	const days, interval, steps = 40, 5, 4
	p := planFor([][]int64{{70, 31}, {9, 0}}, days, metapop.Campaign{Doses: 7}, metapop.Campaign{After: interval})
	had := [2][]int64{make([]int64, 4), make([]int64, 4)}
	for day := range days {
		if day >= interval && !slices.Equal(byCell(p, 1, day, day+1), byCell(p, 0, day-interval, day-interval+1)) {
			t.Errorf("the second doses of day %d are not the first of %d days before", day, interval)
		}
		for step := range steps {
			for campaign, eligible := range slices.Backward([][]int64{p.census.ResidentsByAge, had[0]}) {
				for _, batch := range p.Day(campaign, day).Batches {
					doses, pool := batch.InStep(day, step, steps)
					if want := eligible[batch.Cell] - had[campaign][batch.Cell]; pool != want || doses > pool {
						t.Fatalf("day %d, step %d: %d doses for a pool of %d, which should be %d", day, step, doses, pool, want)
					}
					had[campaign][batch.Cell] += doses
				}
			}
		}
	}
	if !slices.Equal(had[1], p.census.ResidentsByAge) {
		t.Errorf("%v have had both doses, want everyone", had[1])
	}
}

func readReference(t *testing.T, name string) [][]string {
	file := testenv.Must(os.Open(testenv.Shared(t, "reference/ages/"+name)))
	defer file.Close()
	return testenv.Must(csv.NewReader(file).ReadAll())[1:]
}

func TestTheScheduleIsThatOfSircovid(t *testing.T) {
	var labels []string
	var residents []int64
	for _, row := range readReference(t, "population.csv") {
		labels = append(labels, row[0])
		residents = append(residents, testenv.Must(strconv.ParseInt(row[1], 10, 64)))
	}
	first := metapop.Campaign{From: 20, Doses: 50000}
	for age := len(labels) - 1; labels[age] != "10-14"; age-- {
		first.Order = append(first.Order, metapop.Priority{Ages: metapop.SelectAges(age), Uptake: 0.8})
	}
	for file, campaigns := range map[string][]metapop.Campaign{
		"campaign-sircovid.csv":           {first},
		"campaign-sircovid-two-doses.csv": {first, {After: 21, SharedSupply: true}},
	} {
		p := planFor([][]int64{residents}, 400, campaigns...)
		for _, row := range readReference(t, file) {
			day := testenv.Must(strconv.Atoi(row[0]))
			for campaign := range campaigns {
				got := byCell(p, campaign, day, day+1)[slices.Index(labels, row[1])]
				if want := row[2+campaign]; strconv.FormatInt(got, 10) != want {
					t.Fatalf("%s: day %d gives %d of dose %d to %s, want %s", file, day, got, campaign+1, row[1], want)
				}
			}
		}
	}
}
