package auto

// improvementTolerance is the relative gain that makes a polished point better.
// Less is the same local minimum, reached along another path.
const improvementTolerance = 1e-9

// The multiples of its own diagonal that are added to a model's Hessian.
const (
	// firstShift makes a semidefinite Hessian definite, and barely changes the model.
	firstShift = 1e-7
	// Up to smallShift the model changes little, so the shift may grow in long strides.
	smallShift = 0.01
	// maxShift gives up on a Hessian that no shift mends, such as one that is not finite.
	maxShift = 1e12
)

// Two starts have ended at one minimum if their values differ by no more than
// sameValue of the value and sameDepth of the fall that led there. The second serves a minimum of zero.
const sameValue, sameDepth = 1e-6, 1e-10

// The search for negative curvature.
const (
	// probeStep, per size of x, is long enough that two gradients differ by far more than round-off.
	probeStep = 1e-5
	// curvatureTolerance is the part of the largest curvature that such differences may get wrong.
	curvatureTolerance = 1e-4
	// bindingTolerance is the part of a vector that counts as nothing: the polish leaves about as much of a gradient.
	bindingTolerance = 1e-7
)
