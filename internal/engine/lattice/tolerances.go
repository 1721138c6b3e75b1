package lattice

// Round-off. A point that these let through still has to pass the verifier.
const (
	// sumRoundOff is the part of its terms by which a sum may be off after some moves.
	sumRoundOff = 2e-14
	// solvedRoundOff is the same for terms that a solver has computed. It is inside the verifier's tolerance.
	solvedRoundOff = 5e-10
	// keyRoundOff covers the round-off in a sum of some tens of units.
	keyRoundOff = 1e-12
	// ridge is added to the metric's diagonal, relatively, so that a singular one can be factored.
	ridge = 1e-9
	// onStep is the part of a step within which a relaxed value counts as on it.
	onStep = 1e-4
	// diveGap is the relative gap of a dive's relaxations, which leaves values about that near.
	diveGap = 1e-9
	// farthest is the largest value that a move may reach. Beyond it whole numbers are not all there.
	farthest = 1 << 52
)

// Scales. Costs are parts of the energy, which is the median of curvature × step².
const (
	leastGain = 1e-6 // that a move must make
	progress  = 1e-6 // the part of the objective that a landing must gain not to be stale
	stepShare = 1e-3 // the part of a value that stands in for a step where there is none
	narrow    = 0.1  // the part of a unit below which a rule's range is narrow
	nearSide  = 4    // units from a side, within which a rule binds

	// What a rule that is off by one unit costs, twice.
	roundingStiffness = 10 // rounding all but keeps the rules
	usualStiffness    = 0.05
	softest, stiffest = 0.005, 0.3

	// unbreakable multiplies the charge on a limit that must stay as it is.
	unbreakable = 1e6
)

// The repair.
const (
	firstWeight    = 0.1 // for a miss of one unit, beside the price
	weightGrowth   = 3
	nearMissGrowth = 100
	maxRaises      = 30 // that are quick, and followed by a beam search
	lateGrowth     = 2.0
	raisesPerRule  = 4
	heaviest       = 1e200
)

// The sizes of neighbourhoods.
const (
	blockSize   = 192 // variables that are rounded together
	nearPieces  = 12  // on either side, into which a variable may jump
	coreSize    = 96  // moves that are combined
	beamWidth   = 32
	maxDepth    = 4
	maxDescents = 16 // that one beam search goes on to try
	maxPartners = 24 // among which a pair of moves chooses
	fewRules    = 8  // may bind before a dive pays
	divePart    = 0.3
)

// The annealing.
const (
	coolest, hottest         = 0.003, 0.1 // first temperatures
	cooling                  = 0.05       // the last temperature over the first
	fewestSweeps, mostSweeps = 100, 400
	maxStretch               = 8  // stale landings that each lengthen the next
	patience                 = 8  // stale landings that double hottest and stiffest
	maxDoublings             = 10 // after which the ranges start again
	manyLive                 = 50 // variables; fewer need fewer sweeps
	mostKicks                = 8
	firstTurns               = 3
	priceRate                = 0.1 // the part of the multipliers' step that a sweep takes
	relistEvery              = 64  // sweeps
	// A variable is left out while its cheapest move costs more than frozen
	// temperatures, plus thaw for what the moves of others may change.
	frozen, thaw = 6, 0.05
)

// Work, in multiplications of a vector kernel.
const (
	variableWork = 120  // to price or make a move
	ruleWork     = 50   // and for each of its rules
	callWork     = 80   // of a call of a kernel
	selectWork   = 50   // per entry of a selection by rank
	sortWork     = 1500 // per entry of a sort and a search
	verifyPasses = 10   // that an offer costs
	pollEvery    = 256
)
