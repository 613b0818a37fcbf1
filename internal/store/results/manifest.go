package results

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/pendolo/pendolo/internal/fault"
)

// Files that any result folder may hold.
const (
	ManifestFile   = "manifest.json"
	ShapesFile     = "shapes.geojson"
	ResolvedFile   = "resolved.yaml"
	CheckpointFile = "checkpoint.bin"
	ReportFile     = "report.html"
)

const (
	// folderFormat is the version of the layout of result folders.
	folderFormat = 1
	program      = "pendolo"
)

// Manifest says what a folder holds and how to repeat it. Commands fill in the fields from Command to
// Notes, as far as they apply; the folder fills in the others.
type Manifest struct {
	Format  int    `json:"format"`
	Program string `json:"program"`
	Version string `json:"version"`
	// Platforms are those on which the results were computed. Release 1 did not record them.
	Platforms []string `json:"platforms,omitempty"`
	// Complete is false while the command runs, and after it was stopped.
	Complete bool `json:"complete"`

	Command string `json:"command"`
	// Resolved is the scenario as YAML. It is written to resolved.yaml, and as JSON to Scenario.
	Resolved []byte `json:"-"`
	// Shapes, unless nil, are the outlines of the places. They are written to shapes.geojson, for the maps.
	Shapes []byte `json:"-"`
	Seed   uint64 `json:"seed"`
	// Inputs need only their paths: see [Inputs].
	Inputs []Input `json:"inputs"`
	// Work is set by commands that can be resumed and sharded.
	Work *Work `json:"work,omitempty"`
	// Notes are the warnings that a reader of the results should see.
	Notes []string `json:"notes,omitempty"`

	Arguments []string        `json:"arguments"`
	Scenario  json.RawMessage `json:"scenario,omitempty"`
	// Details are the command's own: see [Folder.Finish].
	Details json.RawMessage `json:"details,omitempty"`
	Timing  Timing          `json:"timing"`
	// Files are those that Pendolo wrote. A name that ends in a slash is a result folder of its own.
	Files []string `json:"files"`
}

// AddNotes adds the notes that the manifest lacks.
func (m *Manifest) AddNotes(notes ...string) {
	for _, note := range notes {
		if !slices.Contains(m.Notes, note) {
			// The list may be shared with the scenario, so it must not grow in place.
			m.Notes = append(slices.Clip(m.Notes), note)
		}
	}
}

// Input is a file that the results depend on.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Timing is that of the last process that worked on the folder.
type Timing struct {
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
}

// Inputs lists files for a manifest, leaving out empty and repeated paths. [Create] hashes them.
func Inputs(paths ...string) []Input {
	inputs := []Input{}
	for _, path := range paths {
		if input := (Input{Path: path}); path != "" && !slices.Contains(inputs, input) {
			inputs = append(inputs, input)
		}
	}
	return inputs
}

// hashed returns the inputs with the hashes that they lack. A pipe cannot be read twice, and gets none.
func hashed(inputs []Input) ([]Input, error) {
	inputs = append([]Input{}, inputs...)
	for i, input := range inputs {
		if info, err := os.Stat(input.Path); input.SHA256 != "" || err != nil || !info.Mode().IsRegular() {
			continue
		}
		file, err := os.Open(input.Path)
		if err != nil {
			return nil, err
		}
		hash := sha256.New()
		_, err = io.Copy(hash, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return nil, err
		}
		inputs[i].SHA256 = hex.EncodeToString(hash.Sum(nil))
	}
	return inputs, nil
}

// ReadManifest reads the manifest of a result folder, finished or not.
func ReadManifest(dir string) (Manifest, error) {
	path := filepath.Join(dir, ManifestFile)
	if info, err := os.Stat(dir); err != nil {
		return Manifest{}, fault.At(dir, 0, "no such folder", "name a folder that Pendolo wrote")
	} else if !info.IsDir() {
		return Manifest{}, fault.At(dir, 0, "this is a file", "name the result folder as a whole")
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Manifest{}, fault.At(dir, 0, "not a result folder, as it has no "+ManifestFile, "name a folder that Pendolo wrote")
	}
	if err != nil {
		return Manifest{}, err
	}
	var m Manifest
	err = json.Unmarshal(text, &m)
	switch {
	case m.Program == program && m.Format > folderFormat:
		return Manifest{}, fault.At(path, 0, fmt.Sprintf("the folder has format %d, and this program reads format %d", m.Format, folderFormat), "use Pendolo "+m.Version+" or later")
	case err != nil || m.Program != program || m.Format < 1:
		return Manifest{}, fault.At(path, 0, "not a manifest of Pendolo, or a damaged one", "restore it, or compute the results again")
	}
	return m, nil
}

// ReadFinished is [ReadManifest] for those who need the tables: it refuses a shard, and a folder whose
// command has not finished.
func ReadFinished(dir string) (Manifest, error) {
	m, err := ReadManifest(dir)
	switch {
	case err != nil:
		return m, err
	case !m.Complete && m.Work != nil:
		return m, fault.At(dir, 0, "the results are unfinished", "repeat the command with `resume`", fault.Option("resume"))
	case !m.Complete:
		return m, fault.At(dir, 0, "the results are unfinished", "repeat the command with `force`", fault.Option("force"))
	case m.Work != nil && !m.Work.Shard.Whole():
		return m, fault.At(dir, 0, "the folder holds only shard "+m.Work.Shard.String(), "join the shards with pendolo merge")
	}
	return m, nil
}

func (m Manifest) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(m)
}
