package regress

// The tolerances of a proof and of a choice among sizes.
const (
	// defaultGap is tight because the runner-up is often within 1e-4 of the best subset.
	defaultGap = 1e-9
	// roundOffGap is the most of the null deviance that round-off may leave open
	// in an optimal fit. Beyond it the best subset cannot be told from the next.
	roundOffGap = 1e-7
	// compressionGap is the most of the null deviance that a bound may pay for compressing the data.
	compressionGap = roundOffGap / 4
	// leastRidge is the least ridge, per row of data, that limits the coefficients enough for a bound to pay for rounding.
	leastRidge = 1e-10
	// exactFitTol is the part of the null deviance that is put down to round-off:
	// residuals of 1e-12, squared.
	exactFitTol = 1e-24
	// tieTol is the relative difference between two sizes' scores that is put down to round-off.
	tieTol = 1e-10
	// noiseErrors is the number of standard errors within which a gain over the null model is put
	// down to chance. One is too few, since the size was chosen for its gain in the same folds.
	noiseErrors = 2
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
	// duplicateTol is the most by which two standardised columns differ in any row and count as the same.
	duplicateTol = 1e-10
	// unitsTol limits that difference as a part of the entries as given: it is the
	// round-off of a change of units that is written with 15 digits.
	unitsTol = 0x1p-46
	// columnAccuracy bounds the error of a standardised column, as a part of its length:
	// two subtractions and a scaling, and the three roundings that scale its bounds.
	columnAccuracy = 0x1p-50
	// dependenceTol is the part of a column, outside the span of others, that is put down to round-off.
	dependenceTol = 1e-11
	// relationTol is the part of a column's square, outside the span of others, below which an exact relation is sought.
	relationTol = 1e-10
	// relationGrain divides the multiples in any relation that is found.
	relationGrain = 0x1p-10
	// shiftMargins is the multiple of a proof's own margin by which a singular Gram matrix is made definite.
	shiftMargins = 16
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
	// boundTol is the part of its value by which the bound on a finished fit may fall short. It is well inside defaultGap.
	boundTol = 1e-10
	// separatedLoss is the loss of a row below which it may be left out of a bound.
	separatedLoss = 1e-11
)

// hugeCoefficient is the standardised coefficient that magnifies the rounding of the columns beyond the round-off of a bound.
const hugeCoefficient = 1e4
