package regress

// The tolerances of a proof and of a choice among sizes.
const (
	// defaultGap is tight because the runner-up is often within 1e-4 of the best subset.
	defaultGap = 1e-9
	// roundOffGap is the most of the null deviance that round-off may leave open
	// in an optimal fit. Beyond it the best subset cannot be told from the next.
	roundOffGap = 1e-7
	// exactFitTol is the part of the null deviance that is put down to round-off:
	// residuals of 1e-12, squared.
	exactFitTol = 1e-24
	// tieTol is the relative difference between two sizes' scores that is put down to round-off.
	tieTol = 1e-10
)

// The tolerances of the data and of least squares.
const (
	// constantTol is the spread, relative to its mean, below which a column varies only in its last bits.
	constantTol = 0x1p-50
	// minColumnSize is the largest entry below which a column is too near underflow to be scaled.
	minColumnSize = 0x1p-1000
	// Between these spreads of the target, sums of its squares neither overflow nor vanish.
	minTargetScale, maxTargetScale = 1e-140, 1e140
	// maxCoefficient is the largest, in standard units, that bounds may demand: it leaves the target four digits.
	maxCoefficient = 1e12
	// duplicateTol is the most by which two standardised columns differ in any row
	// and count as the same. It allows for the round-off of a change of units.
	duplicateTol = 1e-10
	// dependenceTol is the part of a column, outside the span of others, that is put down to round-off.
	dependenceTol = 1e-11
	// zeroCoefficient is the coefficient, in standard units, that is put down to round-off.
	zeroCoefficient = 1e-14
)

// The tolerances of Newton's method for the logistic loss.
const (
	// armijoShare is the part of its predicted gain that a step must make. It is the customary value.
	armijoShare = 1e-4
	// newtonTol is the gain, relative to the value, that round-off in the value would hide.
	newtonTol = 1e-13
	// perfectLoss is the loss per row below which a fit is perfect. Separable classes never reach zero.
	perfectLoss = 1e-12
	// damping, per row of data, keeps the Hessian of collinear columns definite.
	damping = 1e-14
	// zeroDerivative is the derivative, per row of data, that is put down to round-off.
	zeroDerivative = 1e-13
)
