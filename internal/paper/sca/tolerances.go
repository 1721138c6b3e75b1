package sca

const (
	// defaultStepTol is the step, as a part of ‖x⁰‖, that ends the iteration. It
	// lies above the error of the convex solvers.
	defaultStepTol = 1e-7
	// fallTol is the relative gain that earns another round. Less is the same
	// point, solved for again.
	fallTol = 1e-9
	// defaultSmoothing is the shift that gives |x|ᵖ a finite slope at zero.
	defaultSmoothing = 1e-6
	// kinkTol is the relative distance from t that is put down to round-off. The
	// start has an entry at t, and the subgradient there must not hang on a last bit.
	kinkTol = 1e-12
)
