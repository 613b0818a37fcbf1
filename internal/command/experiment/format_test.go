package experiment_test

import (
	"path/filepath"
	"testing"

	"github.com/pendolo/pendolo/internal/command/experiment"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/text"
)

func TestAFolderOfFormatOneStillHasAPage(t *testing.T) {
	dir := filepath.Join("testdata", "format1")
	m, err := results.ReadFinished(dir)
	if err != nil {
		t.Fatal(err)
	}
	page, err := experiment.Page(dir, m)
	if err != nil {
		t.Fatal(err)
	}
	if want := text.Count(effect(t, dir, "half", "infections_averted").number(t, "mean")); page.Stats[0].Value != want {
		t.Errorf("the page says %+v, and the table %s", page.Stats[0], want)
	}
}
