package miqp

// snapTolerance is the distance from a point cell, relative to the largest
// entry, that is put down to round-off: some hundreds of units in the last place.
const snapTolerance = 1e-13

// The limits of scaling.
const (
	// rowReach is how far above a row's typical entry one entry may stand
	// before its variable is scaled by the row rather than by its curvature.
	// Without it a nearly riskless asset would dwarf the budget row.
	rowReach = 8
	// maxRowEntry is the most that scaling a row to its typical entry may make
	// its largest, so that many tiny entries cannot blow up the few that matter.
	maxRowEntry = 1e3
	// leastPresence is the least that curvature may make a free variable's
	// largest entry in the rows. Below it the rows would all but lose the variable.
	leastPresence = 1e-3
	// maxExponent bounds the binary exponent of a scale, so that its square is finite.
	maxExponent = 500
)
