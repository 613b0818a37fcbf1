package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pendolo/pendolo/internal/testenv"
)

const repositoryRoot = "../.."

var (
	codeBlock    = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	codeSpan     = regexp.MustCompile("`[^`\n]*`")
	markdownLink = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInAnchor  = regexp.MustCompile(`[^\pL\d _-]`)
)

// manualPage is a Markdown file.
type manualPage struct{ path, text string }

func readManualPage(t *testing.T, path string) manualPage {
	t.Helper()
	data, err := os.ReadFile(path)
	testenv.NoError(t, err)
	return manualPage{path, strings.ReplaceAll(string(data), "\r", "")}
}

func eachManualPage(t *testing.T, test func(*testing.T, manualPage)) {
	for _, pattern := range []string{"*.md", "docs/*.md"} {
		paths, err := filepath.Glob(filepath.Join(repositoryRoot, pattern))
		if len(paths) == 0 {
			t.Fatalf("no page matches %s: %v", pattern, err)
		}
		for _, path := range paths {
			t.Run(filepath.Base(path), func(t *testing.T) { test(t, readManualPage(t, path)) })
		}
	}
}

func (p manualPage) blocks(language string) []string {
	var blocks []string
	for _, match := range codeBlock.FindAllStringSubmatch(p.text, -1) {
		if match[1] == language {
			blocks = append(blocks, match[2])
		}
	}
	return blocks
}

func (p manualPage) prose() string { return codeBlock.ReplaceAllString(p.text, "") }

// anchors returns those that GitHub gives the headings.
func (p manualPage) anchors() []string {
	var anchors []string
	for _, match := range heading.FindAllStringSubmatch(p.prose(), -1) {
		anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return anchors
}

// A page's sh blocks run in order, in an empty folder. Its console blocks need downloads, a cluster or much
// time, so only their usage is checked. TestMain has put pendolo on the PATH.
func TestDocsCommandsRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	eachManualPage(t, func(t *testing.T, page manualPage) {
		t.Parallel()
		checkCommandLines(t, strings.Join(page.blocks("console"), ""))
		shell := exec.CommandContext(t.Context(), "sh", "-exc", strings.Join(page.blocks("sh"), ""))
		shell.Dir = t.TempDir()
		if output, err := shell.CombinedOutput(); err != nil {
			t.Errorf("%v after\n%s", err, output[max(len(output)-2000, 0):])
		}
	})
}

func TestDocsLinksLeadSomewhere(t *testing.T) {
	eachManualPage(t, func(t *testing.T, page manualPage) {
		for _, match := range markdownLink.FindAllStringSubmatch(codeSpan.ReplaceAllString(page.prose(), ""), -1) {
			if strings.Contains(match[1], "://") {
				continue
			}
			file, anchor, _ := strings.Cut(match[1], "#")
			target := page.path
			if file != "" {
				target = filepath.Join(filepath.Dir(page.path), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s leads to no file", match[1])
			} else if anchor != "" && !slices.Contains(readManualPage(t, target).anchors(), anchor) {
				t.Errorf("%s leads to no heading", match[1])
			}
		}
	})
}

func TestDocsAreAllListedInTheReadme(t *testing.T) {
	readme := readManualPage(t, filepath.Join(repositoryRoot, "README.md"))
	eachManualPage(t, func(t *testing.T, page manualPage) {
		if page.path != readme.path && !strings.Contains(readme.text, filepath.Base(page.path)+")") {
			t.Error("the README has no link to it")
		}
	})
}

func TestDocsLibraryProgramPrintsWhatThePageSays(t *testing.T) {
	page := readManualPage(t, filepath.Join(repositoryRoot, "docs", "library.md"))
	source := filepath.Join(t.TempDir(), "main.go")
	testenv.NoError(t, os.WriteFile(source, []byte(page.blocks("go")[0]), 0o600))
	scenario := filepath.Join(filepath.Dir(source), "city.yaml")
	testenv.NoError(t, os.WriteFile(scenario, []byte(page.blocks("yaml")[0]), 0o600))
	output, err := exec.CommandContext(t.Context(), "go", "run", source, scenario).CombinedOutput()
	if want := page.blocks("text")[0]; err != nil || string(output) != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, output, want)
	}
}
