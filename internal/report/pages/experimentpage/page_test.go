package experimentpage

import (
	"path/filepath"
	"testing"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/internal/text"
)

func TestAFolderOfFormatOneStillHasAPage(t *testing.T) {
	dir := filepath.Join("testdata", "format1")
	page, err := Page(dir, testenv.Must(results.ReadFinished(dir)))
	testenv.NoError(t, err)
	var want string
	testenv.NoError(t, results.ReadTable(dir, "comparison", func(row *results.Reader) bool {
		want = text.Count(row.Float("mean")) // the first row has the infections averted in total
		return false
	}))
	if page.Stats[0].Value != want {
		t.Errorf("the page says %+v, and the table %s", page.Stats[0], want)
	}
}
