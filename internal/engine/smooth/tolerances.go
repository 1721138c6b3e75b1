package smooth

// When a solve ends.
const (
	// defaultRelTol is the stationarity, as a part of the size of the gradient,
	// at which the value has long been exact to round-off.
	defaultRelTol = 1e-9
	// innerRelTol ends a subproblem early, since its multipliers are about to change.
	innerRelTol = 1e-3
	// feasibilityTol is the distance from the constraints, relative to x, at
	// which they count as met. It leaves room below the verifier's tolerance.
	feasibilityTol = 1e-12
	// stalledFeasibilityTol is enough once round-off has stopped the inner solver.
	stalledFeasibilityTol = 1e3 * feasibilityTol
	// divergedSize is the size of an iterate that has diverged; its square is still finite.
	divergedSize = 1e50
)

// Relative changes that are put down to round-off.
const (
	valueRoundOff    = 1e-13 // of a value, which is a long sum
	moveRoundOff     = 1e-13 // of a point
	gradientRoundOff = 1e-11 // of an entry of a gradient, whose terms cancel
	rootTol          = 1e-15 // of the multiplier of a KinkedRow, where Newton's method is exact
)

// Line searches and the L-BFGS memory.
const (
	// armijo and wolfe are the customary constants for quasi-Newton steps.
	armijo, wolfe = 1e-4, 0.9
	// bracketTol is the relative width of a bracket that is not worth another trial.
	bracketTol = 0.01
	// edgeOvershoot lengthens the step to a bound, so that round-off cannot leave it short.
	edgeOvershoot = 1e-12
	// leastTau is where PANOC gives up its direction for the forward-backward step.
	leastTau = 1e-3
	// tinyStep is the relative step below which values differ too little to show curvature.
	tinyStep = 1e-6
	// curvatureTol is the least cosine of s and y that keeps the memory positive definite.
	curvatureTol = 1e-12
	// underflow is the least sᵀy or yᵀy that is safe to divide by.
	underflow = 1e-290
)

// Measuring a problem.
const (
	// secantStep and differenceStep are relative steps, short enough to see local
	// curvature and long enough that two gradients differ by more than round-off.
	secantStep, differenceStep = 1e-4, 1e-5
	// leastCurvature, per slope/size, keeps the first step on a linear function finite.
	leastCurvature = 1e-3
)

// VanishingStep is a step at which a proximal map only projects on its domain.
const VanishingStep = 1e-100
