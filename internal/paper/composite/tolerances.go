package composite

const (
	// keptBits is the precision of the data on which the iteration runs. It is
	// finer than the methods' tolerances, and the polish returns to the exact data.
	keptBits = 24

	// dependenceTol is the part of its length below which a row adds nothing to
	// the equalities. It lies above what rounding to keptBits leaves of a dependent row.
	dependenceTol = 1e-6
	// sweepTol is the relative change at which the multipliers of a projection
	// have settled to round-off.
	sweepTol = 1e-13

	// Power iteration ends at this relative gain: roughly where backtracking
	// corrects the result, and finely where it fixes the papers' step.
	roughNormTol, fineNormTol = 1e-3, 1e-7
	// secantStep, as a part of the length of x, is short enough to see local
	// curvature and long enough that two gradients differ by more than round-off.
	secantStep = 1e-4
)
