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
