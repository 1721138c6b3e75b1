package kernel

// pairShrink scales d[i] d[j] down by a few hundred round-offs, so that PairScan
// errs towards reporting a pair at every level of instructions.
const pairShrink = 1 - 1e-13
