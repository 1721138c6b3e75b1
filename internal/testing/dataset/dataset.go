// Package dataset is test support: it finds the public data sets, which are not
// in the repository. docs/benchmarks.md gives their sources and the folder's layout.
package dataset

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

const variable = "ELLZERO_DATA"

// Path returns the path of a file in the data folder, or skips if it is absent.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	return Glob(tb, name)[0]
}

// Glob returns the sorted paths of the files that match a pattern such as
// "orlib/port?.txt", or skips if there is none.
func Glob(tb testing.TB, pattern string) []string {
	tb.Helper()
	folder := os.Getenv(variable)
	if folder == "" {
		tb.Skipf("%s is needed: set %s to the folder of public data that docs/benchmarks.md describes", pattern, variable)
	}
	// Each package's tests run in its own folder, so a relative path would skip them all unnoticed.
	if info, err := os.Stat(folder); err != nil || !info.IsDir() || !filepath.IsAbs(folder) {
		tb.Fatalf("%s is %q: give the absolute path of a folder", variable, folder)
	}
	paths, err := fs.Glob(os.DirFS(folder), pattern)
	if err != nil {
		tb.Fatal(err)
	}
	if len(paths) == 0 {
		tb.Skipf("%s has no %s: docs/benchmarks.md says where it comes from", folder, pattern)
	}
	for i, name := range paths {
		paths[i] = filepath.Join(folder, name)
	}
	return paths
}
