package mps

const (
	// symmetryTolerance is the relative difference between mirrored entries of a
	// QMATRIX that printing them may explain, and so draws no warning.
	symmetryTolerance = 1e-9

	// convexityTolerance is the part of its diagonal by which a singular matrix, once printed, may be indefinite.
	convexityTolerance = 1e-9

	// integralityTolerance keeps the integer 3 under 0.1·x ≤ 0.3, which in floating point it misses.
	integralityTolerance = 1e-6

	// joinTolerance is the relative difference between two pieces of a term, where
	// they meet, that the rounding of their offsets explains, and so is no jump.
	joinTolerance = 1e-14

	// leastGain is the relative change of an implied bound that is more than round-off.
	leastGain = 1e-9
)

// An export warns where other solvers' usual tolerances of 1e-6 would spoil it.
const (
	smallCost = 1e-2 // if no coefficient is larger, a gap of 1e-6 is more than 1e-4 of the objective
	largeM    = 1e6  // from here on, a binary within 1e-6 of zero lets a whole unit through
)
