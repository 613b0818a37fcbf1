// Benchmarks measures Pendolo beside its peers, and prints each ratio with its target.
//
//	go run ./benchmarks [flags] [NAME...]
//
// Without names it runs every benchmark. One whose peer or data is missing says so, and is skipped.
// Run it on a quiet machine: docs/performance.md gives the method and the current figures.
//
// main.go lists the benchmarks, and each subject has a file. They share bench.go (the flags and a scratch folder),
// study.go (the scenario), usage.go (what a process costs) and print.go. The other programs are scripts in peers.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
)

// benchmark is a set of measurements with one subject.
type benchmark struct {
	name, about string
	run         func(*bench) error
}

func benchmarks() []benchmark {
	return []benchmark{
		{"epidemic", "1,000 realizations of 200 days, beside the baseline", benchmarkEpidemic},
		{"month", "1,000 realizations of 30 days, beside the baseline", benchmarkMonth},
		{"fine-steps", "200 days at 24 steps a day, beside the baseline at 2", benchmarkFineSteps},
		{"ages", "16 ages, four settings and weekends, beside the baseline without them", benchmarkAges},
		{"busy-cache", "200 days while another process uses the cache, beside the baseline", benchmarkBusyCache},
		{"campaign", "doses in places that the epidemic has not reached, beside those that it has", benchmarkCampaign},
		{"spread", "200 days, beside the R package spread", benchmarkSpread},
		{"italy", "all Italy beside Lombardy", benchmarkItaly},
		{"tenfold", "a generated network of ten times the built-in one's size", benchmarkTenfold},
		{"own-model", "a user's model with waning immunity, beside seiiar", benchmarkOwnModel},
		{"small", "many small epidemics", benchmarkSmall},
		{"restricted", "mobility restrictions, beside none", benchmarkRestricted},
		{"pairs", "the noise and the cost of an experiment under the lineage stepper, beside the fast one", benchmarkPairs},
		{"workers", "scaling with the number of workers", benchmarkWorkers},
		{"memory", "peak memory at 1,000 and at 10,000 realizations", benchmarkMemory},
		{"by-node", "peak memory of daily quantiles for every commune of Italy", benchmarkByNode},
		{"checkpoint", "the share of the time that checkpoints take", benchmarkCheckpoint},
		{"equations", "one ODE and DDE solution, beside scipy and deSolve at equal accuracy", benchmarkEquations},
		{"topologies", "the 2^14 study beside a loop over scipy at equal accuracy", benchmarkTopologies},
		{"ten-links", "the ten links that best shield the other provinces from Codogno, beside two rules", benchmarkTenLinks},
		{"outbreaks", "the links to close round three outbreaks within a budget of trips, beside two rules", benchmarkOutbreaks},
		{"import", "od import of 9 million rows beside pandas", benchmarkImport},
		{"fit", "least squares on sidarthe, beside multistart in scipy", benchmarkFit},
		{"first-wave", "the ensemble fit of Lombardy's first wave, and its checks on other data", benchmarkFirstWave},
		{"twin", "the ensemble fit of a generated epidemic of that size", benchmarkTwin},
		{"coverage", "the ensemble's intervals on generated epidemics", benchmarkCoverage},
		{"fitted", "run on each fitted example, beside the fitted curves", benchmarkFitted},
		{"hubs", "forecasts from every origin of two hubs, beside their ensembles", benchmarkHubs},
		{"left-out", "the forecast's settings, chosen without one country and scored on it", benchmarkLeftOut},
		{"regions", "forecasts of Italy's regions in 2020, beside a straight line and the baseline's cost", benchmarkRegions},
	}
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "benchmarks:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	b := &bench{ctx: ctx, out: os.Stdout}
	flags := flag.NewFlagSet("benchmarks", flag.ExitOnError)
	flags.StringVar(&b.baseline, "baseline", "", "the baseline `PROGRAM`, which takes NODES FLOWS PLACE CASES DAYS RUNS SEED")
	flags.StringVar(&b.shared, "data", os.Getenv("PENDOLO_SHARED"), "the `FOLDER` of real data (default $PENDOLO_SHARED)")
	flags.StringVar(&b.nodes, "nodes", "", "the nodes `TABLE` (default: Lombardy's in --data, or else the built-in network)")
	flags.StringVar(&b.flows, "flows", "", "the flows `TABLE`")
	flags.StringVar(&b.place, "place", "015146", "the `ID` of the place where the epidemic starts")
	flags.StringVar(&b.plots, "plots", "", "draw plots into `FOLDER`")
	flags.IntVar(&b.repeats, "repeats", 3, "measure `N` times, and take the median")
	flags.Float64Var(&b.scale, "scale", 1, "run this `SHARE` of the realizations beside the baseline and in workers; start-up then weighs more")
	flags.BoolVar(&b.quick, "quick", false, "use small sizes, to check that the benchmarks work")
	flags.Usage = func() {
		fmt.Fprintln(flags.Output(), "usage: go run ./benchmarks [flags] [NAME...]")
		for _, each := range benchmarks() {
			fmt.Fprintf(flags.Output(), "  %-12s %s\n", each.name, each.about)
		}
		flags.PrintDefaults()
	}
	if err := flags.Parse(args); err != nil {
		return err
	}
	chosen, err := choose(flags.Args())
	switch {
	case err != nil:
		return err
	case b.repeats < 1:
		return errors.New("--repeats must be at least 1")
	case !(b.scale > 0 && b.scale <= 1):
		return errors.New("--scale must be above 0, and at most 1")
	case (b.nodes == "") != (b.flows == ""):
		return errors.New("give both --nodes and --flows, or neither")
	}
	defer b.close()
	if err := b.open(); err != nil {
		return err
	}
	for _, each := range chosen {
		fmt.Fprintf(b.out, "\n%s: %s\n", each.name, each.about)
		if err := each.run(b); errors.Is(err, errSkipped) {
			b.note("%v", err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", each.name, err)
		}
	}
	return nil
}

func choose(names []string) ([]benchmark, error) {
	all := benchmarks()
	var known []string
	for _, each := range all {
		known = append(known, each.name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("no benchmark is named %q: put flags first, and choose from %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(all, func(each benchmark) bool { return len(names) > 0 && !slices.Contains(names, each.name) }), nil
}
