package market

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero/internal/phrase"
)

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

func all(int) bool { return true }
