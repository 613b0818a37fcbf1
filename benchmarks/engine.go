package main

import "strconv"

// These benchmarks take the CPU time of the whole command, as those of baseline.go do.

func benchmarkSpread(b *bench) error {
	s, err := b.study()
	if err != nil {
		return err
	}
	plain, err := b.plainCopy(s)
	if err != nil {
		return err
	}
	days := b.size(200, 7)
	runs := b.size(200, 2)
	peer, err := b.r("spread", "spread.R", plain.nodes, plain.flows, plain.places[0], strconv.Itoa(days))
	if err != nil {
		return err
	}
	used, err := b.sideBySide(b.simulate(s, "spread", days, runs), peer)
	if err != nil {
		return err
	}
	theirs, err := strconv.ParseFloat(string(used[1].stdout), 64)
	if err != nil {
		return err
	}
	ours := used[0].cpu / float64(runs)
	b.note("Pendolo: %.3g ms a realization; spread, in commuter() alone: %.3g s", 1000*ours, theirs)
	b.note("times as fast as spread: %.0f", theirs/ours)
	return nil
}

// benchmarkRestricted times a cut of all links, which makes the most work for the engine: the commuters of one
// link who stay home and those who still travel are exposed in different places.
func benchmarkRestricted(b *bench) error {
	s, err := b.study()
	if err != nil {
		return err
	}
	days := b.size(200, 60)
	runs := b.size(100, 2)
	names := []string{"halved throughout", "halved while a province's incidence is high"}
	commands := [][]string{b.simulate(s, "free", days, runs)}
	for i, intervention := range []string{
		"{commuting: 0.5}",
		"{commuting: 0.5, each: province, lasts: 7, when: {measure: incidence, window: 7, per: 100000, above: 250}}",
	} {
		file, err := b.write("restricted"+strconv.Itoa(i)+".yaml", "interventions: ["+intervention+"]\n")
		if err != nil {
			return err
		}
		commands = append(commands, b.simulate(s, "restricted", days, runs, file))
	}
	used, err := b.sideBySide(commands...)
	if err != nil {
		return err
	}
	for i, name := range names {
		b.atMost("commuting "+name+", over the cost without", used[1+i].cpu/used[0].cpu, 1.5)
	}
	return nil
}

const waningModel = `
name: waning
compartments: [S, E, I, H, R]
infected: [E, I, H]
parameters: {beta: 0.5, sigma: 1/3, gamma: 1/5, severe: 0.04, discharge: 1/10, waning: 1/180}
transitions:
  - {from: S, to: E, rate: beta * I / N}
  - {from: E, to: I, rate: sigma}
  - {from: I, to: H, rate: severe * gamma}
  - {from: I, to: R, rate: (1 - severe) * gamma}
  - {from: H, to: R, rate: discharge}
  - {from: R, to: S, rate: waning}
`

func benchmarkOwnModel(b *bench) error {
	s, err := b.study()
	if err != nil {
		return err
	}
	model, err := b.write("waning.yaml", waningModel)
	if err != nil {
		return err
	}
	days := b.size(200, 30)
	runs := b.size(100, 2)
	used, err := b.sideBySide(b.simulate(s, "seiiar", days, runs), b.simulate(s, "waning", days, runs, "--model", model))
	if err != nil {
		return err
	}
	var each [2]float64
	for i, out := range []string{"seiiar", "waning"} {
		_, transitions, err := b.events(out)
		if err != nil {
			return err
		}
		each[i] = used[i].cpu / float64(runs) / transitions
		b.note("%s: %.3g million transitions, %.3g ns each", out, transitions/1e6, 1e9*each[i])
	}
	b.atMost("time per transition, over seiiar's", each[1]/each[0], 2)
	return nil
}

// benchmarkSmall finds the cost of one more realization as a difference between two ensembles, and its
// fixed part as the same difference for epidemics of one day.
func benchmarkSmall(b *bench) error {
	few := b.size(1000, 10)
	many := b.size(51_000, 20)
	command := func(days, runs int) []string {
		return []string{
			b.pendolo, "run", "--model", "sir", "--population", "1010", "--introduce", "I=10", "--set", "beta=0.16", "--set", "gamma=0.077",
			"--days", strconv.Itoa(days), "--runs", strconv.Itoa(runs), "--out", b.path("small"), "--force",
		}
	}
	used, err := b.sideBySide(command(180, few), command(180, many), command(1, few), command(1, many))
	if err != nil {
		return err
	}
	whole := (used[1].cpu - used[0].cpu) / float64(many-few)
	fixed := (used[3].cpu - used[2].cpu) / float64(many-few)
	b.note("%d epidemics: %.3g s of CPU and %.3g s on the clock, with the report", few, used[0].cpu, used[0].wall)
	b.note("one more: %.3g µs, of which %.3g µs (%.0f%%) are fixed", 1e6*whole, 1e6*fixed, 100*fixed/whole)
	return nil
}

const vaccineScenario = `
model:
  compartments: [S, V, I, R]
  infected: [I]
  transitions:
    - {from: S, to: I, rate: 0.1 * I / N}
    - {from: V, to: I, rate: 0.02 * I / N}
    - {from: I, to: R, rate: 0.2}
vaccination: {doses: 30000, moves: {S: V}}
`

// benchmarkCampaign vaccinates while the first cases die out. A few immune people in every place then make the engine
// take all places as reached. Cases in Milano are the hardest test, since every place with a large link to it must deal
// its doses out to people.
func benchmarkCampaign(b *bench) error {
	s, err := b.study()
	if err != nil {
		return err
	}
	runs := b.size(100, 2)
	var commands [][]string
	for i, initial := range []string{"", "initial: {R: 1%}\n"} {
		file, err := b.write("campaign"+strconv.Itoa(i)+".yaml", vaccineScenario+initial)
		if err != nil {
			return err
		}
		commands = append(commands, b.simulate(s, "campaign", b.size(200, 10), runs, file))
	}
	used, err := b.sideBySide(commands...)
	if err != nil {
		return err
	}
	b.note("a realization: %.3g ms with few places reached, and %.3g ms with all", 1000*used[0].cpu/float64(runs), 1000*used[1].cpu/float64(runs))
	b.note("the first over the second: %.2f", used[0].cpu/used[1].cpu)
	return nil
}
