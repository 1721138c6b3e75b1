package qp

// The tolerances, all relative. Each solve starts from the least primal and dual
// ones, and widens them only when round-off keeps it from meeting them.
const (
	// minPrimalTol is the overshoot of a bound that is clipped rather than pivoted on.
	minPrimalTol = 1e-13
	// maxPrimalTol is the same for rows that can only just be met. It stays below the verifier's tolerance.
	maxPrimalTol = 1e-10
	// rowTol is what a row may be missed by, of its own terms: a tenth of what the verifier allows.
	rowTol = 1e-10
	// sideTol is the same of its side, which may be a big constant. It is a few roundings.
	sideTol = 0x1p-50
	// sharpening is the factor on the primal tolerance from one step of refinement to the next, of maxSharpenings.
	sharpening, maxSharpenings = 1e-3, 5
	// minDualTol is the reduced gradient that counts as zero: above the round-off of a long sum.
	minDualTol = 1e-11
	// maxDualTol is the same when round-off allows no better. The objective errs by about its square.
	maxDualTol = 1e-7
	// pivotTol is the entry of a direction that is too small to pivot on.
	pivotTol = 1e-9
	// fineTol is the entry that counts as zero where that decides on a ray, a
	// certificate or a member's freedom, and so must be surer than a pivot.
	fineTol = pivotTol / 100
	// curvatureTol is the curvature that counts as zero: what cancellation leaves of its terms.
	curvatureTol = 1e-13
	// singularTol is the pivot at which an inversion calls the KKT matrix singular.
	// It is below curvatureTol, so that what an update accepted can be inverted.
	singularTol = curvatureTol / 100
	// suspectTol is the curvature or pivot that has lost enough digits to be computed again with care, or avoided.
	suspectTol = 1e-5
	// pivotShare is the least part of the largest pivot on offer that a cheaper one must be.
	pivotShare = 1e-2
	// perturbation is how far a stalled point is moved: well above any primal tolerance.
	perturbation = 1e-7
)

// The weights of the proximal term in a rescue, where H is about 1, and the steps taken with each.
const (
	firstProximal = 1e-2
	lastProximal  = 1e-9
	proximalRatio = 1e3
	proximalSteps = 8
)
