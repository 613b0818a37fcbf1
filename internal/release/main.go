// Release builds Pendolo's archives into dist/, with their checksums. From the repository's root:
//
//	go run ./internal/release VERSION [OS/ARCH...]
//
// The same commit and Go version give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	program       = "./cmd/pendolo"
	versionSymbol = "github.com/pendolo/pendolo/internal/version.release"
	outputFolder  = "dist"
)

var (
	platforms       = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}
	manual          = []string{"README.md", "LICENSE", "CREDITS.md", "CITATION.cff", "docs"}
	semanticVersion = regexp.MustCompile(`^v\d+\.\d+\.\d+(-[0-9A-Za-z.-]+)?$`)
)

func main() {
	log.SetFlags(0)
	if err := release(os.Args[1:]); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(args []string) error {
	if len(args) == 0 || !semanticVersion.MatchString(args[0]) {
		return errors.New("give a version such as v1.2.0, and optionally platforms such as linux/amd64")
	}
	version := args[0]
	wanted := args[1:]
	if len(wanted) == 0 {
		wanted = platforms
	}
	pages, err := readFiles(os.DirFS("."), manual)
	if err != nil {
		return fmt.Errorf("%w; run this from the repository's root", err)
	}
	if err := os.MkdirAll(outputFolder, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, name := range wanted {
		var p platform
		p.os, p.arch, _ = strings.Cut(name, "/")
		archive, err := p.archive(version, pages)
		if err == nil {
			err = publish(archive)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive.data), archive.name)
	}
	return publish(file{name: "pendolo_" + version + "_checksums.txt", data: sums.Bytes()})
}

func publish(f file) error {
	path := filepath.Join(outputFolder, f.name)
	fmt.Println(path)
	return os.WriteFile(path, f.data, 0o666)
}

// readFiles reads the given files, and all those in the given folders.
func readFiles(root fs.FS, paths []string) ([]file, error) {
	var files []file
	for _, path := range paths {
		err := fs.WalkDir(root, path, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := fs.ReadFile(root, name)
			files = append(files, file{name, 0o644, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

type platform struct{ os, arch string }

func (p platform) archive(version string, pages []file) (file, error) {
	binary, err := p.build(version)
	if err != nil {
		return file{}, err
	}
	licences, err := p.licences()
	if err != nil {
		return file{}, err
	}
	pack := packTar
	if p.os == "windows" {
		pack = packZip
	}
	return pack(fmt.Sprintf("pendolo_%s_%s_%s", version, p.os, p.arch), slices.Concat([]file{binary, licences}, pages))
}

func (p platform) build(version string) (file, error) {
	binary := file{name: "pendolo", mode: 0o755}
	if p.os == "windows" {
		binary.name += ".exe"
	}
	folder, err := os.MkdirTemp("", "pendolo-release-")
	if err != nil {
		return binary, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, binary.name)
	_, err = p.goTool("build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -X "+versionSymbol+"="+version, "-o", path, program)
	if err == nil {
		binary.data, err = os.ReadFile(path)
	}
	return binary, err
}

// goTool runs the go command for the platform, and returns its output.
func (p platform) goTool(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	return strings.TrimSpace(string(output)), err
}
