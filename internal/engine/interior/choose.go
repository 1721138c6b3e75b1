package interior

import (
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// Fits reports whether p has the quadratic form and nothing to branch on.
func Fits(p *model.Problem) bool { return miqp.Form(p) == nil && !cell.Branches(p) }

// Beside returns a way to solve that is other, a method that pivots, unless the
// problem Fits. Then the one that suits its structure goes first, and the other takes up what that leaves unsettled.
func Beside(other func(*method.Run) (method.Stop, error)) func(*method.Run) (method.Stop, error) {
	return func(run *method.Run) (method.Stop, error) {
		p := run.Problem
		if !Fits(p) {
			return other(run)
		}
		if goesFirst(p) && (!run.Advisory || !hessian.IsZero(p.Objective)) { // the simplex method is the quicker to refute
			s := newSolve(run)
			if s == nil {
				return other(run)
			}
			if !s.pivotingIsCheaper() {
				if stop := s.settle(); stop != method.Numerical || !worthPivoting(run) {
					return stop, nil
				}
				return other(run)
			}
		}
		stop, err := other(run)
		if err != nil || run.Over() || stop == method.Budget || stop == method.Iterations {
			return stop, err
		}
		if second, err := Solve(run); err == nil && run.Settled() {
			return second, nil
		}
		return stop, nil
	}
}

// goesFirst reports whether p is large and sparse. Pivoting keeps small problems,
// for its exact vertices, and dense objectives, whose solutions tend to hold few variables.
func goesFirst(p *model.Problem) bool {
	q := p.Objective.(*model.Quadratic)
	if hessian.IsZero(p.Objective) {
		return len(p.Rows) >= manyRows && p.Dim >= manyRows
	}
	return miqp.Fits(p) != nil || len(p.Rows) >= max(p.Dim, manyVariables) || p.Dim >= manyVariables && !dense(q.Q) && !dense(q.F)
}

// pivotingIsCheaper reports whether the factor fills in so far that the other method should go first
// after all. Rows that never bind cost that one little. The simplex method is tried, for its pivots cannot be foretold.
func (s *solve) pivotingIsCheaper() bool {
	work := s.solver.FactorWork()
	if !hessian.IsZero(s.run.Problem.Objective) {
		return work >= dearFactor && miqp.Fits(s.run.Problem) == nil
	}
	if work < trialFactor {
		return false
	}
	simplex := lp.New(s.program.Problem)
	simplex.Stop, simplex.MaxWork = s.halted, trialShare*work
	status := simplex.Solve()
	s.run.Count(method.Counts{Work: simplex.Work})
	return status != lp.Stopped && status != lp.Failed
}

func dense(m mat.Matrix) bool {
	if m == nil {
		return false
	}
	rows, columns := m.Dims()
	symmetric, _ := m.(mat.Symmetric)
	if s := sparse.Of(symmetric); s != nil {
		return float64(s.Entries()) > denseShare*float64(rows)*float64(columns)
	}
	entries, stride := 0, 1+rows/sampledRows // a sample of the rows will do
	for i := 0; i < rows; i += stride {
		for j := range columns {
			if m.At(i, j) != 0 {
				entries += stride
			}
		}
	}
	return float64(entries) > denseShare*float64(rows)*float64(columns)
}

// worthPivoting reports whether the other method can take the problem, and may end in reasonable time or is the last hope of a point.
func worthPivoting(run *method.Run) bool {
	p := run.Problem
	if hessian.IsZero(p.Objective) {
		return true
	}
	return miqp.Fits(p) == nil && (p.Dim <= miqp.MaxDense || run.Record().X == nil)
}
