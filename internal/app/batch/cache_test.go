package batch

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
)

func TestCache(t *testing.T) {
	t.Chdir(t.TempDir())
	paths := []string{"a", "b", "c", "huge"}
	for _, path := range paths {
		write(t, path, "")
	}
	c := newCache(25)
	c.expect(paths)
	var parses atomic.Int64
	read := func(path string, options, bytes int, fault error) {
		got, err := Parsed(c, path, options, func() (string, int, error) { parses.Add(1); return path, bytes, fault })
		if got != path || !errors.Is(err, fault) {
			t.Errorf("%s gave %q, %v", path, got, err)
		}
	}
	expect := func(why string, wantParses int64, wantUsed int) {
		t.Helper()
		if got := parses.Swap(0); got != wantParses || c.used != wantUsed {
			t.Errorf("%s: %d parses and %d bytes, want %d and %d", why, got, c.used, wantParses, wantUsed)
		}
	}
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() { read("a", 0, 10, nil) })
	}
	readers.Wait()
	expect("readers at once", 1, 10)
	read("a", 1, 10, nil)
	expect("other options", 1, 20)
	read("a", 0, 10, nil)
	read("b", 0, 10, nil)
	read("a", 0, 10, nil)
	expect("the least recent goes", 1, 20)
	read("c", 0, 10, errors.New("busy"))
	read("c", 0, 5, nil)
	expect("a failure is not kept", 2, 25)
	read("huge", 0, 99, nil)
	read("huge", 0, 99, nil)
	expect("one file past the limit", 1, 99)
	c.release(paths)
	expect("no reader left", 0, 0)
	if len(c.entries)+len(c.readers) > 0 {
		t.Errorf("kept %v and %v", c.entries, c.readers)
	}
}
