package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// pairedStudy is an experiment whose effects are small beside chance.
type pairedStudy struct {
	name, file string
	// scenarios has first the one on which the cost of an interval is judged. limits are the targets for their pairs' standard deviations.
	scenarios []string
	limits    []float64
}

// norwayExperiment is another model on another network. Its rates are illustrative.
const norwayExperiment = `
model: sepia
nodes: %q
flows: %q
days: 22
erlang: {E: 2}
introduce: {place: municip0301, compartment: E, count: 20}
scenarios:
  stavanger: {interventions: {from: 7, places: municip1103, direction: both, commuting: 0}}
  oslo: {interventions: {from: 7, places: municip0301, direction: both, commuting: 0.8}}
  less-contact: {interventions: {from: 7, scale: {beta_P: 0.95}}}
`

func benchmarkPairs(b *bench) error {
	pairs, err := b.data("scenarios/pairs.yaml")
	if err != nil {
		return err
	}
	norway, err := b.census("norway")
	if err != nil {
		return err
	}
	other, err := b.write("norway.yaml", fmt.Sprintf(norwayExperiment, norway.nodes, norway.flows))
	if err != nil {
		return err
	}
	for _, study := range []pairedStudy{
		{"seiiar in Lombardy", pairs, []string{"lodi-cremona", "bergamo-milano", "cordon", "less-contact"}, []float64{200, 10, 500, 850}},
		{"sepia in Norway", other, []string{"stavanger", "oslo", "less-contact"}, nil},
	} {
		if err := b.comparePairs(study); err != nil {
			return err
		}
	}
	return nil
}

// comparePairs takes the CPU time of the whole command, as the other benchmarks do. A second, larger experiment gives the
// cost of one more realization. The width of an interval goes as sd / √n, so the CPU time for a given width goes as cost × sd².
func (b *bench) comparePairs(study pairedStudy) error {
	runs := b.size(200, 3)
	command := func(stepper string, runs int) []string {
		out := b.path(stepper + strconv.Itoa(runs))
		return []string{b.pendolo, "experiment", study.file, "--stepper", stepper, "--runs", strconv.Itoa(runs), "--out", out, "--force"}
	}
	used, err := b.sideBySide(command("fast", runs), command("lineage", runs), command("fast", 3*runs), command("lineage", 3*runs))
	if err != nil {
		return err
	}
	realizations := float64(runs * (1 + len(study.scenarios)))
	moreFast := (used[2].cpu - used[0].cpu) / (2 * realizations)
	moreLineage := (used[3].cpu - used[1].cpu) / (2 * realizations)
	b.note("%s: a realization takes %.3g ms under fast and %.3g ms under lineage; one more takes %.3g and %.3g ms",
		study.name, 1000*used[0].cpu/realizations, 1000*used[1].cpu/realizations, 1000*moreFast, 1000*moreLineage)
	b.note("lineage over fast: %.3g for the whole command, and %.3g for one more realization", used[1].cpu/used[0].cpu, moreLineage/moreFast)
	if study.limits != nil {
		b.atMost("the cost of a realization, over the fast stepper's", used[1].cpu/used[0].cpu, 2)
		b.atMost("the same for one more realization", moreLineage/moreFast, 2)
	}
	for i, scenario := range study.scenarios {
		var mean, sd [2]float64
		for j, stepper := range []string{"fast", "lineage"} {
			if mean[j], sd[j], err = b.averted(stepper+strconv.Itoa(runs), scenario); err != nil {
				return err
			}
		}
		gain := moreFast * sd[0] * sd[0] / (moreLineage * sd[1] * sd[1])
		b.note("%s averts %.4g with sd %.4g under fast, and %.4g with sd %.4g under lineage, which gives one width in %.3g times less CPU time",
			scenario, mean[0], sd[0], mean[1], sd[1], gain)
		if study.limits != nil {
			b.atMost("  the sd of a pair", sd[1], study.limits[i])
		}
		if i == 0 {
			b.atLeast("  times less CPU time", gain, 50)
		}
	}
	return nil
}

// averted returns the mean and the standard deviation, over the pairs of an experiment, of the infections that a scenario averts.
func (b *bench) averted(out, scenario string) (mean, sd float64, err error) {
	averted, err := b.finalSizes(out + "/baseline")
	if err != nil {
		return 0, 0, err
	}
	sizes, err := b.finalSizes(out + "/" + scenario)
	if err != nil {
		return 0, 0, err
	}
	floats.Sub(averted, sizes)
	mean, sd = stat.MeanStdDev(averted, nil)
	return mean, sd, nil
}

func (b *bench) finalSizes(out string) (sizes []float64, err error) {
	file, err := os.Open(b.path(out + "/runs.csv"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, err
	}
	column := slices.Index(rows[0], "final_size")
	for _, row := range rows[1:] {
		size, err := strconv.ParseFloat(row[column], 64)
		if err != nil {
			return nil, err
		}
		sizes = append(sizes, size)
	}
	return sizes, nil
}
