package model

// Tolerance is how far, after scaling, a verified point may miss a row, a cap, a
// constraint or a set. Domains, integers, steps and limits must hold exactly.
const Tolerance = 1e-9

// decimalRoundOff is the part of a term that writing its factors in binary may change, with a margin.
const decimalRoundOff = 4 * epsilon

// sideDust is the part of a coefficient below which a row's side may be read as
// zero: the round-off of a sum of some thousands.
const sideDust = 1e-12

// The steps and tolerances of CheckDerivatives.
const (
	epsilon       = 0x1p-52 // the spacing of float64 at 1
	singleEpsilon = 0x1p-23 // that of float32, in which a callback may compute
	usualStep     = 6e-6    // ∛epsilon, the best step for a well-scaled function
	longestStep   = 0.1     // as a part of max(|x|, 1): beyond it a difference is no derivative
	shortestStep  = 1e-15   // as a part of |x|: a few units in its last place
	minMagnitude  = 1e-100  // the least |x| that sets a step, whose square must not underflow
	derivativeTol = 1e-5    // the relative difference that is no fault, far above that of usualStep
	errorMargin   = 10      // times its error, by which an estimate must miss, as the error is itself a guess
)

// cancellation is the part of its terms below which a sum has lost too many digits to be kept.
const cancellation = 1e-5

// finestStep is the least step, as a part of the values that it must tell apart.
// At sixteen ulps, dividing by the step still finds the right multiple.
const finestStep = 16 * epsilon
