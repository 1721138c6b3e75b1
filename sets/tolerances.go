package sets

const (
	// membershipTol is how far, relative to max(1, ‖x‖∞), a projection may move an
	// entry of a point that counts as inside. It is the verifier's tolerance.
	membershipTol = 1e-9
	// projectionTol is the relative error allowed to a projection when a Union
	// skips a member on its word. It is above that of a Polyhedron, the least exact.
	projectionTol = 1e-10
	// stageRange is the range of squared singular values that one Gram matrix is
	// trusted with: squaring then costs their vectors at most four digits.
	stageRange = 1e-4
	// remainderTol is the size, relative to x, of a remainder that is only the round-off of deflation.
	remainderTol = 1e-14
)
