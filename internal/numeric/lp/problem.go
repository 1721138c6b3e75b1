// Package lp solves linear programs
//
//	minimize cᵀx  subject to  Lo ≤ A x ≤ Hi,  Lower ≤ x ≤ Upper
//
// by the simplex method with bounded variables. A Solver keeps its basis from
// one solve to the next, so that a change of bounds costs a few dual pivots and
// a change of costs a few primal ones.
//
// Use it for a linear objective, above all for many solves that differ little;
// package qp takes a quadratic one. A pivot costs a few solves with the LU factors
// of the basis and at most a pass over A. The techniques are surveyed in
// Maros, "Computational Techniques of the Simplex Method".
//
// A status holds within tolerances and is no claim. Package proof makes claims
// from the multipliers, the Farkas vector or the ray that a solve leaves.
package lp

// Problem is a linear program. Costs and entries are finite, bounds may be
// infinite, and nothing is NaN.
type Problem struct {
	// Cost, Lower and Upper have one entry for each variable.
	Cost, Lower, Upper []float64
	Rows               []Row
}

// Row is the constraint Lo ≤ Σ Value[k]·x[Index[k]] ≤ Hi. No index occurs
// twice. A nil Index stands for 0, 1, …, len(Value)-1.
type Row struct {
	Index  []int
	Value  []float64
	Lo, Hi float64
}

// Status says how a solve ended.
type Status int

const (
	// Stopped means that Stop or MaxWork ended the solve. Another goes on from there.
	Stopped Status = iota
	// Optimal means that X is feasible and the reduced costs have the right signs.
	Optimal
	// Infeasible means that the sum of the rows, weighted by Y, cannot be met within the bounds.
	Infeasible
	// Unbounded means that X is feasible and the cost falls without end along Ray.
	Unbounded
	// CutOff means that Estimate has reached Cutoff.
	CutOff
	// Failed means that round-off kept the solver from reaching any of the above.
	Failed
)

func (s Status) String() string {
	return [...]string{"stopped", "optimal", "infeasible", "unbounded", "cut off", "failed"}[s]
}
