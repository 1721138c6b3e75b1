package penalty

// Defaults, in the problem's own sizes so that its units do not matter.
const (
	// defaultOuterTol is the violation, per length of x, at which a start ends.
	// The polish removes the rest.
	defaultOuterTol = 1e-5
	// defaultInnerTol is the fall in q, per curvature × length², that ends a
	// subproblem. The next one starts where it ends.
	defaultInnerTol = 1e-7
	// defaultStepTol is the gradient, per curvature × length, that ends an
	// x-step: the one that leaves x about defaultOuterTol from its minimiser.
	defaultStepTol = 1e-5
	// defaultForcing is the part of its first gradient that also ends an x-step.
	// The projection that follows moves the minimiser, so more accuracy is wasted.
	defaultForcing = 0.3
	// defaultSigma is the part of its promised fall that a spectral step must
	// deliver. It is small, so that the first trial is seldom refused.
	defaultSigma = 1e-5

	// The convergence theory needs the multipliers and γ bounded, and a start
	// must give up at some τ. The bounds are wide, so that they seldom bind.
	defaultMultiplierMax        = 1e8         // per curvature × length
	leastGamma, defaultGammaMax = 1e-10, 1e12 // per curvature
	defaultTauMax               = 1e10        // per curvature or first τ
)

// Safeguards.
const (
	// armijo is the customary constant of sufficient decrease.
	armijo = 1e-4
	// unitRoundOff is the relative change in q that cannot be seen.
	unitRoundOff = 0x1p-53
	// moveRoundOff is the relative move at which a spectral search gives up.
	moveRoundOff = 1e-13
	// stallTol is the relative fall in q that a search may miss through
	// round-off. To miss more points to a wrong gradient.
	stallTol = 1e-6
	// gammaCeiling, per curvature and τ, ends a search whose move never vanishes.
	gammaCeiling = 1e20
	// The first trial of a CG step is left all but free, for q has no fixed scale.
	shortestCGStep, longestCGStep = 1e-20, 1e20
	// divergedSize is the multiple of its expected size at which x has diverged.
	divergedSize = 1e12
)
