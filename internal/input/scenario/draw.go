package scenario

import (
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/schema"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/input/prior"
	"github.com/pendolo/pendolo/internal/numeric/random"
	"github.com/pendolo/pendolo/metapop"
)

var drawKey = schema.Optional("draw", schema.MapOf(prior.Type(drawnKeys)), "Values that each realization draws anew, as [low, high] or from a distribution or a table.")

var drawnKeys = slices.Concat(prior.Keys, TargetKeys, schema.Keys{
	schema.Optional("file", schema.Path, "In place of a distribution: a table with a column of this name, and perhaps one called weight."),
})

// draw turns a uniform number into one value of a realization.
type draw struct {
	// source names the stream of that number. Columns of one table share it, and so take the same row. Since
	// each source has a stream of its own, adding a draw changes neither the others nor the engine's numbers.
	source   string
	quantile func(p float64) float64
	median   float64
}

// readDraw reads the values that each realization draws anew. The scenario itself gets their medians, for
// the commands that run no ensemble.
func (s *Scenario) readDraw(node *yamlfile.Node) error {
	entries, err := node.Map()
	if err != nil || len(entries) == 0 {
		return err
	}
	var uncertain []Uncertain
	var draws []draw
	var medians []float64
	for _, entry := range entries {
		u, d, err := s.readOneDraw(entry, uncertain)
		if err != nil {
			return entry.Value.Locate(err)
		}
		uncertain = append(uncertain, u)
		draws = append(draws, d)
		medians = append(medians, d.median)
		s.Drawn = append(s.Drawn, u.Name)
		s.DrawSources = append(s.DrawSources, d.source)
	}
	base := *s.Scenario
	*s.Scenario = *Assign(&base, uncertain, medians)
	s.Draws = func(run int) []float64 {
		values := make([]float64, len(draws))
		var stream random.Stream
		for i, d := range draws {
			hash := fnv.New64a()
			fmt.Fprint(hash, s.Seed, " ", d.source)
			stream.Seed(hash.Sum64(), run)
			values[i] = d.quantile(stream.Float64())
		}
		return values
	}
	s.Vary = func(run int) *metapop.Scenario { return s.WithDrawn(s.Draws(run)) }
	s.WithDrawn = func(values []float64) *metapop.Scenario {
		undrawn := *s.Scenario
		undrawn.Parameters = base.Parameters
		undrawn.Introductions = base.Introductions
		return Assign(&undrawn, uncertain, values)
	}
	return nil
}

func (s *Scenario) readOneDraw(entry yamlfile.Entry, others []Uncertain) (Uncertain, draw, error) {
	node, err := prior.Expand(entry.Value)
	if err != nil {
		return Uncertain{}, draw{}, err
	}
	f := node.Object(drawnKeys)
	u, err := s.ReadUncertain(entry.Key, f, others)
	if err != nil {
		return u, draw{}, err
	}
	if slices.Contains([]string{"run", "peak_day", "peak", "final_size", "extinct", weightColumn}, u.Name) {
		return u, draw{}, fault.New(fmt.Sprintf("a drawn value cannot be called %s, which is the name of another column", u.Name),
			"call it otherwise, and name the parameter with the key parameter")
	}
	if file := f.Get("file"); file != nil {
		if slices.ContainsFunc(prior.Keys.Names(), func(key string) bool { return f.Get(key) != nil }) {
			return u, draw{}, fault.New(u.Name+" has both a file and a distribution", "keep one")
		}
		d, err := s.readSample(file, u)
		return u, d, err
	}
	distribution, err := prior.Read(f, u.Domain)
	if err != nil {
		return u, draw{}, err
	}
	return u, draw{u.Name, distribution.Quantile, distribution.Quantile(0.5)}, nil
}
