package market

import "slices"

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

func all(int) bool { return true }

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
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

func distinct(texts []string) bool {
	seen := make(map[string]bool, len(texts))
	for _, text := range texts {
		seen[text] = true
	}
	return len(seen) == len(texts)
}
