package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

var exportKinds = []string{"hubverse", "geojson", "spread"}

type exportFlags struct {
	kinds  []string
	format results.Format
	hub    run.Hub
	out    *outFlags
}

func newExportCommand() *cobra.Command {
	var export exportFlags
	cmd := &cobra.Command{
		Use:   "export DIR",
		Short: "Write an ensemble for a forecasting hub, a map or spread's users",
		Long: `Export writes the results of an ensemble in other programs' formats, and simulates nothing:

  hubverse  quantiles by date and location, as hubverse forecasting hubs take them
  geojson   the places as points, with their chance of being reached, arrival, peak and attack rate
  spread    every realization, in the columns of commuter() in the R package spread

Without --to it writes each that suits the results. The files go into DIR, unless --out is given.`,
		Example: `  pendolo export lombardy --to geojson
  pendolo export lombardy --to hubverse --model-id epi-pendolo --origin 2020-03-07 --weekly --target "wk inc case=new_I"
  pendolo export lombardy --to spread --format gzip`,
		Args: cobra.ExactArgs(1),
		RunE: export.run,
	}
	flags := cmd.Flags()
	hub := &export.hub
	export.out = addOutFlags(cmd)
	flags.Lookup("out").Usage = "write the files to `DIR` (default: the result folder itself)"
	addFormatFlag(cmd, &export.format)
	flags.StringSliceVar(&export.kinds, "to", nil, "the `KIND` of file: hubverse, geojson or spread (repeats)")
	_ = cmd.RegisterFlagCompletionFunc("to", cobra.FixedCompletions(exportKinds, cobra.ShellCompDirectiveNoFileComp))
	flags.StringVar(&hub.Model, "model-id", "", "hubverse: the `TEAM-MODEL` that names the file (default team-pendolo)")
	flags.StringVar(&hub.Origin, "origin", "", "hubverse: the `DATE` from which horizons count (default: the start)")
	flags.StringArrayVar(&hub.Targets, "target", nil, "hubverse: a `[NAME=]MEASURE` to write (repeats; default incidence and prevalence)")
	flags.Float64SliceVar(&hub.Levels, "quantiles", nil, "hubverse: the `LEVELS`, such as 0.05,0.5,0.95 (default: the usual 23)")
	flags.Lookup("quantiles").DefValue = ""
	flags.BoolVar(&hub.Weekly, "weekly", false, "hubverse: count horizons in weeks, and sum entries over each")
	return cmd
}

func (e *exportFlags) run(cmd *cobra.Command, args []string) error {
	exports, err := e.prepare(cmd, args[0])
	if err != nil {
		return err
	}
	var sizes []results.Size
	var names []string
	for _, export := range exports {
		sizes = append(sizes, export.Size)
		names = append(names, export.Name)
	}
	var folder *results.Folder
	if e.out.Dir == "" {
		folder, err = results.Open(args[0])
	} else {
		source := results.Inputs(filepath.Join(args[0], results.ManifestFile))
		folder, err = results.Create(results.Options{Dir: e.out.Dir, Force: e.out.Force, Files: names}, results.Manifest{Command: "export", Inputs: source})
	}
	if err != nil {
		return err
	}
	defer folder.Close()
	announceSizes(cmd, folder, sizes)
	var written struct {
		Files []string `json:"files"`
	}
	for _, export := range exports {
		if err := export.Write(cmd.Context(), folder); err != nil {
			return err
		}
		written.Files = append(written.Files, filepath.Join(folder.Dir, export.Name))
	}
	if e.out.Dir != "" {
		err = folder.Finish(nil)
	}
	if err := errors.Join(err, folder.Close()); err != nil {
		return err
	}
	return printResult(cmd, written, func(w io.Writer) {
		for _, path := range written.Files {
			fmt.Fprintln(w, "Wrote", path)
		}
	})
}

// prepare checks the exports that were asked for. If none was, it passes over those that do not suit.
func (e *exportFlags) prepare(cmd *cobra.Command, dir string) ([]run.Export, error) {
	m, err := results.ReadFinished(dir)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(m.Files, func(name string) bool { return strings.HasSuffix(name, "/") }); i >= 0 {
		return nil, fault.At(dir, 0, "the results to export are in the folders within it", "name one of them, such as "+filepath.Join(dir, m.Files[i]))
	}
	for _, kind := range e.kinds {
		if !slices.Contains(exportKinds, kind) {
			return nil, fault.New(fmt.Sprintf("cannot export to %q", kind), fault.Suggest(kind, exportKinds))
		}
	}
	makers := map[string]func() (run.Export, error){
		"hubverse": func() (run.Export, error) { return run.Hubverse(dir, e.hub, e.format) },
		"geojson":  func() (run.Export, error) { return run.GeoJSON(dir) },
		"spread":   func() (run.Export, error) { return run.Spread(dir, e.format) },
	}
	forHub := slices.ContainsFunc([]string{"model-id", "origin", "target", "quantiles", "weekly"}, cmd.Flags().Changed)
	var exports []run.Export
	for _, kind := range exportKinds {
		asked := slices.Contains(e.kinds, kind) || kind == "hubverse" && forHub
		if !asked && (forHub || len(e.kinds) > 0) {
			continue
		}
		switch export, err := makers[kind](); {
		case err == nil:
			exports = append(exports, export)
		case asked || !fault.Is(err):
			return nil, err
		default:
			warn(cmd, fmt.Sprintf("no %s file: %v", kind, err))
		}
	}
	if len(exports) == 0 {
		return nil, fault.At(dir, 0, "no format suits these results", "see the reasons above")
	}
	return exports, nil
}
