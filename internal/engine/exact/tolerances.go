package exact

import "math"

// All of these are in the units of the scaled problem.

// No claim rests on them: they decide what the checker is asked.
const (
	// decompositionMargin comes off the diagonal of H, relatively and per
	// variable, to keep R definite in spite of the factorisation's round-off.
	decompositionMargin = 1e-14
	// refutationTolerance is the violation of a sum of rules, over the size of
	// its terms, that the rows' tolerance cannot explain.
	refutationTolerance = 1e-7
	// rayTolerance is the entry of a ray, relative to the largest, that is round-off.
	rayTolerance = 1e-11
	// A bound is worth tightening if it is below the relaxation's value by more
	// than looseShare of what that lacks, and by more than looseTolerance of its terms.
	looseShare, looseTolerance = 0.01, 1e-9
	// dependence is the pivot, relative to the diagonal, below which a variable depends on those before it.
	dependence = 1e-9
)

// A relaxation's value above the objective's ceiling suggests that there is no point.
const (
	// ceilingTolerance is the part of the size of its terms by which the value
	// must be above, which is more than the rows' tolerance could explain.
	ceilingTolerance = 1e-9
	// ceilingMargin keeps the ceiling of a zero objective clear of round-off.
	ceilingMargin = 1e-6
	// maxReach stands for an infinite end, so that a zero coefficient times it is zero.
	maxReach = math.MaxFloat32
	// A ceiling above maxCeiling is taken to come from such an end, and is no ceiling.
	maxCeiling = maxReach / 1e12
)

// The ascent on the limits' multipliers. Any multipliers give a valid bound.
const (
	// usageTolerance is the miss of a limit by a relaxed count that is round-off, and no slope.
	usageTolerance = 1e-9
	// multiplierTolerance is the multiplier, relative to the bound's terms, that
	// may as well be zero, which steps that divide it would never reach.
	multiplierTolerance = 1e-7
	// maxMultiplier stops an ascent that would not end, as at a node that its limits make infeasible.
	maxMultiplier = 1e15
	// A step under the part fullStep of Newton's was cut short, and not merely rounded.
	fullStep = 0.99
	// A step keeps one of bracketParts away from each end of its bracket, which so must shrink.
	bracketParts = 100
	// An ascent ends when a step would gain less than this share of what the
	// bound is missing. A root's bound serves a whole region; a node's children carry its ascent on.
	rootPatience = 1e-4
	nodePatience = 0.3
)

// The barrier method of the diagonal decomposition. Any iterate is valid.
const (
	// The central path is followed from firstBarrierGap, the share of wᵀd that may be missing.
	// The bound misses about as much, so the path ends at gapShare of the relative gap, between
	// coarseBarrierGap and fineBarrierGap. The weights are estimates, so more would be wasted.
	firstBarrierGap, coarseBarrierGap, fineBarrierGap = 0.5, 0.1, 0.01
	gapShare                                          = 0.5
	// leastEigenMargin is the least part of an estimated eigenvalue that is given up
	// to keep R definite. It is well below the gaps that are asked for.
	leastEigenMargin = 1e-6
	// leastStartShare over n ends the search for a first d. As 1/n always fits, H is then singular to round-off.
	leastStartShare = 0.05
	// toBoundary is the part of the way to dⱼ = 0 that a step may go, to stay well inside.
	toBoundary = 0.8
	// sufficientIncrease is the part of its predicted gain that a step must make: Armijo's rule.
	sufficientIncrease = 0.2
	// leastBarrierStep ends a line search that round-off has stalled.
	leastBarrierStep = 1e-6
)

// The roundings of an exact minimiser. Each is verified.
const (
	// hugeShare is the part of the largest entry from which an entry is stretched.
	hugeShare = 1e-6
	// stretch is the relative step from one rounding to the next: about a unit in the last place.
	stretch = 0x1p-53
)

// These only steer the work.
const (
	// cellTolerance is the distance from a cell, relative to the size of x, at
	// which a fractional variable is round-off and its point is worth verifying.
	cellTolerance = 1e-11
	// A row binds at a point if its slack is below bindingTolerance of its terms.
	bindingTolerance = 1e-6
	// leastCompliance keeps finite the branching score of a variable that the rows hold in place.
	leastCompliance = 1e-9
	// A relaxed number of holdings within wholeCountTolerance of a whole one gains nothing from branching.
	wholeCountTolerance = 1e-3
)
