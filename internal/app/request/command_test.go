package request

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A misspelt mention would send users to a setting that does not exist.
func TestMentionsNameSettings(t *testing.T) {
	known := map[string]bool{"json": true} // each front end's own
	for _, name := range Commands() {
		c, err := Describe(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, section := range c.Sections {
			for _, s := range section.Settings {
				known[s.Name], known[s.Shorthand] = true, true
			}
		}
	}
	paths, _ := filepath.Glob("*.go")
	found := 0
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(source)) {
			_, text, _ := strings.Cut(line, `"`)
			for _, m := range mentions.FindAllStringSubmatch(text, -1) {
				found++
				if !known[m[1]] && !strings.HasSuffix(path, "_test.go") {
					t.Errorf("%s mentions %s, which is no setting", path, m[0])
				}
			}
		}
	}
	if found == 0 {
		t.Error("found no mention")
	}
}
