package results

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
)

// Parts of a [Work]'s identity that belong to the program, and not to the user's input.
const (
	EngineVersion  = "engine version"
	ProgramVersion = "program version"
)

// Work describes a job made of numbered units, such as realizations.
type Work struct {
	// Identity holds all that a unit's result depends on besides its number, each part under the name
	// by which a message would call it: "seed", "network".
	Identity map[string]string `json:"identity"`
	// Units counts those of the whole job, not of the shard.
	Units int   `json:"units"`
	Shard Shard `json:"shard,omitzero"`
}

// Differences names the parts of the identity in which two jobs differ.
func (w *Work) Differences(other *Work) []string {
	both := map[string]string{}
	maps.Copy(both, w.Identity)
	maps.Copy(both, other.Identity)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(both)), func(part string) bool {
		return w.Identity[part] == other.Identity[part]
	})
}

// InputDifferences is [Work.Differences] without the versions. Units of another version can still be read.
func (w *Work) InputDifferences(other *Work) []string {
	return slices.DeleteFunc(w.Differences(other), func(part string) bool { return part == EngineVersion || part == ProgramVersion })
}

// CheckVersion refuses to add to the units in dir, which w describes, if the present work has another version.
func (w *Work) CheckVersion(dir string, present *Work) error {
	for _, part := range []string{EngineVersion, ProgramVersion} {
		if w.Identity[part] != present.Identity[part] {
			cause := fmt.Sprintf("cannot add to this work: it has %s %s, and this program's %s gives other numbers", part, w.Identity[part], present.Identity[part])
			return fault.At(dir, 0, cause, "go on with the release of Pendolo that began it, or start again with `force` or in another folder", fault.Option("force"))
		}
	}
	return nil
}
