package large

// No claim rests on these: the checker makes the bounds, and the verifier passes the points.
const (
	// relaxedTolerance ends the solve of a relaxation, which only guides and bounds.
	relaxedTolerance = 1e-7
	// settledTolerance ends the solve of a pattern, whose face must then be guessed right.
	settledTolerance = 1e-9
	// dust is the part of its scale below which a value of such a solve is taken for zero.
	dust = 1e-6
	// decided is how near to 0 or 1 a share must be to count as that.
	decided = 1e-4
	// maxLink is the largest bound that ties an indicator. A larger one tightens nothing and harms the solve.
	maxLink = 1e9
	// A limit's price is sought from 2^−priceRange to 2^priceRange; the bisections find it to a part in 10⁴.
	priceRange = 100.0
	bisections = 21
	// softening is the part of its scale that is added to a value before it weights a slope, so that zeros can return.
	softening = 1e-2
)

// The shape of the search.
const (
	// From manyRows sparse rows, a dense tree spends a whole budget on a few nodes.
	manyRows = 500
	// From dearFactor of work for a factorisation, one relaxation costs more than a whole default budget.
	dearFactor = 1e9
	// The root is solved up to rootPasses times, while each closes the part worthAPass of the gap.
	rootPasses = 5
	worthAPass = 0.05
	// A reweighting raises a price by priceGrowth, and is rounded once no count is over worthRounding times its limit.
	reweightings  = 12
	priceGrowth   = 2
	worthRounding = 1.1
	// Reweighting gets reweightShare of the work that is left, and a dive diveShare if there is a point already.
	reweightShare, diveShare = 0.3, 0.5
	// maxSetbacks ends a dive, which would otherwise become a whole tree.
	maxSetbacks = 60
	// shortRow is the most entries of a row whose variables are neighbours.
	shortRow = 32
	// Windows have from firstWindow to lastWindow variables, and windowWork for each pair of them.
	firstWindow, lastWindow = 64, 512
	windowWork              = 2000
	windowsAtOnce           = 2
)

// Counted work for each variable and row of a relaxation that is built, for each
// share that is computed, and for each entry in a pass that copies or verifies.
const setUpWork, shareWork, entryWork = 500, 30, 40
