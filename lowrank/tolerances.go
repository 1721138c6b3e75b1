package lowrank

const (
	// maxEntry keeps sums of squared entries, and their squares, finite.
	maxEntry = 1e50
)

// The tolerances of the nearest correlation matrix.
const (
	// entryTol is how far an entry may pass a limit of correlations without a
	// warning, as one stored in single precision may.
	entryTol = 1e-6
	// objectiveTol, times ‖A‖², is the round-off of an objective whose terms of that size cancel.
	objectiveTol = 1e-11
	// descentTolerance, times ‖A‖, is the largest entry of the gradient at which a
	// descent ends. It is tight because the dual bound is only as good as the multipliers.
	descentTolerance = 1e-9
	// flipTol, times ‖A‖, is the least gain for which a sign is changed, so that round-off cannot cycle.
	flipTol = 1e-12
	// rankTol is the share of the largest eigenvalue below which a factor is round-off, and is dropped.
	rankTol = 1e-10
	// firstShift, times ‖M‖, is the first margin tried above M's computed eigenvalues: just beyond their error.
	firstShift = 1e-13
	// productTol is the round-off of an entry of FFᵀ with unit rows, far inside the verifier's tolerance.
	productTol = 1e-12
	// minLength is the shortest row that is normalised: its squares are far from underflow.
	minLength = 1e-100
)

// The tolerances of multitask models.
const (
	// fitTolerance is the preconditioned gradient at which a fit ends. The loss errs by about its square.
	fitTolerance = 1e-6
	// firstJitter is the first relative rise of a Gram matrix's diagonal that is tried to make it definite.
	firstJitter = 1e-10
	// minDiagonal gives a feature that is always zero a positive pivot.
	minDiagonal = 1e-100
)
