// Package composite puts a problem in the form that penalty methods take: a
// smooth objective f, a part g with a proximal map, a hard part h of the limit,
// the domains and the costs, and the rest as G(x) ∈ C. It also measures the
// sizes in which such methods state their defaults.
package composite

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Supported is what has a place in the composite form.
const Supported = method.AnyObjective | method.Penalty | method.Costs | method.Constraints | method.AbsRows | method.NoLimit

// A Problem is a model.Problem sorted into those terms. All starts read the same one.
type Problem struct {
	team kernel.Team // abandons the set-up of a cancelled run

	Canonical *model.Problem // in canonical form
	Unit      float64        // the original objective per unit of this one
	Objective model.Objective
	Hessian   *hessian.Operator  // nil unless f is quadratic
	Rows      *Polyhedron        // g is their indicator, or else the problem's Penalty
	Soft      []model.Constraint // G(x) ∈ C
	Slopes    []float64          // the typical size of the Jacobian of each G
	Work      int64              // of the gradients of f and every G
	Hard      sets.Sparse        // h
	counted   []bool             // whether the limit counts a variable
	Free      []int              // the variables that h ignores: there y is x
}

// New puts in g the equalities and up to inequalities other linear rows.
// A Penalty takes their place, for the sum of the two has no simple prox.
// It returns nil once stop, which must then stay true, tells it to give up.
//
// The other rows get unit length, so that one ρ suits them and x = y alike.
func New(p *model.Problem, inequalities int, stop func() bool) *Problem {
	return newProblem(p, inequalities, kernel.Norm, stop)
}

// newProblem is New with each row that is not in g divided by its rowSize.
func newProblem(p *model.Problem, inequalities int, rowSize func([]float64) float64, stop func() bool) *Problem {
	p, unit := canonical(p, stop)
	if stop() {
		return nil
	}
	s := &Problem{Canonical: p, Unit: unit, Objective: p.Objective, Soft: slices.Clone(p.Constraints), Work: method.GradientWork(p)}
	s.team = kernel.Team{Threads: 1, Stop: stop}
	if q, ok := p.Objective.(*model.Quadratic); ok {
		s.Hessian = hessian.New(q, p.Dim, s.team)
		linear, constant := s.Hessian.Linear(q)
		s.Objective = &quadratic{s.Hessian, linear, constant}
	}
	var easy []model.Row
	for _, row := range p.Rows {
		switch {
		case math.IsInf(row.Lo, -1) && math.IsInf(row.Hi, 1):
		case row.Abs != nil:
			s.Soft = append(s.Soft, absConstraint(row, p.Dim))
		case p.Penalty == nil && row.Lo == row.Hi:
			easy = append(easy, row)
		case p.Penalty == nil && inequalities > 0:
			easy = append(easy, row)
			inequalities--
		default:
			s.Soft = append(s.Soft, rowConstraint(row, rowSize))
		}
	}
	s.Rows = newPolyhedron(easy, p.Dim, stop)
	if s.CanFactor() {
		s.Rows.setImages(s.Hessian.Factor(), stop)
	}
	if stop() {
		return nil
	}
	s.setHard()
	return s
}

func (s *Problem) setHard() {
	p := s.Canonical
	s.Hard = sets.Sparse{K: p.Dim, Domains: p.Domains, Costs: p.Costs}
	s.counted = make([]bool, p.Dim)
	for _, limit := range p.Limits {
		s.Hard.K, s.Hard.Index = min(limit.Max, p.Dim), limit.Index
		for j := range s.counted {
			s.counted[j] = limit.Index == nil
		}
		for _, j := range limit.Index {
			s.counted[j] = true
		}
	}
	for j, counted := range s.counted {
		if !counted && len(p.Domain(j)) == 0 && (p.Costs == nil || p.Costs[j] == 0) {
			s.Free = append(s.Free, j)
		}
	}
}

// CanFactor reports whether the Hessian is F Fᵀ plus a diagonal and g, with
// dense rows, is the only other term in x.
func (s *Problem) CanFactor() bool {
	return s.Hessian != nil && !s.Hessian.HasDense() && len(s.Soft) == 0 && s.Canonical.Penalty == nil && s.Rows.sparse.rows == nil
}

// Penalty returns g(x) at a point that meets the rows in g.
func (s *Problem) Penalty(x []float64) float64 {
	if s.Canonical.Penalty == nil {
		return 0
	}
	return s.Canonical.Penalty.Value(x)
}

// Cost returns h(y) at a point of the hard set.
func (s *Problem) Cost(y []float64) float64 {
	sum := 0.0
	for j, c := range s.Hard.Costs {
		if y[j] != 0 {
			sum += c
		}
	}
	return sum
}

// quadratic is a model.Quadratic on the vector kernels. It needs a grad.
type quadratic struct {
	hessian  *hessian.Operator
	linear   []float64
	constant float64
}

func (q *quadratic) Eval(x, grad []float64) (float64, error) {
	q.hessian.MulVec(grad, x)
	value := kernel.Dot(x, grad)/2 + kernel.Dot(x, q.linear) + q.constant
	kernel.Axpy(1, q.linear, grad)
	return value, nil
}

// Linear returns the linear term of a quadratic objective.
func (s *Problem) Linear() []float64 { return s.Objective.(*quadratic).linear }

// dense returns the coefficients of a row, one per variable.
func dense(row model.Row, dim int) []float64 {
	a := make([]float64, dim)
	addRow(a, 1, &row)
	return a
}
