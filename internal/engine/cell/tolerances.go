package cell

// continuous is the jump, as a part of a term's size, that is only the round-off
// of its slopes and offsets. The cells on both sides then share their end.
const continuous = 0x1p-48

// maxSteps is the number of steps from the origin beyond which float64 cannot count them.
const maxSteps = 1 << 52
