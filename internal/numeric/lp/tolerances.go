package lp

// The tolerances of the iterations, in scaled units.
const (
	// primalTolerance and dualTolerance are the first limits on primal and dual infeasibility.
	primalTolerance = 1e-9
	dualTolerance   = 1e-10
	// tightening multiplies one of them when an answer fails its check.
	tightening = 1e-2
	// perturbation is the relative change of costs or bounds that ends a stall.
	// It is far above the tolerances, or it would break no tie.
	perturbation = 5e-7
	// dropTol is the size below which an entry of a solution is taken for round-off.
	dropTol = 1e-14
	// snapShare is the part of the primal tolerance within which a basic value is
	// put on a bound or on zero: so little that the rows do not notice.
	snapShare = 1e-4
	// wideRange is the distance between bounds from which they are visited only
	// of need: a value out there would swamp the others.
	wideRange = 1e9
	// minEdgeWeight keeps a steepest-edge weight positive when its update cancels.
	minEdgeWeight = 1e-4
)

// The tolerances of pivots. A small pivot magnifies the error in the factors.
const (
	// An entry of the tableau below smallPivot is a pivot only as a last resort, and one below tinyPivot never.
	smallPivot = 1e-9
	tinyPivot  = 1e-13
	// suspectPivot is the size below which a pivot is believed only from fresh factors.
	suspectPivot = 100 * smallPivot
	// pivotAgreement is the relative difference between a pivot by row and by
	// column beyond which the factors have lost too many digits.
	pivotAgreement = 1e-7
	// poorPivotShare is the part of the largest pivot passed in a ratio test below
	// which a shorter step is the better choice.
	poorPivotShare = 1e-3
	// markowitzThreshold is the least part of its column's largest entry that a
	// sparse pivot may be: the usual balance of fill against growth.
	markowitzThreshold = 0.1
	// singularTol is the pivot below which a column counts as dependent.
	singularTol = 1e-11
)

// The tolerances of the estimates, relative to the terms of their sums.
const (
	// summationError, a few dozen round-offs, is taken off every dual value.
	summationError = 4e-15
	// An estimate overlooks a slope below zeroSlopeTol towards an end beyond
	// farBound times the size of the point. zeroSlopeTol is also
	// the duality gap that counts as closed.
	farBound     = 1e6
	zeroSlopeTol = 1e-9
	// typicalCostShare is the part of the largest multiplier that counts as a
	// typical cost in that rule, since large multipliers leave large round-off.
	typicalCostShare = 1e-4
	// A Farkas vector or a ray ends the solve. So it is held to
	// certificateTolerance instead of zeroSlopeTol, and must clear certificateMargin.
	certificateTolerance = 1e-11
	certificateMargin    = 1e-13
	// rowTolerance leaves room below that of model.Problem.Verify.
	rowTolerance = 5e-10
)

// cleaningShares are the parts of a certificate's largest entry below which its
// entries are dropped as round-off, tried in turn.
var cleaningShares = [...]float64{0, 1e-18, 1e-14, 1e-10}
