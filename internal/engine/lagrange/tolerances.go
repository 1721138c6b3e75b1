package lagrange

// rowTolerance is the part of each term of a row that propagation gives away. It is
// far above their round-off, and spares a point that misses only by the user's decimals.
const rowTolerance = 1e-12

// These steer the search, and no bound rests on them.
const (
	// Relaxations are solved to gapShare of the run's gap, or of coarsestGap,
	// beyond which their shares would be too blurred to branch on.
	gapShare, coarsestGap = 0.01, 1e-4
	// A relaxation goes on to cutoffMargin above the cutoff, which the checker's allowance for round-off may take.
	cutoffMargin = 1e-9
	// A share below mixTolerance, or a distance below that part of a range or a step, is the relaxation's inaccuracy.
	mixTolerance = 1e-5
	// leastFraction is the distance from a whole number at which a count is worth a branch.
	leastFraction = 0.05
	// leastGain is the part of one child's gain that the other is credited with at least.
	leastGain = 1e-2
	// An end of a continuous cell moves only by worthNarrowing of its width, and stays clearance
	// of the range away from where a row puts it, so that no cell shrinks to round-off.
	worthNarrowing, clearance = 0.1, 1e-4
	// An interval without an end is split at farSplit times the relaxed value.
	farSplit = 16
)
