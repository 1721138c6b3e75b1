package search

// No tolerance here can make an answer wrong: the search claims no bound, and
// the run verifies each point that it offers.

// Values of the objective are compared relative to their size.
const (
	// improvementTolerance is the gain that makes a point better, so that the
	// same support with other round-off does not renew a walk's patience.
	improvementTolerance = 1e-12
	// repeatTolerance is how near a walk from scratch must end to the best point
	// to have found it again. It is looser, as the two were solved along different paths.
	repeatTolerance = 1e-9
	// tieTolerance is the promise below which a further move is not worth a
	// solve, for prices are no more exact than the regularised tableau.
	tieTolerance = 1e-5
)

// The elastic rows.
const (
	// penaltyFactor is the penalty on violating a row over the largest likely
	// gradient. The penalty is exact once it exceeds the row's multiplier.
	penaltyFactor = 1e3
	// maxPenalty ends the growth of the penalty where points run off without limit.
	maxPenalty = 1e20
	// feasibilityTolerance is the violation of the rows, relative to the largest
	// entry of the point, that is round-off. It is well inside the verifier's.
	feasibilityTolerance = 1e-12
	// multiplierTolerance is the multiplier, relative to the likely gradient,
	// above which an inequality binds. One that only touches stays out of the tableau.
	multiplierTolerance = 1e-9
)

// The tableau only ranks moves, so it may be regularised, in scaled units. Its
// matrix is then quasi-definite, and every pivot exists whatever the rank of H
// and of the rows (Vanderbei, "Symmetric quasidefinite matrices").
const (
	primalRegularisation = 1e-7 // added to the diagonal of H
	dualRegularisation   = 1e-5 // taken from the diagonal of the rows
	// leastPivot keeps a variable's pivot positive where round-off has eaten its regularisation.
	leastPivot = primalRegularisation / 2
	// leastInverse does that for a diagonal entry of M⁻¹, which is nearly zero
	// for a member that the rows hold in place.
	leastInverse = dualRegularisation / 100
	// A pivot under smallPivot costs digits, and so brings the next rebuild nearer.
	smallPivot = 1e-4
	// Single precision has seven digits. It serves while no pivot is under coarsePivot,
	// the gradient is at least coarseGradient of its terms, and that is within
	// a factor of coarseRange of 1, so that its square is far from the ends of the range.
	coarsePivot, coarseGradient, coarseRange = 2e-3, 1e-2, 1e10
	// gradientTolerance is the term, relative to the scale of the gradient, that
	// is round-off. Leaving it out saves reading a row of the tableau.
	gradientTolerance = 1e-10
)
