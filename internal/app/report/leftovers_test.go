package report

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestLeftoversSpareOtherWriters(t *testing.T) {
	dir := t.TempDir()
	leave := func(target string, age time.Duration) string {
		file, err := createBeside(filepath.Join(dir, target))
		if err == nil {
			err = errors.Join(file.Close(), os.Chtimes(file.Name(), time.Time{}, time.Now().Add(-age)))
		}
		if err != nil {
			t.Fatal(err)
		}
		return file.Name()
	}
	stays := map[string]bool{leave("a.json", 0): false, leave("a.json", 0): false, leave("b.json", time.Hour): true, leave("c.json", 2*abandonedAfter): false}
	new(Leftovers).Remove(filepath.Join(dir, "a.json"))
	for name, want := range stays {
		if _, err := os.Stat(name); (err == nil) != want {
			t.Errorf("%s: %v, but it should stay: %v", name, err, want)
		}
	}
}
