package order

// Gather returns the entries of v listed in index, or nil if v is left out.
func Gather[T any](v []T, index []int) []T {
	if len(v) == 0 {
		return nil
	}
	part := make([]T, len(index))
	for i, j := range index {
		part[i] = v[j]
	}
	return part
}

// UpTo returns the index that lists everything: 0, 1, …, n−1.
func UpTo(n int) []int {
	all := make([]int, n)
	for j := range all {
		all[j] = j
	}
	return all
}

// At returns v[i], or zero if v is left out or ends before it.
func At[T any](v []T, i int) (entry T) {
	if i < len(v) {
		return v[i]
	}
	return entry
}
