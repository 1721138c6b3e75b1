package separable

// Far is the size from which an end of a range is taken to be written for "no bound".
// It steers the solvers as an open end does, and proofs still rest on the stated number.
const Far = 1e15

// Compiling.
const (
	// leastPivot, relative to the diagonal, is the round-off of a matrix that was multiplied out.
	leastPivot = 1e-13
	// leastSpare is the part of a variance below which a residual variance may be round-off.
	leastSpare = 1e-9
	// leastBarrier ends the tuning of a diagonal within about this part of the best.
	leastBarrier = 3e-3
)

// The interior-point method.
const (
	// finestGap is the relative gap that a Goal of 0 asks for, and fairGap what still
	// counts as solved when round-off stops the iterates short of their goal.
	finestGap = 1e-11
	fairGap   = 1e-7
	// gapFloor is the round-off in the objective, relative to its terms. It ends a solve whose optimum is 0.
	gapFloor = 1e-14
	// loosestMiss is the most by which a solve may miss a row, relative to its size, however wide the goal.
	loosestMiss = 1e-6
	// clash is the part of their terms by which rules must conflict to be called infeasible.
	// It is below model.Tolerance, so that what is called feasible can be verified.
	clash = 1e-10
	// elasticPrice bounds the multipliers, relative to the objective's size over the row's.
	// It gives every problem an interior, and leaves the multipliers half their digits.
	elasticPrice = 1e8
	// shift is added to the diagonal of each factorisation, relative to it, for rows that depend on one another.
	shift = 1e-15
	// A variable's proximal term is restraint times the mean product, which slows no step
	// of its own size. It stays above leastRestraint times the first, which keeps six digits for the other weights.
	restraint, leastRestraint = 1e-3, 1e-10
	// toBoundary is the part of the way to the boundary that a step takes.
	toBoundary = 0.995
	// A step aims at a mean product within these parts of the present one: it keeps off the boundary, and still gains.
	leastCentring, mostCentring = 1e-6, 0.9
	// A wary step centres at least this much, and goes only this part of the way, which ends a cycle.
	waryCentring, waryToBoundary = 0.1, 0.9
	// shortStep is the length of a predictor below which its second-order terms would mislead the corrector.
	shortStep = 0.2
	// reach is where an open end is put, relative to the problem's numbers, and how
	// much further it goes each time that it proves too near.
	reach = 1e3
	// tiny stands for a weight of zero where that would be divided by.
	tiny = 1e-150
)

// Points.
const (
	// allowedMiss is how far a point may miss a row or a cap, relative to its terms: well within model.Tolerance.
	allowedMiss = 2e-10
	// exactMiss is a miss that is not worth another projection.
	exactMiss = 1e-14
	// snapLoss is the relative rise of the objective that putting variables on their ends may cause.
	snapLoss = 1e-9
)

// snaps are the distances from an end, relative to a variable's size, within which it is
// put there. Each is tried in turn. The first covers an end that binds with a multiplier
// of zero, which an interior point nears only as the root of its gap.
var snaps = [...]float64{1e-5, 1e-8, 1e-11, 0}
