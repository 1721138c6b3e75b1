package phrase

import (
	"cmp"
	"slices"
	"strings"
)

// DidYouMean asks after the few names that name may be a slip for, the nearest first. It returns "" if none is near.
func DidYouMean(name string, names []string) string {
	const most = 3
	want, distance := []rune(strings.ToLower(name)), map[string]int{}
	near := slices.DeleteFunc(slices.Clone(names), func(other string) bool {
		have := strings.ToLower(other)
		distance[other] = EditDistance(want, []rune(have))
		slip := distance[other] <= (len(want)+2)/3 && distance[other] < len(want)
		start := len(want) > 1 && strings.HasPrefix(have, string(want))
		return !slip && !start
	})
	if len(near) == 0 {
		return ""
	}
	slices.SortStableFunc(near, func(a, b string) int { return cmp.Compare(distance[a], distance[b]) })
	return "did you mean " + strings.Join(near[:min(len(near), most)], " or ") + "?"
}

// EditDistance counts the insertions, deletions and substitutions from a to b.
func EditDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i, x := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j, y := range b {
			if x != y {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
