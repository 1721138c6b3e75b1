// Package order selects entries by index, and by rank without sorting.
package order

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// KthLargest returns the k-th largest value of v, counting from 1, and
// rearranges v so that its k largest values come first. It takes linear time:
// Hoare's quickselect ("Algorithm 65: Find"), with a sort should the pivots keep
// failing. Use it where the order within the k largest does not matter.
func KthLargest(v []float64, k int) float64 {
	lo, hi, at := 0, len(v)-1, k-1
	for tries := 4 * bits.Len(uint(len(v))); lo < hi; tries-- {
		if tries == 0 {
			slices.Sort(v[lo : hi+1])
			slices.Reverse(v[lo : hi+1])
			break
		}
		a, b, c := v[lo], v[at], v[hi]
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := lo, hi
		for i <= j {
			for v[i] > pivot {
				i++
			}
			for v[j] < pivot {
				j--
			}
			if i <= j {
				v[i], v[j] = v[j], v[i]
				i, j = i+1, j-1
			}
		}
		if j < at {
			lo = i
		}
		if at < i {
			hi = j
		}
	}
	return v[at]
}

// Median returns the middle value of v, the greater of two, or 0 if v is empty. It rearranges v.
func Median(v []float64) float64 {
	if len(v) == 0 {
		return 0
	}
	return KthLargest(v, (len(v)+1)/2)
}

// MedianSize is the Median of the sizes of v's nonzeros. It leaves v as it is.
func MedianSize(v []float64) float64 {
	sizes := make([]float64, 0, len(v))
	for _, x := range v {
		if x != 0 {
			sizes = append(sizes, math.Abs(x))
		}
	}
	return Median(sizes)
}

// Largest returns the positions of the k largest scores, best first, and of
// equal scores the earliest. It takes O(n + k log k) time.
func Largest(scores []float64, k int) []int {
	k = min(k, len(scores))
	if k <= 0 {
		return nil
	}
	cut := KthLargest(slices.Clone(scores), k)
	var best []int
	for j, s := range scores {
		if s > cut {
			best = append(best, j)
		}
	}
	slices.SortStableFunc(best, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	for j, s := range scores {
		if s == cut && len(best) < k {
			best = append(best, j)
		}
	}
	return best
}

// OrAll returns index, or if that is left out the index that lists all n entries.
func OrAll(index []int, n int) []int {
	if index != nil {
		return index
	}
	return UpTo(n)
}
