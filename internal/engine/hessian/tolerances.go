package hessian

// semidefiniteTolerance is the most negative eigenvalue, per variable and on the
// scale of correlations, that is put down to round-off. A singular covariance
// matrix has such eigenvalues once it is computed, and must still count as convex.
const semidefiniteTolerance = 1e-13
