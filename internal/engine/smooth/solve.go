package smooth

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Problem is
//
//	minimise   Objective(x) + Penalty(x)
//	subject to Rows, Constraints, Lo ≤ x ≤ Hi, x ∈ Set.
//
// Only Objective is required. Bounds with an ℓ1 penalty are the fast case.
type Problem struct {
	Objective   model.Objective
	Penalty     sets.Proximal
	Rows        []model.Row
	Constraints []model.Constraint
	Lo, Hi      []float64 // both nil, or both one per variable
	Set         sets.Set  // need not be convex
}

// Multipliers make f + Σ Rows[i]·row i + Σ Constraints[i]ᵀG_i stationary, so
// one is positive at an upper bound and negative at a lower.
type Multipliers struct {
	Rows        []float64
	Constraints [][]float64
}

// A Solution describes the point that Solve has left in x. Its Stationarity is
// a fraction of the size of the gradient.
type Solution struct {
	Result
	Multipliers
	// Feasible reports whether x meets the rules as model.Problem.Verify judges them.
	Feasible bool
}

const (
	maxOuter = 60
	// A point that has grown or shrunk by this factor is measured anew, up to maxRescales times.
	growth      = 30
	maxRescales = 3
	// outgrown is the status of a solve that must be measured anew.
	outgrown Status = -1
)

// Solve moves x to a nearby local minimum of p by the method of multipliers
// (Hestenes, "Multiplier and gradient methods"), and then, if it still misses the
// constraints, to a nearby point that does not. Use it once the discrete choices
// are made. A step costs a gradient of the objective and of the constraints.
//
// It finds its own scales. o.RelTol is a fraction of the size of the gradient,
// and 0 means defaultRelTol; o.Tol is not used. o.MaxIter limits all steps
// together, and 0 means 10,000. warm, which may be nil, holds the multipliers of a like problem.
func Solve(p *Problem, x []float64, warm *Multipliers, o Options) Solution {
	o.RelTol, o.MaxIter = cmp.Or(o.RelTol, defaultRelTol), cmp.Or(o.MaxIter, 10*defaultMaxIter)
	s := &solver{Problem: p, options: o, l1: AsL1(p.Penalty), rescales: maxRescales}
	s.clamp(x)
	for s.Status = outgrown; s.Status == outgrown; s.rescales, warm = s.rescales-1, nil {
		if s.Err = s.setUp(x, warm); s.Err != nil {
			s.Status, s.Stationarity = Failed, math.Inf(1)
			return Solution{Result: s.Result}
		}
		s.Status = Stopped
		if !o.stopped() {
			s.Status = s.iterate()
		}
		copy(x, s.original(s.z))
	}
	if s.Status <= Limit && !s.feasible(x) {
		s.restore(x)
	}
	solution := Solution{Multipliers: s.multipliers(), Feasible: s.feasible(x)}
	if s.Err == nil {
		s.Evaluations++
		s.Value, s.Err = Evaluate(p.Objective, x, nil)
		if p.Penalty != nil {
			s.Value += p.Penalty.Value(x)
		}
	}
	if s.Err != nil {
		s.Status = Failed
	}
	solution.Result = s.Result
	return solution
}

// AsL1 returns g if it is an ℓ1 distance, and otherwise nil.
func AsL1(g sets.Proximal) *sets.L1 {
	switch g := g.(type) {
	case sets.L1:
		return &g
	case *sets.L1:
		return g
	}
	return nil
}
