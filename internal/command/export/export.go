// Package export writes a finished ensemble in other programs' formats.
//
// This package chooses the formats and the folder. Each format is made by package run, which alone knows the
// records of the checkpoint. All formats are checked before the first is written.
package export

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/command"
	"github.com/pendolo/pendolo/internal/command/run"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/store/results"
)

// The kinds of export.
const (
	Hubverse = "hubverse"
	GeoJSON  = "geojson"
	Spread   = "spread"
)

// Kinds lists the kinds of export, in the order in which they are written.
func Kinds() []string { return []string{Hubverse, GeoJSON, Spread} }

// Request says what to export, and where.
type Request struct {
	// Source is the result folder.
	Source string
	// Kinds, if empty, are all that suit the results.
	Kinds  []string
	Hub    run.Hub
	Format results.Format
	// Dir, if empty, is the source. Force is as in [results.Options].
	Dir   string
	Force bool
}

// Run writes the files, and returns their paths.
func Run(ctx context.Context, console command.Console, request Request) ([]string, error) {
	exports, err := request.prepare(console)
	if err != nil {
		return nil, err
	}
	var sizes []results.Size
	var names []string
	for _, export := range exports {
		sizes = append(sizes, export.Size)
		names = append(names, export.Name)
	}
	folder, err := request.openTarget(names)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	command.AnnounceSizes(console, folder.Dir, sizes)
	var paths []string
	for _, export := range exports {
		if err := export.Write(ctx, folder); err != nil {
			return nil, err
		}
		paths = append(paths, filepath.Join(folder.Dir, export.Name))
	}
	if request.Dir != "" {
		err = folder.Finish(nil)
	}
	return paths, errors.Join(err, folder.Close())
}

func (r Request) openTarget(files []string) (*results.Folder, error) {
	if r.Dir == "" {
		return results.Open(r.Source)
	}
	m := results.Manifest{Command: "export", Inputs: results.Inputs(filepath.Join(r.Source, results.ManifestFile))}
	return results.Create(results.Options{Dir: r.Dir, Force: r.Force, Files: files}, m)
}

// prepare checks the exports that were asked for. If none was, it passes over those that do not suit.
func (r Request) prepare(console command.Console) ([]run.Export, error) {
	m, err := results.ReadFinished(r.Source)
	if err != nil {
		return nil, err
	}
	for _, name := range m.Files {
		if strings.HasSuffix(name, "/") {
			return nil, fault.At(r.Source, 0, "the results to export are in the folders within it", "name one of them, such as "+filepath.Join(r.Source, name))
		}
	}
	for _, kind := range r.Kinds {
		if !slices.Contains(Kinds(), kind) {
			return nil, fault.New(fmt.Sprintf("cannot export to %q", kind), fault.Suggest(kind, Kinds()))
		}
	}
	var exports []run.Export
	for _, kind := range Kinds() {
		asked := slices.Contains(r.Kinds, kind)
		if !asked && len(r.Kinds) > 0 {
			continue
		}
		export, err := r.prepareKind(kind)
		unsuited, isFault := errors.AsType[*fault.Error](err)
		switch {
		case err == nil:
			console.Warn(export.Warnings...)
			exports = append(exports, export)
		case asked || !isFault:
			return nil, err
		default:
			console.Warn(fault.Warn("", 0, fmt.Sprintf("no %s file: %v", kind, unsuited), "", unsuited.Subjects...))
		}
	}
	if len(exports) == 0 {
		return nil, fault.At(r.Source, 0, "no format suits these results", "see the reasons above")
	}
	return exports, nil
}

func (r Request) prepareKind(kind string) (run.Export, error) {
	switch kind {
	case Hubverse:
		return run.Hubverse(r.Source, r.Hub, r.Format)
	case GeoJSON:
		return run.GeoJSON(r.Source)
	}
	return run.Spread(r.Source, r.Format)
}
