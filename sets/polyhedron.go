package sets

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// Polyhedron is the set Lo ≤ Ax ≤ Hi within Bounds. A projection is a quadratic
// program, solved to about 1e-11·‖x‖, which a warm Polyhedron starts from the
// last active set.
type Polyhedron struct {
	A      mat.Matrix
	Lo, Hi []float64 // one per row of A, possibly infinite; nil leaves that side open
	Bounds Box       // on x itself
}

// Project implements Set. If the polyhedron is empty, dst is filled with NaN.
func (p Polyhedron) Project(dst, x []float64) { p.Warm().Project(dst, x) }

// Warm implements Warmer. Rows are scaled to unit length, as the solver expects.
func (p Polyhedron) Warm() Set {
	m, n := p.A.Dims()
	problem := &qp.Problem{
		H: newIdentity(n), Linear: make([]float64, n),
		A: kernel.NewMatrix(m, n), Lo: make([]float64, m), Hi: make([]float64, m),
	}
	sides := p.sides()
	for i := range m {
		row := mat.Row(problem.A.Row(i), i, p.A)
		problem.Lo[i], problem.Hi[i] = sides.ends(i)
		if norm := floats.Norm(row, 2); norm > 0 {
			kernel.Scale(1/norm, row)
			problem.Lo[i] /= norm
			problem.Hi[i] /= norm
		}
	}
	solver := qp.New(problem)
	for j := range n {
		lo, hi := p.Bounds.ends(j)
		solver.SetBounds(j, lo, hi)
	}
	return &polyhedronProjector{problem: problem, solver: solver}
}

// Check implements Checker. It solves one projection to see that the set holds a point.
func (p Polyhedron) Check(dim int) (err error) {
	defer memory.Recover(&err)
	if check.IsNil(p.A) {
		return errors.New("the Polyhedron has no matrix A: give one, or use a Box")
	}
	m, n := p.A.Dims()
	if n != dim {
		return fmt.Errorf("the matrix A has %d columns: give %d", n, dim)
	}
	if err := check.First(check.Matrix("A", p.A), p.sides().Check(m)); err != nil {
		return err
	}
	if err := p.Bounds.Check(dim); err != nil {
		return fmt.Errorf("in Bounds: %w", err)
	}
	switch p.Warm().(*polyhedronProjector).solve(make([]float64, dim)) {
	case qp.Optimal:
		return nil
	case qp.Infeasible:
		return errors.New("the Polyhedron is empty: loosen Lo, Hi or Bounds")
	}
	return errors.New("no point of the Polyhedron can be computed: remove rows that are nearly parallel, or rescale the variables")
}

func (p Polyhedron) sides() Box { return Box{Lo: p.Lo, Hi: p.Hi} }

// distanceBound returns the greatest distance from x to one row's slab or to the bounds.
func (p Polyhedron) distanceBound(x []float64) float64 {
	row := make([]float64, len(x))
	p.Bounds.Project(row, x)
	bound, sides := floats.Distance(row, x, 2), p.sides()
	m, _ := p.A.Dims()
	for i := range m {
		value := kernel.Dot(mat.Row(row, i, p.A), x)
		if excess := math.Abs(value - sides.clamp(i, value)); excess > 0 {
			bound = max(bound, excess/floats.Norm(row, 2))
		}
	}
	return bound
}

type polyhedronProjector struct {
	problem *qp.Problem
	solver  *qp.Solver
	solved  bool  // the solver holds the last answer
	began   int64 // the solver's work before this projection
}

// Employ lets the team abandon a long projection.
func (p *polyhedronProjector) Employ(team kernel.Team) {
	p.solver.Stop = func() bool {
		team.PollAfter(p.solver.Work - p.began)
		return false
	}
}

func (p *polyhedronProjector) Project(dst, x []float64) {
	if undefined(dst, x) {
		return
	}
	if p.solve(x) != qp.Optimal {
		fillNaN(dst)
		return
	}
	copy(dst, p.solver.X())
}

// solve minimises ½‖v‖² − xᵀv from the last active set or, failing that, from x.
func (p *polyhedronProjector) solve(x []float64) qp.Status {
	floats.ScaleTo(p.problem.Linear, -1, x)
	warm := p.solved
	p.solved, p.began = false, p.solver.Work
	if warm && p.resume() == qp.Optimal {
		return qp.Optimal
	}
	p.solver.Clear()
	for j, v := range x {
		p.solver.Suggest(j, v)
	}
	return p.resume()
}

// resume runs the solver, whose tolerances mean nothing once its scale has overflowed.
func (p *polyhedronProjector) resume() qp.Status {
	status := p.solver.Solve()
	if _, scale := p.solver.Scales(); !check.IsFinite(scale) {
		status = qp.Stopped
	}
	p.solved = status == qp.Optimal
	return status
}

// An identity matrix of order n is one 1 amid 2n zeros: each row is a window on it.
type identity []float64

func newIdentity(n int) identity {
	e := make(identity, 2*n+1)
	e[n] = 1
	return e
}

func (e identity) Row(j int) []float64 { return e[len(e)/2-j:][:len(e)/2] }
