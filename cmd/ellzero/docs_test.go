package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A block is fenced code in a page. The word after its language, as in
// "csv held.csv", names a file that the commands of every page may read.
type block struct{ language, file, text string }

var (
	fence    = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")
	indented = regexp.MustCompile(`(?m)^(    |\$ )ellzero .*`)
	solving  = regexp.MustCompile(`^ellzero (portfolio|rebalance|frontier|backtest|regress|nearest-corr|solve) `)
	varying  = regexp.MustCompile(`in [\d.]+ \S?s\b|bound [\d.e-]+, gap [\d.]+%`) // with the processor
	link     = regexp.MustCompile(`\]\(([^)#\s]*)#?([^)\s]*)\)|src="([^"]*)"`)
	heading  = regexp.MustCompile(`(?m)^#+ (.*)`)
	dropped  = regexp.MustCompile(`[^\pL\pN _-]`) // from an anchor
)

// manual returns the text of the README and the docs by path.
func manual(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no docs: %v", err)
	}
	pages := map[string]string{}
	for _, path := range append(paths, "../../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[filepath.Clean(path)] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return pages
}

func blocks(page string) (found []block) {
	for _, m := range fence.FindAllStringSubmatch(page, -1) {
		found = append(found, block{m[1], m[2], m[3]})
	}
	return found
}

// TestDocsCommands runs the ellzero commands of each page's sh blocks, in order
// and in one folder. A text block right after one shows how the output of its
// first command begins. The Python blocks are run by python/tests/test_docs.py.
func TestDocsCommands(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the commands are written for sh")
	}
	pages, files := manual(t), exampleFiles()
	for _, page := range pages {
		for _, b := range blocks(page) {
			if b.file != "" {
				files[b.file] = b.text
			}
		}
	}
	for path, page := range pages {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			if stray := indented.FindString(page); stray != "" {
				t.Errorf("put this in an sh block, so that it is run: %s", stray)
			}
			dir, all := folderWith(t, files), blocks(page)
			for i, b := range all {
				var shown string
				if i+1 < len(all) && all[i+1].language == "text" {
					shown = all[i+1].text
				}
				if b.language == "sh" {
					runCommands(t, dir, b.text, shown)
				}
			}
		})
	}
}

func runCommands(t *testing.T, dir, script, shown string) {
	t.Helper()
	for line := range strings.Lines(strings.ReplaceAll(script, "\\\n", "")) {
		line, _, _ = strings.Cut(strings.TrimSpace(line), " # ")
		line = strings.Replace(line, "go run ./cmd/ellzero ", "ellzero ", 1)
		switch {
		case !strings.HasPrefix(line, "ellzero "):
			continue
		case strings.Contains(line, "--slurm"): // submit nothing to a real cluster
			line = strings.Replace(line, " --wait", "", 1) + " --print-script"
		case shown == "" && solving.MatchString(line) && !strings.Contains(line, "--time-limit"):
			line += " --effort 0.01" // any solution will do
		}
		runShown(t, dir, shown, "sh", "-c", line)
		shown = ""
	}
	if shown != "" {
		t.Errorf("no command prints\n%s", shown)
	}
}

// runShown runs a program, which must succeed unless it is shown to be infeasible.
func runShown(t *testing.T, dir, shown, program string, args ...string) {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.Output()
	code := 0
	if strings.Contains(shown, "infeasible") {
		code = 1
	}
	if cmd.ProcessState.ExitCode() != code {
		t.Errorf("%s: %v, want exit status %d\n%s%s", cmd, err, code, stdout, &stderr)
	} else if !strings.HasPrefix(varying.ReplaceAllString(string(stdout), ""), varying.ReplaceAllString(shown, "")) {
		t.Errorf("%s prints\n%s\nbut the page shows\n%s", cmd, stdout, shown)
	}
}

func TestDocsLinks(t *testing.T) {
	pages := manual(t)
	for path, page := range pages {
		if name := filepath.Base(path); name != "README.md" && !strings.Contains(pages[filepath.Clean("../../README.md")], "| ["+title(page)+"](docs/"+name+")") {
			t.Errorf("the README's table does not list %s as %q", name, title(page))
		}
		for _, m := range link.FindAllStringSubmatch(fence.ReplaceAllString(page, ""), -1) {
			file, anchor, target := m[1]+m[3], m[2], path
			if strings.Contains(file, "://") {
				continue
			} else if file != "" {
				target = filepath.Join(filepath.Dir(path), file)
			}
			if _, err := os.Stat(target); err != nil || anchor != "" && !slices.Contains(anchors(pages[target]), anchor) {
				t.Errorf("%s: the link %s leads nowhere", path, m[0])
			}
		}
	}
}

func title(page string) string {
	first, _, _ := strings.Cut(page, "\n")
	return strings.TrimPrefix(first, "# ")
}

func anchors(page string) (names []string) {
	for _, m := range heading.FindAllStringSubmatch(fence.ReplaceAllString(page, ""), -1) {
		names = append(names, strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return names
}
