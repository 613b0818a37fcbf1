package scenario

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
	"github.com/pendolo/pendolo/internal/text"
)

// Tree returns the resolved scenario, which [Load] reads back from any folder: flags and defaults are in it,
// paths are absolute, and a user's model is written in place. Workers is left out, since no result depends on it.
func (s *Scenario) Tree() *yamlfile.Node {
	return s.WithAbsolutePaths(s.resolved())
}

// WithAbsolutePaths returns a tree from the scenario's own file, in which every file that the scenario has read
// is named by its absolute path.
func (s *Scenario) WithAbsolutePaths(tree *yamlfile.Node) *yamlfile.Node {
	return s.replaceInputs(tree, func(input Input) string { return filepath.ToSlash(input.Path) })
}

// resolved returns the scenario with its defaults filled in, and its paths as they were given.
func (s *Scenario) resolved() *yamlfile.Node {
	tree := s.copied(yamlfile.Map().With("format", yamlfile.Number(Format)), "about").With("model", s.model)
	tree = s.copied(tree, append(networkKeys.Names(), shapesKey.Name)...)
	if !s.Start.IsZero() {
		tree = tree.With("start", yamlfile.Text(text.ISODate(s.Start)))
	}
	tree = tree.With("days", yamlfile.Number(float64(s.Days))).
		With("runs", yamlfile.Number(float64(s.Runs))).
		With("seed", yamlfile.Scalar(strconv.FormatUint(s.Seed, 10))).
		With("steps_per_day", yamlfile.Number(float64(s.StepsPerDay))).
		With("stepper", yamlfile.Text(cmp.Or(s.Stepper, FastStepper))).
		With("by", yamlfile.Text(cmp.Or(s.By, text.Total))).
		With("trajectories", yamlfile.Bool(s.Trajectories))
	if s.Trees {
		// Unlike trajectories, trees enter the fingerprint: they are stored, and they keep the lineage stepper from handing over.
		tree = tree.With("trees", yamlfile.Bool(true))
	}
	tree = s.copied(tree, "erlang", "ages", "contacts", "initial", "introduce")
	return s.copied(tree, keysOf(sections).Names()...)
}

// copied returns the tree with those of the keys that the scenario was given.
func (s *Scenario) copied(tree *yamlfile.Node, keys ...string) *yamlfile.Node {
	tree = cmp.Or(tree, yamlfile.Map())
	for _, key := range keys {
		if node := s.given.Get(key); node != nil {
			tree = tree.With(key, node)
		}
	}
	return tree
}

// replaceInputs replaces each path that the scenario has read by another name for its file.
func (s *Scenario) replaceInputs(tree *yamlfile.Node, name func(Input) string) *yamlfile.Node {
	return tree.Rewrite(func(node *yamlfile.Node) *yamlfile.Node {
		if input, ok := s.inputOf[mention{node.Position, node.Value}]; ok {
			return yamlfile.Text(name(input))
		}
		return node
	})
}

// byContent replaces each path by the hash of its file.
func (s *Scenario) byContent(tree *yamlfile.Node) *yamlfile.Node {
	return s.replaceInputs(tree, func(input Input) string { return input.SHA256 })
}

// Fingerprint is a hash of all that decides a realization and how its places are grouped. It does not depend
// on the number of runs or workers, on whether trajectories are written, or on where the files are.
//
// Stored work is resumed only under the same fingerprint. So a new key or field must enter it only where it is used.
func (s *Scenario) Fingerprint() string {
	hash := sha256.New()
	// The built-in models and network are named in the tree, but may differ between releases.
	hash.Write(s.byContent(s.resolved().Without("about", "runs", "trajectories", "data", "observe")).YAML())
	m := s.Model
	fmt.Fprintf(hash, "{%q %q %q %q %q %q %q %q}", m.Name, m.About, m.Compartments, m.Infected, m.Parameters, m.Transitions, m.Equations, m.History)
	if len(m.Erlang) > 0 {
		fmt.Fprint(hash, m.Erlang)
	}
	for _, setting := range s.modelSettings {
		fmt.Fprintf(hash, " %.12g", setting.Value)
	}
	if s.given.Get("network") != nil {
		var numbers []byte
		for _, link := range s.Network.Links() {
			for _, n := range [...]int{link.Home, link.Work, link.Commuters} {
				numbers = binary.AppendUvarint(numbers, uint64(n))
			}
		}
		hash.Write(numbers)
	}
	return hex.EncodeToString(hash.Sum(nil))
}
