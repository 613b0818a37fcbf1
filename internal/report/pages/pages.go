// Package pages draws the report of a result folder, from that folder alone.
//
// Each package below it builds the page of one kind of folder out of the blocks of package chart. This package
// chooses among them by the command that the folder's manifest names.
package pages

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/boundary"
	"github.com/pendolo/pendolo/internal/report/chart"
	"github.com/pendolo/pendolo/internal/report/pages/casespage"
	"github.com/pendolo/pendolo/internal/report/pages/comparepage"
	"github.com/pendolo/pendolo/internal/report/pages/experimentpage"
	"github.com/pendolo/pendolo/internal/report/pages/fitpage"
	"github.com/pendolo/pendolo/internal/report/pages/forecastpage"
	"github.com/pendolo/pendolo/internal/report/pages/odpage"
	"github.com/pendolo/pendolo/internal/report/pages/runpage"
	"github.com/pendolo/pendolo/internal/report/pages/sensitivitypage"
	"github.com/pendolo/pendolo/internal/report/pages/solvepage"
	"github.com/pendolo/pendolo/internal/report/pages/topologiespage"
	"github.com/pendolo/pendolo/internal/store/results"
)

// builders gives the page of each command, by its name in the manifest.
func builders() map[string]chart.Builder {
	return map[string]chart.Builder{
		// Keep these sorted.
		"abc":          fitpage.Posterior,
		"cases":        casespage.Curves,
		"compare":      comparepage.Page,
		"experiment":   experimentpage.Page,
		"fit":          fitpage.LeastSquares,
		"fit ensemble": fitpage.Posterior,
		"forecast":     forecastpage.Page,
		"od generate":  odpage.Page,
		"od import":    odpage.Page,
		"od summary":   odpage.Page,
		"r0":           casespage.R0,
		"rt":           casespage.Rt,
		"run":          runpage.Page,
		"sensitivity":  sensitivitypage.Page,
		"solve":        solvepage.Page,
		"topologies":   topologiespage.Page,
	}
}

// Draw writes report.html and the figures of a finished folder.
func Draw(folder *results.Folder) error {
	build := builders()[folder.Manifest.Command]
	if build == nil {
		return fault.At(folder.Dir, 0, fmt.Sprintf("the results of %q have no report", folder.Manifest.Command), "name the folder of another command")
	}
	page, err := build(folder.Dir, folder.Manifest)
	if err != nil {
		return err
	}
	if slices.Contains(folder.Manifest.Files, results.ShapesFile) {
		areas, err := boundary.ReadAreas(filepath.Join(folder.Dir, results.ShapesFile))
		if err != nil {
			return err
		}
		page.Areas = boundary.NewMap(areas)
	}
	return chart.Write(folder, page)
}

// Redraw draws the report of a folder and of those within it, and returns their paths.
func Redraw(dir string) (paths []string, err error) {
	folder, err := results.Open(dir)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, folder.Close()) }()
	if err := Draw(folder); err != nil {
		return nil, err
	}
	paths = []string{filepath.Join(dir, results.ReportFile)}
	for _, name := range folder.Manifest.Files {
		sub := filepath.Join(dir, name)
		if !strings.HasSuffix(name, "/") || !filepath.IsLocal(name) || sub == filepath.Clean(dir) {
			continue
		}
		// The user may have deleted it to save room.
		if _, err := results.ReadFinished(sub); err != nil {
			continue
		}
		inner, err := Redraw(sub)
		if err != nil {
			return nil, err
		}
		paths = append(paths, inner...)
	}
	return paths, nil
}
