package report

import (
	"fmt"
	"hash/fnv"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

// temporaryPrefix starts the name of each temporary file for path, so that whoever
// is to write path can tell its leftovers from the files of other processes.
func temporaryPrefix(path string) string {
	h := fnv.New64a()
	_, _ = io.WriteString(h, filepath.Base(path))
	return fmt.Sprintf(".ellzero-%016x-", h.Sum64())
}

var temporaryName = regexp.MustCompile(`^(\.ellzero-[0-9a-f]{16}-)[A-Z2-7]+\.tmp$`)

// abandonedAfter is far longer than any write, and than clocks differ in a cluster.
const abandonedAfter = 24 * time.Hour

// Leftovers removes the temporary files of writers that were killed. It lists
// each folder once. The zero value is ready.
type Leftovers struct {
	found map[string]map[string][]string // by folder, then by prefix
}

// Remove removes what was left in writing paths, which no other process should
// be writing, and anything beside them that was abandoned long ago.
func (l *Leftovers) Remove(paths ...string) {
	if l.found == nil {
		l.found = map[string]map[string][]string{}
	}
	for _, path := range paths {
		dir := filepath.Dir(path)
		if l.found[dir] == nil {
			l.found[dir] = temporaryFiles(dir)
		}
		for _, name := range l.found[dir][temporaryPrefix(path)] {
			_ = os.Remove(name) // a leftover does no harm
		}
	}
}

func temporaryFiles(dir string) map[string][]string {
	byPrefix := map[string][]string{}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		match := temporaryName.FindStringSubmatch(entry.Name())
		if match == nil {
			continue
		}
		name := filepath.Join(dir, entry.Name())
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(name)
		} else {
			byPrefix[match[1]] = append(byPrefix[match[1]], name)
		}
	}
	return byPrefix
}
