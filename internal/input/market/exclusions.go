package market

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// exclusions are the names to leave out, and the names met so far.
type exclusions struct {
	names []string
	drop  map[string]bool
	met   []string
}

func newExclusions(names []string) *exclusions {
	e := &exclusions{drop: map[string]bool{}}
	for _, name := range names {
		if name = strings.TrimSpace(name); name != "" {
			e.names, e.drop[name] = append(e.names, name), true
		}
	}
	return e
}

// filter returns the positions of the names to keep.
func (e *exclusions) filter(names []string) []int {
	e.met = append(e.met, names...)
	return indices(len(names), func(k int) bool { return !e.drop[names[k]] })
}

// ignore keeps a series that is no asset, so that excluding it changes nothing.
func (e *exclusions) ignore(name string) { delete(e.drop, name) }

// check refuses a name that no file had.
func (e *exclusions) check() error {
	for _, name := range e.names {
		if !slices.Contains(e.met, name) {
			return fmt.Errorf("%s: %q is not an asset; %s", setting.Name("exclude"), name, Suggest(name, unique(e.met)))
		}
	}
	return nil
}
