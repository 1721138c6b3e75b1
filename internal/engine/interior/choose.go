package interior

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Fits reports whether p has the quadratic form and nothing to branch on.
func Fits(p *model.Problem) bool {
	gaps := slices.ContainsFunc(p.Domains, func(d sets.Domain) bool { return len(d) > 1 })
	return miqp.Form(p) == nil && !gaps && len(p.Limits) == 0 && kernel.MaxAbs(p.Costs) == 0 && !slices.Contains(p.Integer, true)
}

// Beside returns a way to solve that is other, a method that pivots, unless the
// problem Fits. Then the one that suits its structure goes first, and the other takes up what that leaves unsettled.
func Beside(other func(*method.Run) (method.Stop, error)) func(*method.Run) (method.Stop, error) {
	return func(run *method.Run) (method.Stop, error) {
		p := run.Problem
		if !Fits(p) {
			return other(run)
		}
		if goesFirst(p) && (!run.Advisory || !isLinear(p)) { // the simplex method is the quicker to refute
			stop, err := Solve(run)
			if err == nil && (stop != method.Numerical || !worthPivoting(run)) {
				return stop, nil
			}
			return other(run)
		}
		stop, err := other(run)
		if err != nil || run.Settled() || run.Cancelled() || stop == method.Budget || stop == method.Iterations {
			return stop, err
		}
		if second, err := Solve(run); err == nil && run.Settled() {
			return second, nil
		}
		return stop, nil
	}
}

func isLinear(p *model.Problem) bool {
	q := p.Objective.(*model.Quadratic)

	return q.Q == nil && q.F == nil && kernel.MaxAbs(q.Diagonal) == 0
}

// goesFirst reports whether p is large and sparse. Pivoting keeps small problems,
// for its exact vertices, and dense objectives, whose solutions tend to hold few variables.
func goesFirst(p *model.Problem) bool {
	q := p.Objective.(*model.Quadratic)
	if isLinear(p) {
		return len(p.Rows) >= manyRows && p.Dim >= manyRows
	}
	return miqp.Fits(p) != nil || len(p.Rows) >= max(p.Dim, manyVariables) || p.Dim >= manyVariables && !dense(q.Q) && !dense(q.F)
}

func dense(m mat.Matrix) bool {
	if m == nil {
		return false
	}
	rows, columns := m.Dims()
	entries := 0
	switch m := m.(type) {
	case mat.NonZeroDoer:
		m.DoNonZero(func(_, _ int, _ float64) { entries++ })
	default:
		// A sample of the rows will do.
		stride := 1 + rows/sampledRows
		for i := 0; i < rows; i += stride {
			for j := range columns {
				if m.At(i, j) != 0 {
					entries += stride
				}
			}
		}
	}
	return float64(entries) > denseShare*float64(rows)*float64(columns)
}

// worthPivoting reports whether the other method can take the problem, and may end in reasonable time or is the last hope of a point.
func worthPivoting(run *method.Run) bool {
	p := run.Problem
	if isLinear(p) {
		return true
	}
	return miqp.Fits(p) == nil && (p.Dim <= miqp.MaxDense || run.Record().X == nil)
}
