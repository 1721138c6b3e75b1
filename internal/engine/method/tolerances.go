package method

// The absolute tolerance of a proof, in parts of the size of the objective's terms.
const (
	// valueRoundOff is the part to which the objective is known: some fifty units
	// in the last place.
	valueRoundOff = 1e-14
	// boundRoundOff is the part to which a bound is known, since its terms
	// cancel. No smaller gap can be closed.
	boundRoundOff = 1e-11
)

// widestGap caps that tolerance as a part of an objective that is more than
// round-off, so that large terms which cancel cannot pass a poor point.
const widestGap = 1e-4

// maxCancellation is how many times the root of the objective's other terms
// the squares' terms in unbounded variables may count for in its size.
const maxCancellation = 1e4

// pruningShare is the part of the absolute tolerance that a tree may prune by.
const pruningShare = 0.25
