package ellzero

// defaultGap is the relative gap that counts as optimal unless Options.Gap is set.
// It is the customary one of mixed-integer solvers, and is well below the error
// in most data.
const defaultGap = 1e-4
