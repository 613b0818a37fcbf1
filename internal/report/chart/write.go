package chart

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"

	"github.com/pendolo/pendolo/internal/store/results"
	"github.com/pendolo/pendolo/internal/store/slurm"
)

//go:embed assets
var assets embed.FS

// Builder makes a command's page from its result folder alone.
type Builder func(dir string, m results.Manifest) (*Page, error)

// Write draws a page, and adds report.html and its figures' files to a finished folder.
func Write(folder *results.Folder, page *Page) error {
	scenario, err := os.ReadFile(filepath.Join(folder.Dir, results.ResolvedFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	files, err := render(page, folder.Manifest, string(scenario))
	if err != nil {
		return err
	}
	for _, file := range files {
		if err := folder.WriteFile(file.name, results.Bytes(file.content.Bytes())); err != nil {
			return err
		}
	}
	return nil
}

type file struct {
	name    string
	content bytes.Buffer
}

type pageView struct {
	*Page
	Warnings []string
	Sections []sectionView
	Manifest results.Manifest
	Command  string
	Scenario string
	Style    template.CSS
	Script   template.JS
	// Policy forbids the browser to fetch anything, or to run any script but the page's own.
	Policy string
}

type sectionView struct {
	ID, Title, Text string
	Blocks          []blockView
}

// render returns the figures' files and then the page, which it draws on all cores.
func render(page *Page, m results.Manifest, scenario string) ([]*file, error) {
	arranged := *page
	arranged.Sections = page.arranged()
	page = &arranged
	var files []*file
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	add := func(name string, write func(io.Writer) error) {
		f := &file{name: name}
		files = append(files, f)
		group.Go(func() error { return write(&f.content) })
	}
	for _, section := range page.Sections {
		for _, block := range section.Blocks {
			if spread, ok := block.(SpreadMap); ok {
				block = spread.still()
			}
			if figure, ok := block.(Figure); ok && figure.File != "" {
				sheet := figure.sheet(page.Credit)
				add("figures/"+figure.File+".png", sheet.WritePNG)
				add("figures/"+figure.File+".svg", sheet.WriteSVG)
			}
		}
	}
	add(results.ReportFile, func(w io.Writer) error { return writePage(w, page, m, scenario) })
	return files, group.Wait()
}

func writePage(w io.Writer, page *Page, m results.Manifest, scenario string) error {
	v := pageView{Page: page, Manifest: m, Command: commandLine(m.Arguments), Scenario: excerpt(scenario)}
	for _, warning := range slices.Concat(page.Warnings, m.Notes) {
		warning = sentence(warning)
		if !slices.Contains(v.Warnings, warning) {
			v.Warnings = append(v.Warnings, warning)
		}
	}
	scripts := []string{"tip.js", "table.js"}
	for i, section := range page.Sections {
		view := sectionView{ID: "section-" + strconv.Itoa(i+1), Title: section.Title, Text: section.Text}
		for _, block := range section.Blocks {
			if _, ok := block.(SpreadMap); ok {
				scripts = append(scripts[:2], "map.js")
			}
			view.Blocks = append(view.Blocks, block.view())
		}
		if view.Text != "" || view.Blocks != nil {
			v.Sections = append(v.Sections, view)
		}
	}
	v.Style = template.CSS(asset("style.css"))
	v.Script = template.JS(asset(scripts...))
	hash := sha256.Sum256([]byte(v.Script))
	v.Policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
	layout, err := template.New("").Parse(asset("page.html"))
	if err != nil {
		return err
	}
	var html bytes.Buffer
	if err := layout.Execute(&html, v); err != nil {
		return err
	}
	_, err = w.Write(bytes.Map(blankControl, html.Bytes()))
	return err
}

// blankControl replaces the control characters that a user's names may bring into a page. HTML forbids them, and the
// template does not escape them.
func blankControl(r rune) rune {
	if unicode.IsControl(r) && r != '\n' && r != '\t' {
		return ' '
	}
	return r
}

// asset joins embedded files. It undoes a checkout's CRLF, which browsers drop before they hash a script.
func asset(names ...string) string {
	var joined strings.Builder
	for _, name := range names {
		content, _ := assets.ReadFile("assets/" + name) // the names are the program's own
		joined.Write(content)
	}
	return strings.ReplaceAll(joined.String(), "\r\n", "\n")
}

// sentence gives a capital to a terminal's message that opens with a common word, and not with a name.
func sentence(message string) string {
	if word, _, _ := strings.Cut(message, " "); slices.Contains([]string{"a", "an", "the", "in", "on", "no", "only", "these", "this", "some"}, word) {
		return strings.ToUpper(message[:1]) + message[1:]
	}
	return message
}

func commandLine(arguments []string) string {
	line := "pendolo"
	for _, argument := range arguments {
		line += " " + slurm.Quote(argument)
	}
	return line
}

// excerpt cuts short a scenario that lists values for thousands of places.
func excerpt(scenario string) string {
	const most = 100_000
	if len(scenario) <= most {
		return scenario
	}
	return scenario[:strings.LastIndexByte(scenario[:most], '\n')+1] + "# The rest is in " + results.ResolvedFile + ".\n"
}
