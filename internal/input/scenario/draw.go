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

var drawKey = schema.Optional("draw", schema.MapOf(VariedType(drawnKeys)), "Values that each realization draws anew, as [low, high] or from a distribution or a table.")

var drawnKeys = slices.Concat(prior.Keys, TargetKeys, schema.Keys{
	schema.Optional("file", schema.Path, "In place of a distribution: a table with a column of this name, and perhaps one called weight."),
})

// VariedType is what [Scenario.ReadVaried] reads with the given keys.
func VariedType(keys schema.Keys) schema.Type {
	return schema.Either(prior.Type(keys), schema.ListOf(schema.Object(keys)))
}

// draw turns random numbers into some values of a realization.
type draw struct {
	// source names the stream of those numbers. Columns of one table share it, and so take the same row. Since
	// each source has a stream of its own, adding a draw changes neither the others nor the engine's numbers.
	source string
	// values makes them from uniform numbers. Given 0.5 each time, it gives typical ones.
	values  func(uniform func() float64) []float64
	medians []float64
}

// readDraw reads the values that each realization draws anew. The scenario itself gets their medians, for
// the commands that run no ensemble.
func (s *Scenario) readDraw(node *yamlfile.Node) error {
	entries, err := node.Map()
	if err != nil || len(entries) == 0 {
		return err
	}
	var varied []Varied
	for _, entry := range entries {
		read, err := s.ReadVaried(entry, drawnKeys, varied)
		if err != nil {
			return entry.Value.Locate(err)
		}
		varied = append(varied, read...)
	}
	var uncertain []Uncertain
	var draws []draw
	var medians []float64
	samples := samples{}
	for _, v := range varied {
		own, err := s.readDraws(v, samples)
		if err != nil {
			return v.Node.Locate(err)
		}
		uncertain = append(uncertain, v.Values...)
		draws = append(draws, own...)
	}
	for _, d := range draws {
		medians = append(medians, d.medians...)
		s.DrawSources = append(s.DrawSources, slices.Repeat([]string{d.source}, len(d.medians))...)
	}
	for _, u := range uncertain {
		s.Drawn = append(s.Drawn, u.Name)
	}
	base := *s.Scenario
	*s.Scenario = *Assign(&base, uncertain, medians)
	s.Draws = func(run int) (values []float64) {
		var stream random.Stream
		for _, d := range draws {
			hash := fnv.New64a()
			fmt.Fprint(hash, s.Seed, " ", d.source)
			stream.Seed(hash.Sum64(), run)
			values = append(values, d.values(stream.Float64)...)
		}
		return values
	}
	s.Vary = func(run int) *metapop.Scenario { return s.WithDrawn(s.Draws(run)) }
	s.WithDrawn = func(values []float64) *metapop.Scenario {
		undrawn := *s.Scenario
		undrawn.Parameters = base.Parameters
		undrawn.Initial = base.Initial
		undrawn.Introductions = base.Introductions
		return Assign(&undrawn, uncertain, values)
	}
	return nil
}

// readDraws returns the draws that make up an entry's values, in their order.
func (s *Scenario) readDraws(v Varied, known samples) (draws []draw, err error) {
	if slices.Contains([]string{"run", "peak_day", "peak", "final_size", "extinct", weightColumn}, v.Key) {
		return nil, fault.New(fmt.Sprintf("a drawn value cannot be called %s, which is the name of another column", v.Key),
			"call it otherwise, and name the parameter with the key parameter")
	}
	if file := v.Fields.Get("file"); file != nil {
		if slices.ContainsFunc(prior.Keys.Names(), func(key string) bool { return v.Fields.Get(key) != nil }) {
			return nil, fault.New(v.Key+" has both a file and a distribution", "keep one")
		}
		d, err := s.drawFromSample(file, v, known)
		return []draw{d}, err
	}
	distribution, err := prior.Read(v.Fields, v.Domain)
	if err != nil {
		return nil, err
	}
	if v.Walks() {
		parts := v.Parts(distribution, metapop.MaxDays)
		return []draw{newDraw(v.Values[0].Name, func(uniform func() float64) []float64 {
			numbers := make([]float64, len(parts))
			for i, part := range parts {
				numbers[i] = part.Distribution.Quantile(uniform())
			}
			values, _ := v.Compose(numbers)
			return values
		})}, nil
	}
	for _, u := range v.Values {
		draws = append(draws, newDraw(u.Name, func(uniform func() float64) []float64 { return []float64{distribution.Quantile(uniform())} }))
	}
	return draws, nil
}

func newDraw(source string, values func(uniform func() float64) []float64) draw {
	return draw{source, values, values(func() float64 { return 0.5 })}
}
