// Package starter lists the embedded examples, and copies one to a folder.
package starter

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/examples"
	"github.com/pendolo/pendolo/internal/fault"
)

// Default is the example that a newcomer gets.
const Default = "lombardy"

// Example is a study to start from.
type Example struct {
	Name string `json:"name"`
	// About and Guide are the first line and the rest of the comment that opens the main file.
	About string   `json:"about"`
	Guide string   `json:"guide"`
	Files []string `json:"files"`
}

// Names returns the names of the examples, sorted.
func Names() []string {
	folders, _ := examples.Files.ReadDir(".") // the root of embedded files always exists
	names := make([]string, len(folders))
	for i, folder := range folders {
		names[i] = folder.Name()
	}
	return names
}

// Find returns an example by its name.
func Find(name string) (Example, error) {
	e := Example{Name: name}
	if !slices.Contains(Names(), name) {
		return e, fault.New(fmt.Sprintf("there is no example %q", name), fault.Suggest(name, Names()))
	}
	main := "" // the YAML file that has the example's name, or else the first
	err := fs.WalkDir(examples.Files, name, func(file string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			e.Files = append(e.Files, strings.TrimPrefix(file, name+"/"))
			if entry.Name() == name+".yaml" || main == "" && path.Ext(file) == ".yaml" {
				main = file
			}
		}
		return err
	})
	if err != nil {
		return e, err
	}
	text, err := examples.Files.ReadFile(main)
	e.About, e.Guide, _ = strings.Cut(openingComment(string(text)), "\n")
	e.Guide = strings.Trim(e.Guide, "\n")
	return e, err
}

func openingComment(text string) string {
	var comment strings.Builder
	for line := range strings.Lines(strings.ReplaceAll(text, "\r", "")) {
		line, ok := strings.CutPrefix(line, "#")
		if !ok {
			break
		}
		comment.WriteString(strings.TrimPrefix(line, " "))
	}
	return comment.String()
}

// Copy writes the example's files into a folder. Unless forced, it writes nothing if that would replace a file
// with other content.
func (e Example) Copy(folder string, force bool) error {
	contents := map[string][]byte{}
	for _, file := range e.Files {
		data, err := examples.Files.ReadFile(path.Join(e.Name, file))
		if err != nil {
			return err
		}
		target := filepath.Join(folder, filepath.FromSlash(file))
		if _, err := os.Lstat(target); err == nil && !force {
			if old, err := os.ReadFile(target); err != nil || !bytes.Equal(old, data) {
				return fault.At(target, 0, "the file exists, and differs from the example's", "choose another folder with --out, or replace it with --force")
			}
		}
		contents[target] = data
	}
	for target, data := range contents {
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return fault.New(err.Error(), "choose another folder with --out")
		}
		if err := os.WriteFile(target, data, 0o666); err != nil {
			return err
		}
	}
	return nil
}
