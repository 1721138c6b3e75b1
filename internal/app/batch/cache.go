package batch

import (
	"container/list"
	"os"
	"sync"
)

// cacheBytes bounds the parsed files that are kept for later jobs.
const cacheBytes = 1 << 30

// A Cache holds parsed files for the jobs that are still to read them. Past its
// limit the least recently used go, but never the last: a job has it in use.
type Cache struct {
	mu          sync.Mutex
	limit, used int
	readers     map[string]int                // by path, the jobs that have not ended
	entries     map[string]map[version]*entry // by path, then by version
	recent      list.List                     // of the entries that are parsed, latest first
}

// A version is one reading of a file.
type version struct {
	stamp
	options any
}

type entry struct {
	version
	parse func() (any, error) // runs once
	bytes int
	place *list.Element // in Cache.recent
}

func newCache(limit int) *Cache {
	return &Cache{limit: limit, readers: map[string]int{}, entries: map[string]map[version]*entry{}}
}

// Parsed returns what parse makes of the file at path, which no caller may
// change. It calls parse, which also returns the size in bytes, only if the
// cache has no value for these options. They must be comparable.
func Parsed[T any](c *Cache, path string, options any, parse func() (T, int, error)) (T, error) {
	info, err := os.Stat(path)
	if err != nil {
		value, _, err := parse()
		return value, err
	}
	v, size := version{stampOf(path, info), options}, 0
	c.mu.Lock()
	e := c.entries[path][v]
	if e == nil {
		e = &entry{version: v}
		e.parse = sync.OnceValues(func() (value any, err error) {
			value, size, err = parse()
			c.admit(e, size, err == nil)
			return value, err
		})
		if c.entries[path] == nil {
			c.entries[path] = map[version]*entry{}
		}
		c.entries[path][v] = e
	} else if e.place != nil {
		c.recent.MoveToFront(e.place)
	}
	c.mu.Unlock()
	value, err := e.parse()
	return value.(T), err
}

// admit accounts for an entry that was just parsed. A failure is not kept, as it may pass.
func (c *Cache) admit(e *entry, bytes int, parsed bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !parsed || c.readers[e.path] == 0 {
		c.drop(e)
		return
	}
	e.bytes, e.place = bytes, c.recent.PushFront(e)
	for c.used += bytes; c.used > c.limit && c.recent.Len() > 1; {
		c.drop(c.recent.Back().Value.(*entry))
	}
}

func (c *Cache) drop(e *entry) {
	if e.place != nil {
		c.recent.Remove(e.place)
		c.used, e.place = c.used-e.bytes, nil
	}
	delete(c.entries[e.path], e.version)
	if len(c.entries[e.path]) == 0 {
		delete(c.entries, e.path)
	}
}

// expect announces a job that will read the files.
func (c *Cache) expect(paths []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, path := range paths {
		c.readers[path]++
	}
}

// release undoes expect, and drops the files that no job is left to read.
func (c *Cache) release(paths []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, path := range paths {
		c.readers[path]--
		if c.readers[path] <= 0 {
			delete(c.readers, path)
			for _, e := range c.entries[path] {
				c.drop(e)
			}
		}
	}
}
