package regress

import "github.com/ellzero/ellzero"

// A Fit is the best model found of one size. Its X has a coefficient per column
// of the data. Its Objective, Bound and Trace are in the terms of the package
// comment. There is always a model, so the status is Optimal or Feasible.
type Fit struct {
	ellzero.Result
	Model

	// K is the size allowed. The model has fewer terms if more would not help.
	K int
	// Rows is the number of observations.
	Rows int
	// Deviance is the residual sum of squares, or for [Logistic]
	// −2·log-likelihood. NullDeviance is that of the model without columns, so
	// R² is 1 − Deviance/NullDeviance.
	Deviance, NullDeviance float64
	// BIC is n·log(RSS/n) + d·log n, or for [Logistic] Deviance + d·log n, where
	// d counts the terms and the intercept, less a level of each factor that has one
	// to spare. It is finite even for an exact fit, whose RSS is taken to be round-off.
	BIC float64
	// extendedBIC adds twice the logarithm of the number of subsets of this model's
	// size, to pay for the search among them: Chen and Chen, "Extended Bayesian
	// information criteria for model selection with large model spaces", with γ = 1.
	extendedBIC float64
	// Separated says that the model's columns separate the two classes of a
	// logistic fit, wholly or but for ties. The likelihood then has no maximum,
	// so the status is Feasible and the size of the coefficients is arbitrary. A
	// warning says so too. A ridge or bounds that give it a maximum leave this false.
	Separated bool
}
