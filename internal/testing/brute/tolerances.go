package brute

const (
	// roundOff is the part of its Size by which a value is distrusted. It keeps
	// the huge solution of a system that is singular but for rounding from winning.
	roundOff = 1e-14
	// sureMiss is the relative miss of a row that is refused without asking the
	// verifier. It is a thousand times the verifier's tolerance.
	sureMiss = 1e-6
)

// halfUlp is the most that a decimal changes, as a part of itself, when it is written in binary.
const halfUlp = 0x1p-53

// The tolerances of a Statement, as parts of the largest that a rule or a variable gets.
const (
	// ruleSlack widens every rule, since an ellipsoid finds only sets that have a volume.
	ruleSlack = 1e-11
	// openMargin keeps a point from the open side of a jump, by more than ruleSlack can undo.
	openMargin = 1e-7
	// leastJump is the least change of a term that is not the round-off of fitting its line.
	leastJump = 1e-10
	// plainMiss is ten times the verifier's tolerance.
	plainMiss = 1e-8
)

// maxCuts is many times what an ellipsoid in six variables needs.
const maxCuts = 100_000
