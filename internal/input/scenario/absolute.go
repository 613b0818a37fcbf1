package scenario

import (
	"path/filepath"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// WithAbsolutePaths returns a tree from the scenario's own file, in which every file that the scenario has read
// is named by its absolute path.
func (s *Scenario) WithAbsolutePaths(tree *yamlfile.Node) *yamlfile.Node {
	return s.replaceInputs(tree, func(input Input) string { return filepath.ToSlash(input.Path) })
}
