package compat

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/cli"
	"github.com/pendolo/pendolo/internal/testenv"
)

// madeIn is the folder in which the fixtures were made. They name their inputs by that path.
const madeIn = "/study/"

// unpack copies the fixtures into a new folder, as if they had been made there, and makes it the working folder.
func unpack(t *testing.T) {
	t.Helper()
	archive := testenv.Must(zip.OpenReader("testdata/release1.zip"))
	defer archive.Close()
	dir := t.TempDir()
	for _, file := range archive.File {
		if file.FileInfo().IsDir() {
			continue
		}
		data := testenv.Must(fs.ReadFile(archive, file.Name))
		if extension := filepath.Ext(file.Name); extension == ".json" || extension == ".yaml" {
			data = bytes.ReplaceAll(data, []byte(madeIn), []byte(filepath.ToSlash(dir)+"/"))
		}
		path := filepath.Join(dir, file.Name)
		testenv.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		testenv.NoError(t, os.WriteFile(path, data, 0o600))
	}
	t.Chdir(dir)
}

// try runs a command line, and returns its exit status and its messages.
func try(line string) (status int, messages string) {
	var stdout, stderr strings.Builder
	status = cli.Run(strings.Fields(line), &stdout, &stderr)
	return status, stderr.String()
}

// pendolo runs a command line that must succeed.
func pendolo(t *testing.T, line string) {
	t.Helper()
	if status, messages := try(line); status != 0 {
		t.Fatalf("pendolo %s: status %d\n%s", line, status, messages)
	}
}

func read(path string) string { return string(testenv.Must(os.ReadFile(path))) }

// sameTables demands that each CSV file under want is under got too, with all of its rows and columns. A later
// release may add others.
func sameTables(t *testing.T, got, want string) {
	t.Helper()
	compared := 0
	testenv.NoError(t, fs.WalkDir(os.DirFS(want), ".", func(name string, _ fs.DirEntry, err error) error {
		if filepath.Ext(name) == ".csv" {
			sameRows(t, filepath.Join(got, name), filepath.Join(want, name))
			compared++
		}
		return err
	}))
	if compared == 0 {
		t.Errorf("%s has no tables", want)
	}
}

func sameRows(t *testing.T, got, want string) {
	t.Helper()
	gotRows := testenv.Must(csv.NewReader(strings.NewReader(read(got))).ReadAll())
	wantRows := testenv.Must(csv.NewReader(strings.NewReader(read(want))).ReadAll())
	var columns []int
	for _, name := range wantRows[0] {
		column := slices.Index(gotRows[0], name)
		if column < 0 {
			t.Errorf("%s lacks the column %s", got, name)
			return
		}
		columns = append(columns, column)
	}
	found := map[string]bool{}
	for _, row := range gotRows {
		var cells []string
		for _, column := range columns {
			cells = append(cells, row[column])
		}
		found[strings.Join(cells, ",")] = true
	}
	for _, row := range wantRows {
		if line := strings.Join(row, ","); !found[line] {
			t.Errorf("%s lacks the row %s", got, line)
			return
		}
	}
}
