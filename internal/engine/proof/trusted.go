package proof

// Trusted stands in for the checks that a caller does not make yet.
func Trusted(v float64) Bound { return Bound{v, true} }
