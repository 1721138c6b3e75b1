package grouped

// gainTol is the part of an estimate by which another order of the same Cholesky steps may change it.
const gainTol = 1e-11
