package eigen

// Relative to the Frobenius norm of the matrix.
const (
	// residualTol is the ‖Av − λv‖ of a pair that has converged: about the round-off of one product.
	residualTol = 1e-14
	// tieTol is by how much an eigenvalue left out may exceed one returned. It
	// is above residualTol, so that a repeated eigenvalue does not fail the proof.
	tieTol = 1e-13
	// deflationTol is the entry off the diagonal that counts as zero. It is
	// below unitRoundOff, so dropping one costs less than storing the matrix did.
	deflationTol = 1e-17
)

const (
	// unitRoundOff is the largest relative error of one operation.
	unitRoundOff = 0x1p-53
	// keptLength, about 1/√2, is the part of its length that a vector must keep in a
	// pass of Gram–Schmidt to count as orthogonal (Daniel, Gragg, Kaufman and Stewart).
	keptLength = 0.7
	// minLength is the shortest vector that is normalised: its squares are far from underflow.
	minLength = 1e-100
	// minRadius is the length of a pair below which its squares may have underflowed.
	minRadius = 1e-150
)
