package proof

// Multipliers price all that ties the variables of a problem together. None is trusted.
type Multipliers struct {
	X            []float64 // where the tangents of the quadratics are taken
	Rows, Limits []float64 // positive where the upper side binds
	Caps         []float64 // none negative
	// Tails has the weights of the scenarios, which sum to 1: first those of the
	// objective's CVaR, and then those of each cap. They are nil where there is none.
	Tails [][]float64
}
