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
