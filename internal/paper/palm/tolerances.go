package palm

// defaults, in the problem's own sizes so that its units do not matter.
const (
	// The first ρ is a small part of the curvature, so that the objective
	// shapes the support before the penalty fixes it.
	alpaRho0, penaltyRho0 = 5e-4, 2e-2
	// A subproblem is solved at this part of curvature × length. It can be
	// loose, since the next one starts where it ends.
	alpaGradientTol, penaltyGradientTol = 1e-3, 3e-4
	// loosestStep caps the inner tolerance that follows, on well-conditioned problems.
	loosestStep = 1e-4
	// defaultOuterTol is the relative violation at which a start ends. The
	// polish removes the rest.
	defaultOuterTol = 1e-6
)

// Safeguards.
const (
	// armijo is the part of t·‖move‖² by which a step must lower Ψ: the customary one.
	armijo = 1e-4
	// valueRoundOff is the relative error allowed for in a value of f, a long sum.
	valueRoundOff = 1e-13
	// stuckFactor is how far t must exceed its fixed value for a step to count as stuck.
	stuckFactor = 1e4
	// suspectSlope is the part of curvature × length above which a stuck step
	// points to a wrong gradient, and not to round-off.
	suspectSlope = 1e-2
	// rhoRange is how far ρ may outgrow the objective, which by then has no say.
	rhoRange = 1e9
	// divergedSize is the multiple of its expected size at which x has diverged.
	divergedSize = 1e12
)
