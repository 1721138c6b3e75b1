package fit

// sameDevianceTol is the relative difference within which a table's deviance is taken for
// that of the fit's own rows: far above round-off, and far below what other rows would give.
const sameDevianceTol = 1e-8
