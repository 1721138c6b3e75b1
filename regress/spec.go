package regress

import "gonum.org/v1/gonum/mat"

// Data are observations without gaps. They are read and never changed.
type Data struct {
	// X has a row per observation and a column per predictor, without one for the intercept.
	X mat.Matrix
	// Y has the target of each row; for [Logistic], 0 or 1.
	Y []float64
	// Names has a distinct name per column. Nil means "1", "2", ….
	Names []string
}

// A Loss measures how badly a model fits.
type Loss string

// The losses.
const (
	LeastSquares Loss = "least-squares" // the deviance is the residual sum of squares
	Logistic     Loss = "logistic"      // the deviance is −2·log-likelihood
)

// A Spec says which models may be chosen.
type Spec struct {
	// K is the most columns in the model. Included columns count and the
	// intercept does not, so zero asks for the intercept alone.
	K int
	// Loss is empty for [LeastSquares].
	Loss Loss
	// Ridge adds ½·Ridge·Σ (sⱼβⱼ)² to the objective, where sⱼ is the standard
	// deviation of column j with divisor n, or its root mean square with
	// NoIntercept. So with least squares, n rows and uncorrelated columns it
	// shrinks each coefficient by the factor n/(n+Ridge).
	Ridge float64
	// Include names the columns that always take one of the K places.
	Include []string
	// Exclude names the columns that are never used.
	Exclude []string
	// Bounds limits every coefficient but the intercept.
	Bounds Bounds
	// ColumnBounds overrides Bounds for single columns, by name. A nil end keeps that of Bounds.
	ColumnBounds map[string]Bounds
	// NoIntercept fixes the intercept at zero.
	NoIntercept bool
	// Factors lists sets of columns, by name, that enter the model together and take
	// one of the K places. To include one column is to include its factor. Bounds do
	// not apply to them.
	//
	// Give a dummy for every level, and nothing depends on the order of the levels.
	// Without a ridge their coefficients then have a mean of zero over the rows,
	// except in the first factor of a model with NoIntercept.
	Factors [][]string
}

// Bounds limit a coefficient, in the caller's units, if its column is in the
// model. One that is left out is zero whatever its bounds. A nil end is no
// limit, so Bounds{Min: new(0.0)} asks for non-negative coefficients.
type Bounds struct{ Min, Max *float64 }
