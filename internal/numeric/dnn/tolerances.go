package dnn

const (
	corner          = 0.5
	firstPenalty    = 3
	relaxation      = 1.6
	leastDeviation  = 1e-2
	dependentRow    = 1e-8
	leastMultiplier = 1e-12
	countTolerance  = 1e-7
	rootTolerance   = 1e-6
	mostNewtonSteps = 60
	margin          = 1e-7
)
