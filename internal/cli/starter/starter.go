// Package starter gives users what they need to write their own files. starter.go lists the embedded examples, and
// copies one to a folder. schemas.go has the JSON Schema of each kind of file, which a copy points to.
package starter

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pendolo/pendolo/examples"
	"github.com/pendolo/pendolo/internal/fault"
	"github.com/pendolo/pendolo/internal/format/yamlfile"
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

// contents returns the example's files by name, with the schemas that its YAML files point to.
func (e Example) contents() (map[string][]byte, error) {
	contents := map[string][]byte{}
	for _, file := range e.Files {
		data, err := examples.Files.ReadFile(path.Join(e.Name, file))
		if err != nil {
			return nil, err
		}
		if path.Ext(file) == ".yaml" {
			tree, err := yamlfile.Parse(file, data)
			if err != nil {
				return nil, err
			}
			kind := kindOf(tree)
			data = slices.Concat([]byte(kind.pointer()), data)
			contents[path.Join(path.Dir(file), kind.schemaFile())] = kind.Schema()
		}
		contents[file] = data
	}
	return contents, nil
}

// Copy writes the example's files and their schemas into a folder, and returns the names of the schemas. Unless
// forced, it writes nothing if that would replace a file with other content.
func (e Example) Copy(folder string, force bool) (schemas []string, err error) {
	contents, err := e.contents()
	if err != nil {
		return nil, err
	}
	files := slices.Sorted(maps.Keys(contents))
	for _, file := range files {
		target := filepath.Join(folder, filepath.FromSlash(file))
		if _, err := os.Lstat(target); err != nil || force {
			continue
		}
		if old, err := os.ReadFile(target); err != nil || !bytes.Equal(old, contents[file]) {
			return nil, fault.At(target, 0, "the file exists, and differs from the example's", "choose another folder with --out, or replace it with --force")
		}
	}
	for _, file := range files {
		target := filepath.Join(folder, filepath.FromSlash(file))
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return nil, fault.New(err.Error(), "choose another folder with --out")
		}
		if err := os.WriteFile(target, contents[file], 0o666); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(files, func(file string) bool { return slices.Contains(e.Files, file) }), nil
}
