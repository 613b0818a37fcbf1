package main

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const projectedCores = 64

// benchmarkWorkers times the whole command on the clock, with 1, 2, 4, ... workers. The serial time is
// that for which one of two workers' cores stands idle: twice the time on the clock, less the CPU time.
func benchmarkWorkers(b *bench) error {
	if runtime.GOMAXPROCS(0) < 2 {
		return skipped("it needs two CPUs")
	}
	s, err := b.study()
	if err != nil {
		return err
	}
	var commands [][]string
	for workers := 1; workers <= runtime.GOMAXPROCS(0); workers *= 2 {
		commands = append(commands, b.simulate(s, "workers", b.size(200, 30), b.runs(1000, 4), "--workers", strconv.Itoa(workers)))
	}
	used, err := b.sideBySide(commands...)
	if err != nil {
		return err
	}
	var measured plotter.XYs
	for i, u := range used {
		measured = append(measured, plotter.XY{X: float64(int(1) << i), Y: used[0].wall / u.wall})
		b.note("%d workers: %.2f s on the clock, %.2f s of CPU", 1<<i, u.wall, u.cpu)
	}
	b.atLeast("two workers, times as fast as one", measured[1].Y, 1.9)
	serial := max(2*used[1].wall-used[1].cpu, 0) / used[0].wall
	amdahl := func(cores float64) float64 { return 1 / (serial + (1-serial)/cores) }
	b.note("serial share: %.2f%%; projection by Amdahl's law: %.0f times on %d cores", 100*serial, amdahl(projectedCores), projectedCores)
	if b.plots == "" {
		return nil
	}
	return plotScaling(filepath.Join(b.plots, "scaling.png"), measured, amdahl, serial)
}

func plotScaling(path string, measured plotter.XYs, amdahl func(float64) float64, serial float64) error {
	p := plot.New()
	p.X.Label.Text = "Workers"
	p.Y.Label.Text = "Times as fast as one worker"
	var ticks plot.ConstantTicks
	for cores := 1; cores <= projectedCores; cores *= 2 {
		ticks = append(ticks, plot.Tick{Value: float64(cores), Label: strconv.Itoa(cores)})
	}
	ideal := plotter.NewFunction(func(cores float64) float64 { return cores })
	projection := plotter.NewFunction(amdahl)
	ideal.Width = 0.4
	projection.Width = 1.5
	projection.Dashes = []vg.Length{5, 3}
	points, err := plotter.NewScatter(measured)
	if err != nil {
		return err
	}
	points.Shape = draw.CircleGlyph{}
	points.Radius = 4
	p.Add(ideal, projection, points)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale = plot.LogScale{}
		axis.Tick.Marker = ticks
		axis.Min = 1
		axis.Max = max(axis.Max, 1.1*projectedCores)
	}
	p.Legend.Top = true
	p.Legend.Left = true
	p.Legend.Add("Measured", points)
	p.Legend.Add(fmt.Sprintf("Projection, from a serial share of %.2f%%", 100*serial), projection)
	p.Legend.Add("Ideal", ideal)
	return p.Save(6*vg.Inch, 4*vg.Inch, path)
}
