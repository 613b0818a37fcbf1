// Package testenv serves the tests of all packages. It compares numbers, and finds what tests need from outside the
// repository, skipping them where it is absent.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Shared returns the absolute path of a file in the folder of real data and reference results that
// PENDOLO_SHARED names. It skips the test when the variable is not set.
func Shared(tb testing.TB, path string) string {
	tb.Helper()
	folder := os.Getenv("PENDOLO_SHARED")
	if folder == "" {
		tb.Skip("needs real data: set PENDOLO_SHARED to its folder")
	}
	full, err := filepath.Abs(filepath.Join(folder, filepath.FromSlash(path)))
	if err != nil {
		tb.Fatal(err)
	}
	return full
}
