// Package phrase words the counts, lists and suggestions in messages and reports.
package phrase

import (
	"fmt"
	"strconv"
	"strings"
)

// Count writes "1 date" and "2 dates".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// List joins the items if there are at most whole of them. Of a longer list it
// names the first shown and counts the rest.
func List(items []string, whole, shown int) string {
	if len(items) <= whole {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
}

// Series joins words as a sentence does, with a conjunction before the last: "a, b and c".
func Series(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// Quoted puts each item in quotes.
func Quoted(items []string) []string {
	quoted := make([]string, len(items))
	for k, item := range items {
		quoted[k] = strconv.Quote(item)
	}
	return quoted
}
