package composite

import (
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Parts is the composite form with no g, for methods that penalise every row.
type Parts struct {
	Objective model.Objective    // needs a grad
	Unit      float64            // the original objective per unit of this one
	Soft      []model.Constraint // the problem's Constraints, and then its rows
	Slopes    []float64          // the typical size of the Jacobian of each
	Hard      sets.Sparse        // the limit, the domains and the costs
	Work      int64              // of the gradients of f and every G

	Length, Curvature float64 // the problem's own sizes of x and of a penalty
}

// NewParts sorts a problem without a Penalty. It returns nil if the run is cancelled.
// Each row is divided by the rowSize of its coefficients.
func NewParts(run *method.Run, rowSize func(coef []float64) float64) *Parts {
	s := newProblem(run.Problem, 0, rowSize, run.Cancelled)
	if s == nil {
		return nil
	}
	u := s.Measure(run)
	s.MeasureSlopes(run, u.Length)
	p := &Parts{s.Objective, s.Unit, s.Soft, s.Slopes, s.Hard, s.Work, u.Length, u.Curvature}
	for _, row := range s.Canonical.Rows {
		if row.Abs == nil && row.Lo == row.Hi {
			p.Soft, p.Slopes = append(p.Soft, rowConstraint(row, rowSize)), append(p.Slopes, 1)
		}
	}
	return p
}
