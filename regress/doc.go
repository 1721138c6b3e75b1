// Package regress finds the best K predictors of a linear or logistic
// regression, with a proof where one is within reach.
//
// Put the observations in [Data], the rules in a [Spec], and call [Select]. It
// minimises
//
//	½·deviance + ½·Ridge·Σ (sⱼβⱼ)²
//
// over an intercept and at most K nonzero coefficients β, where sⱼ is the
// standard deviation of column j. For least squares the deviance is the
// residual sum of squares. [TracePath] solves several sizes and compares them
// by BIC or by cross-validation, with each other and with the intercept alone.
//
// The dummies of a factor can enter together and count as one: see [Spec].Factors.
//
// Columns are standardised inside, so their units do not affect the choice.
// Everything is reported in the caller's units. There may be more columns than
// rows; memory is a copy or two of the data.
//
// A setting that makes no sense is reported as an [ellzero.SettingError].
package regress
