package scenario

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
)

// Input is a file that a scenario reads. Its path is absolute.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// mention identifies the value that names an input, in any copy of the tree.
type mention struct {
	fault.Position
	value string
}

// Input returns the path that a node gives, and records the file among the scenario's inputs.
func (s *Scenario) Input(node *yamlfile.Node) (string, error) {
	path, err := node.Path()
	if err != nil {
		return "", err
	}
	input, err := hashFile(path)
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		remedy := "check the path"
		if node.Line > 0 {
			remedy += ", which is relative to this file"
		}
		return "", node.Fault(fmt.Sprintf("cannot read %s: %v", path, failed.Err), remedy)
	}
	if err != nil {
		return "", err
	}
	s.warnIfChanged(node, input)
	s.record(mention{node.Position, node.Value}, input)
	return path, nil
}

func (s *Scenario) record(at mention, input Input) {
	s.inputOf[at] = input
	if !slices.Contains(s.Inputs, input) {
		s.Inputs = append(s.Inputs, input)
	}
}

func hashFile(path string) (Input, error) {
	// Hashing would drain a pipe before its table is read, and never finish with a device.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return Input{}, &fs.PathError{Path: path, Err: errors.New("it is a folder, pipe or device, not a file")}
	}
	file, err := os.Open(path)
	if err != nil {
		return Input{}, err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return Input{}, err
	}
	absolute, err := filepath.Abs(path)
	return Input{absolute, hex.EncodeToString(hash.Sum(nil))}, err
}
