package model

// A Stepper is an Objective that can take the x-step of penalty decomposition
// itself, usually in closed form. Methods "pd" and "pdlm" call it when their
// parameter "step" is "exact" or "exact-constrained", from several goroutines
// at once. The problem must state its rules on x as Constraints, not as Rows.
type Stepper interface {
	Objective
	// Step stores in x, which holds the last iterate, a minimiser of s.
	Step(x []float64, s *Subproblem) error
}

// A Subproblem is to minimise, over x and for a problem's Constraints Gᵢ(x) ∈ Cᵢ,
//
//	Objective(x) + Tau/2·‖x − Center‖² + Tau/2·Σ dist²(Gᵢ(x) + Shifts[i], Cᵢ).
//
// Its slices must be neither changed nor kept.
type Subproblem struct {
	Tau    float64
	Center []float64
	// Shifts holds each constraint's multipliers divided by Tau, or zeros if
	// the method keeps none.
	Shifts [][]float64
	// Constrained, set by step=exact-constrained, drops the sum: x must meet
	// the Constraints instead. Shifts is then nil.
	Constrained bool
}
