package market

import (
	"cmp"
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
