package dnn

// Tolerances. All are relative to the natural scaling.
const (
	// leastDeviation is the share of the mean below which √Hᵢᵢ no longer sets a scale, as for cash.
	leastDeviation = 1e-2
	// dependentRow is the share of a row's length that must lie outside the span
	// of those before it. A smaller one would make V large.
	dependentRow = 1e-6
	// margin is the least eigenvalue that a repair leaves, far above the round-off of a check.
	margin = 1e-8
	// repairTolerance is the share by which a repair may be longer than it must.
	repairTolerance = 0.03
	// longestLowering is the most that a repair takes off the diagonal.
	longestLowering = 1e3
	// leastRowEntry is the least entry of a row that may be divided by, lest N grow large.
	leastRowEntry = 1e-6

	// leastPrice stands for a count that does not bind. It keeps x²/s finite.
	leastPrice = 1e-12
	// countTolerance is the error in the count at which its price is accepted.
	countTolerance = 1e-7
	// rootTolerance is the last step on a cubic. The error is about its square.
	rootTolerance = 1e-6
	// mostNewtonSteps is enough for bisection alone to reach countTolerance.
	mostNewtonSteps = 60
)

// The accuracy of the projection on the cone.
const (
	// blurShare sets the blur against the residual per eigenvalue. Up to here it costs no steps.
	blurShare = 5
	// leastBlur and mostBlur limit it against the norm. Single precision resolves no less.
	leastBlur, mostBlur = 1e-6, 1e-2
	// sharpening is the least fall of the blur in a step, lest it feed the residual that sets it.
	sharpening = 0.97
	// restartBlur is its rise when variables are dropped.
	restartBlur = 4
	// ripple is the error allowed in an eigenvalue beyond the blur, as a share
	// of the blur, and tail as a share of the eigenvalue.
	ripple, tail = 0.5, 0.2
	// overlap is how far an end of the spectrum is folded. A whole fold would lay
	// the largest eigenvalues on those next to zero, and round-off would mix their vectors.
	overlap = 0.95
	// spectrumRoom widens the bounds on the spectrum, for round-off.
	spectrumRoom = 1.01
)

// Settings of the iteration, chosen by measurement. They affect only its pace.
const (
	corner        = 0.5 // the scaled value of the 1 in (1, x)
	relaxation    = 1.7 // nearer 2, the iterates swing for long
	firstDiagonal = 0.7 // the share of the Hessian's diagonal that d starts as

	firstPenalty              = 0.7  // times n/K
	penaltyShare              = 0.15 // of the ratio of the multipliers to X
	rimShare                  = 1    // of that ratio in the first column
	penaltyStep               = 1.5  // the largest factor in one balancing
	leastPenalty, mostPenalty = 1e-2, 1e4
	settling                  = 20 // steps before which the penalty does not fall

	firstPeriod, periodsAlike = 5, 8 // the period doubles after so many of them
	balancePower              = 0.2  // 1/4 would make the two diagonals alike at once
	balanceFloor              = 0.3  // added to both, as either may be zero
	mostDrift                 = 3.0  // of a scale from the natural one
)

// Work beside that of products, in multiplications that take as long.
const (
	entryWork   = 2000 // solving one entry
	productWork = 60   // the rim of a product, as an addition to its depth
	passWork    = 300  // a step's passes over memory, for each entry of the matrix
	rowWork     = 8    // clearing one row out of a matrix, for each entry
	factorWork  = 400  // the same for a Cholesky factorisation, as an addition to its depth
)
