package ipm

// When a solve ends.
const (
	defaultTolerance = 1e-8
	// A solve that ceases to gain is still Optimal if its errors are below acceptable.
	acceptable = 1e-6
	// An iterate whose rows are off by more than nearly is not worth projecting.
	nearly = 1e-5
	// An iteration gains if it shrinks an error to progress times its record, unless that is a negligible part of the tolerance.
	progress, negligible = 0.9, 1e-4
	// So many iterations in a row may fail to; fewer once the iterate is acceptable.
	patience, finalPatience = 25, 3
	// An acceptable iterate that gets worse by relapse has run into round-off.
	relapse       = 1e3
	maxIterations = 400
	// Errors are relative to at least leastSize of a typical value, since the solution may be zero.
	leastSize = 1e-3
	// roundOff is the relative error that a residual cannot be trusted below.
	roundOff = 1e-15
	// A certificate must hold for points, or multipliers, vast times the present ones.
	vast = 1e8
	// clash is the part of its terms by which a certificate must succeed.
	clash = 1e-10
)

// The linear equations.
const (
	// ρ and δ, in their natural units. Their product must be near the unit
	// round-off for the factors to be accurate in the worst order, but most orders allow far less.
	startShift, firstShift, leastShift, mostShift = 1e-8, 1e-9, 1e-18, 1e-5
	// hugePivot replaces one that round-off has ruined.
	hugePivot = 1e100
	// shiftStride is the factor by which they move.
	shiftStride = 10
	// A solve whose round-off is spoilt times what is allowed is beyond refinement.
	spoilt = 100
	// A step may leave residualShare of the residual that it should remove.
	residualShare = 1e-2
	// The predictor only guides the corrector, so it may be this much rougher.
	predictorSlack = 10
	// refinements limits the rounds of one solve, each of which must take leastGain off the squared error.
	refinements, leastGain = 6, 0.2
)

// The steps.
const (
	// A step stops short of a bound by a margin that shrinks with the gap.
	margin, leastMargin = 1e-2, 1e-4
	// A step aims at no less than leastCentring of μ.
	leastCentring = 1e-6
	// A predictor below shortStep is distrusted, and a step above longStep needs no further corrector.
	shortStep, longStep = 0.1, 0.9
	// A further corrector mends the products that are off the centre by more than outlier.
	outlier = 10
	// One more is tried for each correctorWorth solves that a factorisation costs.
	correctorWorth, maxCorrectors = 4, 4
)

// Scaling and the start.
const (
	// Each pass halves the exponent of the imbalance. Factors stay within 2^±widestScale, so that no bound overflows.
	scalingPasses, widestScale = 10, 60
	// A free variable has no bound to stay near, so it is cheap to move.
	freeWeight = 1e-2
	// Slacks and their multipliers start at no less than leastLift of a typical value.
	leastLift = 1e-2
	// A start is outgrown once one side has grown by growth, while lingering of the other's residual is left.
	growth, lingering = 100, 1e-2
	// So is one whose μ and one side have both risen by rebound. That side is then multiplied by leap.
	rebound, leap = 5, 1e4
	// maxRestarts lets an iterate that has no limit go its way.
	maxRestarts = 3
	// A bound is distant beyond this multiple of the starting point.
	distant = 1e3
)

// The projection on a face.
const (
	// projectionShift is δ, which lets rows depend on one another.
	projectionShift = 1e-12
	// Each solve should shrink what the rows lack to projectionGain of it.
	projectionGain = 1e-6
	// A row holds if it lacks at most held of its terms: well within what a verifier asks.
	held = 1e-12
	// A step that leaves only cancelled of a value, or of a distance to a bound, was meant to leave nothing.
	cancelled = 1e-4
	// maxProjections limits the factorisations.
	maxProjections = 6
)

// indirect is the work of a product through an index, where one in a vector kernel is 1.
const indirect = 12
