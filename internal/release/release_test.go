package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pendolo/pendolo/internal/testenv"
)

var packed = []file{{"pendolo", 0o755, []byte("program")}, {"docs/data.md", 0o644, []byte("page")}}

func TestATarArchiveKeepsNamesModesAndContent(t *testing.T) {
	archive, err := packTar("top", packed)
	if err != nil || archive.name != "top.tar.gz" {
		t.Fatal(archive.name, err)
	}
	plain, err := gzip.NewReader(bytes.NewReader(archive.data))
	testenv.NoError(t, err)
	reader := tar.NewReader(plain)
	for _, want := range packed {
		header, err := reader.Next()
		testenv.NoError(t, err)
		data, err := io.ReadAll(reader)
		if err != nil || header.Name != "top/"+want.name || header.FileInfo().Mode() != want.mode || !bytes.Equal(data, want.data) {
			t.Errorf("got %+v with %q: %v", header, data, err)
		}
	}
}

func TestAZipArchiveKeepsNamesAndContent(t *testing.T) {
	archive, err := packZip("top", packed)
	if err != nil || archive.name != "top.zip" {
		t.Fatal(archive.name, err)
	}
	reader, err := zip.NewReader(bytes.NewReader(archive.data), int64(len(archive.data)))
	testenv.NoError(t, err)
	for _, want := range packed {
		if data, err := fs.ReadFile(reader, "top/"+want.name); err != nil || !bytes.Equal(data, want.data) {
			t.Errorf("%s holds %q: %v", want.name, data, err)
		}
	}
}

func TestAModuleWithoutALicenceIsRefused(t *testing.T) {
	if _, err := readNotices(fstest.MapFS{"main.go": {}}); err == nil {
		t.Error("it was accepted")
	}
}

func TestEveryLinkedModuleHasItsNotice(t *testing.T) {
	t.Chdir("../..")
	notices, err := platform{"windows", "amd64"}.licences()
	testenv.NoError(t, err)
	for _, want := range []string{"= Go: LICENSE", "= github.com/spf13/cobra@", "= github.com/inconshreveable/mousetrap@"} {
		if !strings.Contains(string(notices.data), want) {
			t.Errorf("%q is missing", want)
		}
	}
}
