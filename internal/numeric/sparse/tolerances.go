package sparse

// The defaults for pivots suit a matrix that is equilibrated to entries near 1.
const (
	// leastPivot is some hundreds of roundings: a smaller pivot is mostly noise.
	leastPivot = 1e-13
	// replacementPivot is near the root of leastPivot, which balances the change
	// to the matrix against the growth of the factor.
	replacementPivot = 2e-7
)
