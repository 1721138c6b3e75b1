package miqp

// snapTolerance is the distance from a point cell, relative to the largest
// entry, that is put down to round-off: some hundreds of units in the last place.
const snapTolerance = 1e-13

// leastSize stands for the largest entry of a point that is all round-off, and may have underflowed.
const leastSize = 1e-140

// rowTolerance is what tidying may make a row be missed by, of its terms: half of what the verifier allows.
const rowTolerance = 5e-10

// valueTolerance is what tidying may add to the objective, of its terms: far below the usual gaps.
const valueTolerance = 1e-7

// The limits of scaling.
const (
	// rowReach is how far above a row's typical entry one entry may stand
	// before its variable is scaled by the row rather than by its curvature.
	// Without it a nearly riskless asset would dwarf the budget row.
	rowReach = 8
	// leastPresence is the least that curvature may make a variable's largest
	// entry in the rows. Below it the rows would all but lose the variable.
	leastPresence = 1e-3
	// faintRoot is the root of a curvature, beside the largest, that may be round-off
	// rather than a choice of units. Its square all but surely is.
	faintRoot = 1e-6
	// maxExponent bounds the binary exponent of a scale, so that its square is finite.
	maxExponent = 500
)
