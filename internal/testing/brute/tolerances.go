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
