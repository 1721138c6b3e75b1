package interior

// No claim rests on these, for the verifier and the checker have the last word.
const (
	// The first solve aims at gapShare of the gap that is asked for, and at least
	// at firstTolerance, without which the face is often guessed wrong.
	gapShare, firstTolerance = 1e-2, 1e-8
	// tightTolerance is about all that round-off allows.
	tightTolerance = 1e-13
	// nudgeShare is the part of the gap that nudged costs may lose.
	nudgeShare = 0.25
	// An exact correction or a crossover may take stageShare times the work of the solves, and at least a second or two.
	stageShare, leastStage = 4, 1e10
)

// snapLevels are the parts of the largest variable within which others are put at
// their bounds, in the order tried, once the guess of the face has failed.
var snapLevels = [...]float64{1e-9, 1e-13, 0}

// Which method goes first.
const (
	// The simplex method is the faster below manyRows, and the active-set solver below manyVariables.
	manyRows, manyVariables = 1000, 50
	// From trialFactor of work for a factorisation, the simplex method is tried for the work of trialShare of them.
	trialFactor, trialShare = 1e8, 3
	// From dearFactor, a solve costs about as much as the active-set solver does on the most rows that it holds.
	dearFactor = 4e9
	// A matrix is dense if denseShare of its entries are not zero, as judged by about sampledRows rows.
	denseShare, sampledRows = 0.25, 32
)
