package table

// symmetryTolerance admits entries that differ in the sixth digit, as a matrix
// computed in single precision or printed short may have.
const symmetryTolerance = 1e-6
