package request

// tightestGap stands for a gap of 0, since a zero in Options means the default.
const tightestGap = 1e-12
