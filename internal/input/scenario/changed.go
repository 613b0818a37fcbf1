package scenario

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// warnIfChanged warns of an input that is not the one with which a result folder was computed. The node names the
// input. It matters only if it stands in a file of such a folder, such as resolved.yaml, which promises the same results.
func (s *Scenario) warnIfChanged(node *yamlfile.Node, input Input) {
	// These are the keys of a results.Manifest that tell; that package lies above this one.
	var manifest struct {
		Files  []string `json:"files"`
		Inputs []Input  `json:"inputs"`
	}
	path := filepath.Join(filepath.Dir(node.File), "manifest.json")
	if info, err := os.Stat(path); node.Line == 0 || err != nil || !info.Mode().IsRegular() {
		return
	}
	content, err := os.ReadFile(path)
	if err != nil || json.Unmarshal(content, &manifest) != nil || !slices.Contains(manifest.Files, filepath.Base(node.File)) {
		return
	}
	for _, recorded := range manifest.Inputs {
		if recorded.Path == input.Path && recorded.SHA256 != "" && recorded.SHA256 != input.SHA256 {
			s.Warn(node, fmt.Sprintf("%s has changed since these results were computed: it differs from its hash in %s", input.Path, path),
				"restore it to repeat them")
		}
	}
}
