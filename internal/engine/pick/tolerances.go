package pick

// No tolerance here can make an answer wrong: the package claims no bound, and
// the run verifies each point that it is offered.

const (
	// improvementTolerance is the relative gain that makes a point better. It is above
	// fitTolerance, so that the same cells solved twice do not renew a walk's patience.
	improvementTolerance = 2e-6
	// dust is the size of a value that is only the open end of a cell beside zero.
	dust = 1e-100
	// joinTolerance is the jump, relative to the terms' sizes, at which two cells still join.
	joinTolerance = 1e-12
	// shareTolerance is the share, or the relative difference from a mixture of
	// cells, that is only what an inexact relaxation leaves.
	shareTolerance = 1e-4
	// diveGap is the relative gap of a dive's relaxations, which need only rank the shares.
	diveGap = 1e-6
	// slightCurvature is the weight, relative to the largest, under which a
	// scenario is left out of a quadratic model of the tail.
	slightCurvature = 1e-3
	// tailTolerance is how far from 1 a smoothed tail's weights may sum before they are scaled to it. They only rank moves.
	tailTolerance = 1e-3
)

// A walk measures the objective in stakes, a rule in its reach and a variable in
// the size of a typical move. See [scales].
const (
	// fitTolerance is the duality gap of a fit, relative to its value or to a tenth of a stake.
	fitTolerance = 1e-6
	// missTolerance is the violation of the rules that a fit leaves although they can be met.
	missTolerance = 1e-6
	// cleanMiss is the violation at which a fit's own point may pass the verifier.
	cleanMiss = 1e-8
	// hopeless is the violation beyond which it is not worth asking the relaxation for a second opinion.
	hopeless = 1e-2
	// endTolerance is how near an interior point ends to a bound that binds.
	endTolerance = 1e-4
	// The regularisation keeps the normal equations definite, and within the digits of a float64.
	primalRegularisation, dualRegularisation = 1e-8, 1e-9
)
