package runpage_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/cli"
	"github.com/pendolo/pendolo/internal/testenv"
)

// The network has as many places and provinces as Italy. Its places are tiny, so that it is quick to simulate and
// its curves are ragged, which makes them heavier than a real country's.
func TestTheReportOfACountryIsUnder10MB(t *testing.T) {
	const places, provinces, stages = 8092, 110, 12
	var nodes, flows, model strings.Builder
	nodes.WriteString("id,name,population,lat,lon,province\n")
	flows.WriteString("origin,destination,count\n")
	for i := range places {
		fmt.Fprintf(&nodes, "%06d,San Giovanni %d,%d,%.2f,%.2f,Province %d\n", i, i, 6+i%7, 37+0.1*float64(i/90), 7+0.13*float64(i%90), i*provinces/places)
		fmt.Fprintf(&flows, "%06d,%06d,2\n%06[1]d,%06[3]d,1\n", i, (i+1)%places, (i*37+11)%places)
	}
	compartments := "S, I"
	model.WriteString("name: stages\ninfected: [I]\ntransitions:\n- {from: S, to: I, rate: 1.5 * I / N}\n")
	last := "I"
	for i := range stages {
		fmt.Fprintf(&model, "- {from: %s, to: R%d, rate: 0.15}\n", last, i)
		last = fmt.Sprint("R", i)
		compartments += ", " + last
	}
	fmt.Fprintf(&model, "- {from: %s, to: S, rate: 0.15}\ncompartments: [%s]\n", last, compartments)
	in := t.TempDir()
	for name, content := range map[string]string{"nodes.csv": nodes.String(), "flows.csv": flows.String(), "model.yaml": model.String()} {
		testenv.NoError(t, os.WriteFile(filepath.Join(in, name), []byte(content), 0o666))
	}
	dir := run(t, fmt.Sprintf("--nodes %s/nodes.csv --flows %[1]s/flows.csv --model %[1]s/model.yaml --introduce 000005:I=8 --days 200 --runs 2", in))
	if cli.Run([]string{"report", dir}, io.Discard, t.Output()) != 0 {
		t.Fatal("the report was not drawn")
	}
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	testenv.NoError(t, err)
	t.Logf("the page has %d bytes", len(page))
	if len(page) >= 10e6 || !strings.Contains(string(page), "It is likely to reach 8,") && !strings.Contains(string(page), "all 8,092 places") {
		t.Errorf("the page has %d bytes, or its epidemic stayed small", len(page))
	}
}
