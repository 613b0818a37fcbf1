package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pendolo/pendolo/internal/numeric/stats"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
	"github.com/pendolo/pendolo/metapop"
	"github.com/pendolo/pendolo/mobility"
	"github.com/pendolo/pendolo/stochastic"
)

// These benchmarks have topologies choose among all pairs of Lombardy's communes, so as to shield the provinces that
// have no outbreak. The CPU time is that of the whole command, with its report. The winner is then set against two
// rules, in paired realizations from a seed that the command never uses. Both rules take links by falling commuters,
// as far as the limit allows: one among all links, and one among those from an outbreak's commune to a shielded province.

const (
	shieldingDays = 45
	closingDay    = 7
	judgingSeed   = 1000
)

// shielding is a case for these benchmarks.
type shielding struct {
	// outbreaks are the ids of the communes that start with so many cases each.
	outbreaks []string
	cases     int
	// One of atMost and budget is zero.
	atMost, budget int
}

// pair is two places, the lower number first. It stands for the links between them.
type pair [2]int

func benchmarkTenLinks(b *bench) error {
	const codogno = "098019"
	c := shielding{outbreaks: []string{codogno}, cases: 10, atMost: 10}
	cpu, overRule, _, err := b.shield(c)
	if err != nil {
		return err
	}
	b.atLeast("upper end of its advantage over the rule", overRule.High, 0)
	if b.baseline == "" {
		return skipped("the ratio needs --baseline")
	}
	s, err := b.census("lombardy")
	if err != nil {
		return err
	}
	s.places = c.outbreaks
	plain, err := b.plainCopy(s)
	if err != nil {
		return err
	}
	runs := b.size(20, 1)
	used, err := b.sideBySide([]string{b.baseline, plain.nodes, plain.flows, plain.places[0], strconv.Itoa(c.cases), strconv.Itoa(shieldingDays), strconv.Itoa(runs), "1"})
	if err != nil {
		return err
	}
	b.atMost("CPU time in realizations of the baseline", cpu/(used[0].cpu/float64(runs)), 300)
	return nil
}

// benchmarkOutbreaks starts in two towns and a city. A city's links are the biggest, but few of their commuters meet a case.
func benchmarkOutbreaks(b *bench) error {
	const codogno, orzinuovi, bergamo = "098019", "017125", "016024"
	_, overRule, overBiggest, err := b.shield(shielding{outbreaks: []string{codogno, orzinuovi, bergamo}, cases: 5, budget: 2000})
	if err == nil {
		b.atLeast("lower end of its advantage over the rule", overRule.Low, 0)
		b.atLeast("lower end of its advantage over biggest first", overBiggest.Low, 0)
	}
	return err
}

// shield runs a case. It returns the command's CPU time, and the infections that its winner averts beyond each rule's.
func (b *bench) shield(c shielding) (cpu float64, overRule, overBiggest stats.Interval, err error) {
	s, err := b.census("lombardy")
	if err != nil {
		return
	}
	field, err := newField(s, c)
	if err != nil {
		return
	}
	file, err := b.write("shielding.yaml", field.studyFile(b.size(100, 2)))
	if err != nil {
		return
	}
	out := b.path("shielding")
	used, err := b.sideBySide([]string{b.pendolo, "topologies", file, "--nodes", s.nodes, "--flows", s.flows, "--out", out, "--force", "--workers", "1"})
	if err != nil {
		return
	}
	b.note("the command takes %.1f s of CPU and %.0f MB", used[0].cpu, used[0].memory)
	winner, err := field.readWinner(out)
	if err != nil {
		return
	}
	names := []string{"all open", "the winner", "the rule", "biggest first"}
	infections := make([][]float64, len(names))
	for i, closed := range [][]pair{nil, winner, field.biggestFirst(field.leavesAnOutbreak), field.biggestFirst(func(pair) bool { return true })} {
		if infections[i], err = field.infections(b, closed); err != nil {
			return
		}
		b.note("%s: %d links and %d trips closed; %.0f infections, so %s averted", names[i], len(closed), field.trips(closed...),
			stats.Mean(infections[i]).Estimate, stats.Mean(stats.Differences(infections[0], infections[i])).Spell(text.Count))
	}
	overRule = stats.Mean(stats.Differences(infections[2], infections[1]))
	overBiggest = stats.Mean(stats.Differences(infections[3], infections[1]))
	b.note("the winner's advantage is %s over the rule, and %s over biggest first", overRule.Spell(text.Count), overBiggest.Spell(text.Count))
	return used[0].cpu, overRule, overBiggest, nil
}

// field is a case on its network.
type field struct {
	shielding
	network *mobility.Network
	// origins are the outbreaks' places, and infected names their provinces.
	origins  []int
	infected []string
	// groups is 0 for a shielded place, and 1 for the others.
	groups []int
	links  map[pair][]int
}

func newField(s study, c shielding) (*field, error) {
	network, err := s.network()
	if err != nil {
		return nil, err
	}
	provinces, provinceOf, err := network.Groups("province")
	if err != nil {
		return nil, err
	}
	f := &field{shielding: c, network: network, groups: make([]int, len(provinceOf)), links: map[pair][]int{}}
	for _, id := range c.outbreaks {
		place, err := network.Find(id)
		if err != nil {
			return nil, err
		}
		f.origins = append(f.origins, place)
		f.infected = append(f.infected, provinces[provinceOf[place]])
	}
	for place, province := range provinceOf {
		if slices.Contains(f.infected, provinces[province]) {
			f.groups[place] = 1
		}
	}
	for i, link := range network.Links() {
		ends := pair{min(link.Home, link.Work), max(link.Home, link.Work)}
		f.links[ends] = append(f.links[ends], i)
	}
	return f, nil
}

func (f *field) studyFile(runs int) string {
	file := fmt.Sprintf("days: %d\nruns: %d\nintroduce:\n", shieldingDays, runs)
	for _, id := range f.outbreaks {
		file += fmt.Sprintf("  - {place: %q, compartment: I, count: %d}\n", id, f.cases)
	}
	limit := fmt.Sprint("at_most: ", f.atMost)
	if f.budget > 0 {
		limit = fmt.Sprint("budget: ", f.budget)
	}
	return file + fmt.Sprintf("topologies: {directed: false, from: %d, %s, outcome: {except: {province: [%s]}}}\n", closingDay, limit, strings.Join(f.infected, ", "))
}

// readWinner returns the links that a result folder's winner closes.
func (f *field) readWinner(dir string) (closed []pair, err error) {
	var unknown error
	err = results.ReadTable(dir, "links", func(row *results.Reader) bool {
		if row.Text("closed") == "true" {
			from, errFrom := f.network.Find(row.Text("from_id"))
			to, errTo := f.network.Find(row.Text("to_id"))
			unknown = cmp.Or(errFrom, errTo)
			closed = append(closed, pair{min(from, to), max(from, to)})
		}
		return unknown == nil
	})
	return closed, cmp.Or(err, unknown)
}

func (f *field) trips(pairs ...pair) (trips int) {
	for _, ends := range pairs {
		for _, link := range f.links[ends] {
			trips += f.network.Links()[link].Commuters
		}
	}
	return trips
}

func (f *field) leavesAnOutbreak(ends pair) bool {
	return slices.Contains(f.origins, ends[0]) && f.groups[ends[1]] == 0 || slices.Contains(f.origins, ends[1]) && f.groups[ends[0]] == 0
}

// biggestFirst takes the biggest of the eligible links that the limit allows.
func (f *field) biggestFirst(eligible func(pair) bool) (closed []pair) {
	pairs := slices.SortedFunc(maps.Keys(f.links), func(a, b pair) int { return cmp.Or(f.trips(b)-f.trips(a), a[0]-b[0], a[1]-b[1]) })
	spent := 0
	for _, ends := range pairs {
		if eligible(ends) && (len(closed) < f.atMost || spent+f.trips(ends) <= f.budget) {
			closed = append(closed, ends)
			spent += f.trips(ends)
		}
	}
	return closed
}

// infections returns those in the shielded provinces in each realization, with some links closed.
func (f *field) infections(b *bench, closed []pair) ([]float64, error) {
	model, err := metapop.Builtin("seiiar")
	if err != nil {
		return nil, err
	}
	scenario := &metapop.Scenario{Model: model, Days: shieldingDays}
	for _, place := range f.origins {
		scenario.Introductions = append(scenario.Introductions, metapop.Introduction{Place: place, Compartment: "I", Count: float64(f.cases)})
	}
	var links []int
	for _, ends := range closed {
		links = append(links, f.links[ends]...)
	}
	scenario.Interventions = []metapop.Intervention{{Period: metapop.Period{From: closingDay}, Commuting: []metapop.LinkShare{{Links: links}}}}
	engine, err := stochastic.NewEngine(f.network, stochastic.Options{Lineage: true, Groups: f.groups})
	if err != nil {
		return nil, err
	}
	infections := make([]float64, b.size(300, 4))
	ensemble := stochastic.Ensemble{Scenario: scenario, Seed: judgingSeed, Runs: stochastic.FirstRuns(len(infections))}
	return infections, engine.Run(b.ctx, ensemble, func(r *stochastic.Realization) error {
		infections[r.Run] = float64(r.Groups[1].FinalSize)
		return nil
	})
}
