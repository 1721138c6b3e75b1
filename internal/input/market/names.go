package market

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/phrase"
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

// Suggest ends an error about an unknown name with the nearest of names, or with some of them if none is near.
func Suggest(name string, names []string) string {
	return cmp.Or(phrase.DidYouMean(name, names), "the names are "+some(names))
}

// shown is how many items a message names before it counts the rest.
const shown = 3

func some(items []string) string { return phrase.List(items, shown+1, shown) }

// numbered returns the names 1 to n.
func numbered(n int) []string {
	names := make([]string, n)
	for k := range names {
		names[k] = strconv.Itoa(k + 1)
	}
	return names
}

// indices returns the numbers below n that keep accepts.
func indices(n int, keep func(int) bool) []int {
	kept := make([]int, 0, min(n, 1<<15))
	for k := range n {
		if keep(k) {
			kept = append(kept, k)
		}
	}
	return kept
}

// without returns the names that are not in kept, which is a subsequence of them.
func without(names, kept []string) []string {
	var rest []string
	for _, name := range names {
		if len(kept) > 0 && kept[0] == name {
			kept = kept[1:]
		} else {
			rest = append(rest, name)
		}
	}
	return rest
}

// unique returns the first of each text that is not blank.
func unique(texts []string) []string {
	seen := map[string]bool{"": true}
	return slices.DeleteFunc(slices.Clone(texts), func(text string) bool {
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

// positions returns where each name stands.
func positions(names []string) map[string]int {
	position := make(map[string]int, len(names))
	for k, name := range names {
		position[name] = k
	}
	return position
}
