package proof

// These bound rounding errors, and so are part of each proof.
const (
	// unit is the relative error of one operation.
	unit = 0x1p-53
	// widen covers the roundings of a short formula, such as that of a radius.
	widen = 8 * unit
	// A product below tiny may have underflowed, and its error with it.
	tiny = 0x1p-960
	// Multipliers below faint are dropped. A product of numbers above it is above tiny.
	faint = 0x1p-400
	// Below exactWhole, a whole number and the next are both float64s.
	exactWhole = 0x1p52
	// endless is the exponent that no float64 reaches.
	endless = 1024
	// Correction ends when a slope of the wrong sign costs less than 2^-surplus over its whole range.
	surplus = 100
	// A bound is rounded up to a step only below maxSteps, where the error of the
	// quotient is under stepLeeway. The leeway also spares a point that misses
	// its step only because the user's decimals were written in binary.
	maxSteps   = 1e9
	stepLeeway = 1e-6
)

// These decide how hard a proof is tried, and never whether it is valid.
const (
	// An end of a range is far beyond this multiple of the point's size.
	far = 0x1p20
	// near is the slack, in units of the worst violation, below which a form takes part in a correction.
	near = 0x1p20
	// A round of correction must shrink the worst violation to this part.
	leastGain = 0x1p-4
	// maxSetbacks is how many rounds may fail to.
	maxSetbacks = 4
	// A step beyond wildStep times the violation that it mends comes from a nearly singular basis.
	wildStep = 0x1p40
	// A step may move a form by at most longestStep, so one with twice that slack is safe for good.
	longestStep = 0x1p120
	// A correction of a tangent that takes stalled times the cube of its size is cycling on a singular basis.
	stalled = 300
	// A sum of squares is multiplied out to prove it definite only up to maxCurved variables.
	maxCurved = 2000
	// clash is the part of their terms by which rules must conflict to be called
	// infeasible. Less may come from writing the user's decimals in binary.
	clash = 1e-13
	// plainCurvature is the part of its terms by which the objective must curve down
	// along a ray. Less may come from rounding a semidefinite matrix.
	plainCurvature = 1e-9
)

// The parts of its diagonal that a Hessian is asked to spare, or allowed to lack. Each is proved before it is used.
const (
	// With ampleShare, what round-off leaves of a slope costs less than round-off itself.
	// slightShare is for a matrix that is nearly singular.
	ampleShare, slightShare = 0x1p-20, 0x1p-33
	// lent is the part of a method's diagonal that goes to give the other variables curvature.
	lent = 0x1p-12
	// What is lacking is sought in steps of lackingStride, up to more than any convex Hessian may lack.
	lackingStride, mostLacking = 32, 0x1p-26
)

// diagonalShares are the parts of a method's diagonal that a [Statement] tries in turn, until one is proved.
var diagonalShares = [...]float64{1, 0.99, 0.5, 0}

// equalityPenalty weighs equality rows in an [Augmented]. More would hold them
// closer, but the margin for round-off, which is relative, would grow with it.
const equalityPenalty = 1e4

// plainSlack is the slack of a scaled row that no inaccuracy of a solve explains.
const plainSlack = 1e-6
