package linear

import "github.com/ellzero/ellzero/model"

// A bound or a claim of infeasibility rests on these.
const (
	// rowTolerance is the part of the size of its terms by which propagation
	// lets a row be missed. It is above the verifier's, so no point that would pass is lost.
	rowTolerance = 10 * model.Tolerance
	// ceilTolerance comes off a quotient before it is rounded up, so that
	// round-off above a whole number does not add one to a cover.
	ceilTolerance = 1e-6
	// clearance widens an implied end by more than the solver's tolerance, so
	// that a solution rests on the row that implies it.
	clearance = 1e-7
	// maxSpan is the distance beyond which an end is as good as infinite: as a
	// coefficient it would swamp its row. Branching does that row's work.
	maxSpan = 1e12
)

// These only steer the work.
const (
	// integralityTolerance is the part of a gap by which a relaxed point may miss
	// a domain and be rounded into it. If the verifier refuses the point, the node is branched on after all.
	integralityTolerance = 1e-7
	// centerFactor scales that tolerance for a variable beside its center, where
	// the span may be far above its real size.
	centerFactor = 1e-4
	// stopTolerance is the part of a column's span, or of a step, within which the
	// heuristics take a value to be at a center or at the end of a piece.
	stopTolerance = 1e-10
	// leastGain is the part of a bound's size, or of its distance from the cutoff, that a correction must promise.
	leastGain = 1e-6
	// leastDistance is the least distance of a point from a side, which pseudocosts divide by.
	leastDistance = 1e-6
	// leastRise is the least rise of one side, relative to the other's, so that
	// their product still ranks candidates of which only one side rises.
	leastRise = 1e-6
)
