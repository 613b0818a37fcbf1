package chart_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/pendolo/pendolo/internal/cli"
	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/testenv"
	"github.com/pendolo/pendolo/internal/text"
)

// browser is a tab of headless Chromium, which notes all that a report must not do.
type browser struct {
	t   *testing.T
	ctx context.Context

	mutex      sync.Mutex
	complaints []string
}

func newBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	ctx, stop := context.WithTimeout(context.Background(), 100*time.Second)
	t.Cleanup(stop)
	// The sandbox cannot start in a container, and the pages are the test's own.
	ctx, stop = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox,
		chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute))...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	b := &browser{t: t, ctx: ctx}
	testenv.NoError(t, chromedp.Listen(ctx, b.note))
	return b
}

func (b *browser) note(event any) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		b.complaints = append(b.complaints, "exception: "+e.ExceptionDetails.Exception.Description)
	case *runtime.EventConsoleAPICalled:
		b.complaints = append(b.complaints, "console: "+string(e.Type))
	case *log.EventEntryAdded:
		b.complaints = append(b.complaints, "log: "+e.Entry.Text)
	case *network.EventRequestWillBeSent:
		b.complaints = append(b.complaints, "request: "+e.Request.URL)
	}
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	testenv.NoError(b.t, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b *browser, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script))
	testenv.NoError(b.t, err)
	return value
}

// expect waits for the text of an element to hold something.
func (b *browser) expect(selector, want string) {
	b.t.Helper()
	got := ""
	for range 100 {
		got = evaluate[string](b, fmt.Sprintf("document.querySelector(%q).textContent", selector))
		if strings.Contains(got, want) {
			return
		}
		time.Sleep(50 * time.Millisecond)
	}
	b.t.Errorf("%s reads %q, which lacks %q", selector, got, want)
}

// pointAt moves the mouse to shares of the width and height of an element.
func (b *browser) pointAt(selector string, across, down float64) {
	b.t.Helper()
	box := evaluate[[4]float64](b, fmt.Sprintf(`{
		const element = document.querySelector(%q);
		element.scrollIntoView({block: "center"});
		const box = element.getBoundingClientRect();
		[box.x, box.y, box.width, box.height];
	}`, selector))
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, box[0]+across*box[2], box[1]+down*box[3]))
}

// visit opens a folder's report, uses it, checks its layout at several widths, and demands that the
// browser has fetched nothing but the page and has said nothing.
func (b *browser) visit(dir string, use func()) {
	b.t.Helper()
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, results.ReportFile))}).String()
	b.do(chromedp.EmulateViewport(1200, 900), chromedp.Navigate(address))
	use()
	for _, width := range []int64{1200, 780, 360} {
		b.do(chromedp.EmulateViewport(width, 900))
		for _, fault := range evaluate[[]string](b, read(b.t, "testdata", "layout.js")) {
			b.t.Errorf("at %d pixels: %s", width, fault)
		}
	}
	if n := evaluate[int](b, "document.images.length"); n > 0 {
		b.t.Errorf("%d names became markup", n)
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if want := []string{"request: " + address}; !slices.Equal(b.complaints, want) {
		b.t.Errorf("the browser reports %q, want only %q", b.complaints, want)
	}
	b.complaints = nil
}

// runGrid simulates 49 places on a grid. The epidemic starts in the middle one, which has a hostile name.
// If filled, each place but the first has a square outline, and none but that has coordinates.
func runGrid(t *testing.T, filled bool) string {
	dir := t.TempDir()
	nodes := "id,name,population,lat,lon,province\n"
	flows := "origin,destination,count\n"
	var squares []string
	for i := range 49 {
		name := fmt.Sprint("Cantù ", i)
		population := 1000
		province := fmt.Sprint("<img src=p>", i/20)
		if i == 24 {
			name = `"` + strings.ReplaceAll(hostile, `"`, `""`) + `"`
			population = 12345
		} else {
			flows += fmt.Sprintf("p%d,p24,%d\n", i, 20+5*i)
		}
		lat := 45 + 0.1*float64(i/7)
		lon := 9 + 0.1*float64(i%7)
		centre := fmt.Sprintf("%.1f,%.1f", lat, lon)
		if filled && i > 0 {
			centre = ","
			ring := fmt.Sprintf("[[%.2f,%.2f],[%.2f,%.2[2]f],[%.2[3]f,%.2f],[%.2[1]f,%.2[4]f]]", lon-0.05, lat-0.05, lon+0.05, lat+0.05)
			squares = append(squares, fmt.Sprintf(`{"type":"Feature","id":"p%d","geometry":{"type":"Polygon","coordinates":[%s]}}`, i, ring))
		}
		nodes += fmt.Sprintf("p%d,%s,%d,%s,%s\n", i, name, population, centre, province)
	}
	shapes := `{"type":"FeatureCollection","features":[` + strings.Join(squares, ",") + "]}"
	for name, content := range map[string]string{"nodes.csv": nodes, "flows.csv": flows, "shapes.geojson": shapes} {
		testenv.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	var stderr bytes.Buffer
	out := filepath.Join(dir, "out")
	arguments := []string{
		"run", "--nodes", filepath.Join(dir, "nodes.csv"), "--flows", filepath.Join(dir, "flows.csv"), "--introduce", "p24:I=20",
		"--start", "2020-01-20", "--days", "100", "--runs", "20", "--out", out,
	}
	if filled {
		arguments = append(arguments, "--shapes", filepath.Join(dir, "shapes.geojson"))
	}
	if cli.Run(arguments, io.Discard, &stderr) != 0 {
		t.Fatal(stderr.String())
	}
	return out
}

func TestReportsInChromium(t *testing.T) {
	b := newBrowser(t)
	dir := runGrid(t, false)
	infected := 0.0
	err := results.ReadTable(dir, "map", func(r *results.Reader) bool {
		infected = r.Float("day_3")
		return r.Text("id") != "p24"
	})
	testenv.NoError(t, err)
	b.visit(dir, func() {
		b.expect("h1", hostile)

		const picture = `document.querySelector("canvas").toDataURL()`
		before := evaluate[string](b, picture)
		b.do(chromedp.Focus(chromedp.CSS(".controls input")), chromedp.KeyEvent(kb.Home+kb.ArrowRight+kb.ArrowRight))
		b.expect(".day", "23 Jan 2020")
		if evaluate[string](b, picture) == before {
			t.Error("the slider does not change the map")
		}

		b.pointAt("canvas", 0.5, 0.48)
		b.expect("#tip", hostile+" (<img src=p>1)\nResidents: 12,345\nInfected on 23 Jan 2020: "+text.Number(infected)[:2])

		b.do(chromedp.Click(chromedp.CSS(".play")))
		b.expect(".day", "Feb 2020")
		b.do(chromedp.Click(chromedp.CSS(".play")), chromedp.Focus(chromedp.CSS("select")), chromedp.KeyEvent(kb.ArrowDown))
		b.expect(".legend", "Arrival day20 Jan 2020")

		b.pointAt("svg[data-readouts]", 0.5, 0.5)
		b.expect("#tip", "Mar 2020\nMedian")

		b.expect(".search output", "25 of 49 rows")
		b.do(chromedp.Click(chromedp.CSS(".more")))
		b.expect(".search output", "49 of 49 rows")
		b.do(chromedp.Click(chromedp.CSS(".search + .scroll th.number")))
		b.expect(".search + .scroll tbody tr:last-child", hostile)
		b.do(chromedp.SendKeys(chromedp.CSS(".search input"), "CANTU p48"))
		b.expect(".search output", "1 of 1 rows")
		b.expect(".search + .scroll tbody", "Cantù 48")
	})
	b.visit(runGrid(t, true), func() {
		b.expect(".warnings", "a dot for each: Cantù 0 (p0)")
		b.do(chromedp.Click(chromedp.CSS(".play")))
		b.expect(".day", "Feb 2020")

		// This spot is near a corner of the middle square, and far from every centre.
		b.pointAt("canvas", 0.52, 0.52)
		b.expect("#tip", hostile+" (<img src=p>1)\nResidents: 12,345")
		const opacity = `{
			const canvas = document.querySelector("canvas");
			canvas.getContext("2d").getImageData(0.52 * canvas.width, 0.52 * canvas.height, 1, 1).data[3];
		}`
		if evaluate[int](b, opacity) != 255 {
			t.Error("the map is not filled")
		}
	})
	b.visit(write(t, gallery(hostile+" with a name that goes on, and on, and on")), func() { b.expect("h1", hostile) })
}
