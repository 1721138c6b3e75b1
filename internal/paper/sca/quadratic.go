package sca

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
	"github.com/ellzero/ellzero/model"
)

const (
	// maxAdopted is the largest KKT matrix that is inverted for a warm start,
	// which cannot be interrupted.
	maxAdopted = 400
	// rowMemory bounds the bytes of the Hessian's rows, and so of the KKT matrix.
	rowMemory = 256 << 20
)

// suitsQuadratic reports whether p is quadratic, and its rows are not so many
// and sparse that the general solver, which keeps them sparse, is the cheaper.
func suitsQuadratic(p *model.Problem) bool {
	const fewRows = 1000
	return miqp.Fits(p) == nil && (len(p.Rows) <= fewRows || !polish.KeepSparse(p.Rows, p.Dim))
}

// quadratic is the convex solver for a quadratic objective and linear rows.
type quadratic struct {
	run    *method.Run
	stages *stages
	p      *miqp.Problem
	scale  []float64 // original variable per scaled one
	rows   *hessianRows
	last   *qp.Solver // of the last subproblem, if that was solved
}

func newQuadratic(run *method.Run, stages *stages) (*quadratic, error) {
	p := miqp.Compile(run.Problem, run.Team())
	if !p.Convex() {
		return nil, fmt.Errorf("this method needs a convex objective, and this one is %w: use auto", method.ErrNonconvex)
	}
	return &quadratic{run: run, stages: stages, p: p, scale: p.Original(slices.Repeat([]float64{1}, p.Dim())), rows: &hessianRows{h: p.H}}, nil
}

func (q *quadratic) polish(x []float64) []float64 {
	x, work, ok := q.p.PolishWithin(x, max(q.run.Budget(), method.LeastEndGame), q.run.Cancelled)
	q.stages.Spend(work)
	if ok {
		return x
	}
	return nil
}

func (q *quadratic) minimise(sub subproblem) (solution, bool) {
	problem, rowScale := q.withRow(sub.row)
	warm := q.last
	if sub.row == nil || warm != nil && warm.Size() > maxAdopted {
		warm = nil
	}
	solver, ok := q.solve(problem, sub, warm)
	if !ok && warm != nil && !q.stop() {
		solver, ok = q.solve(problem, sub, nil)
	}
	q.last = nil
	if ok {
		q.last = solver
	}
	if q.rows.full() {
		q.run.Warnf("a convex subproblem had too many nonzeros to finish: use auto or search on a problem this large")
		q.rows.known = nil
	}
	return q.solution(solver, rowScale), ok
}

func (q *quadratic) stop() bool { return q.stages.Halted() || q.rows.full() }

func (q *quadratic) solve(problem *qp.Problem, sub subproblem, warm *qp.Solver) (*qp.Solver, bool) {
	solver := qp.New(problem)
	var charged int64
	charge := func() {
		q.stages.Spend(solver.Work - charged)
		charged = solver.Work
	}
	defer charge()
	solver.Stop = func() bool {
		charge()
		return q.stop()
	}
	if warm != nil {
		solver.Adopt(warm)
	}
	for j, in := range sub.bounds {
		solver.SetBounds(j, in.Lo/q.scale[j], in.Hi/q.scale[j])
	}
	status := solver.Solve()
	q.run.Count(method.Counts{Iterations: solver.Pivots})
	return solver, status == qp.Optimal
}

// withRow returns the QP whose last row is the count row times the given scale.
// Without a count row that row is open, so that every QP has the same shape.
func (q *quadratic) withRow(row *countRow) (*qp.Problem, float64) {
	n, m := q.p.Dim(), q.p.A.Rows
	problem := q.p.Continuous(q.rows)
	problem.A = kernel.NewMatrix(m+1, n)
	for r := range m {
		q.run.Team().Poll(m, n)
		copy(problem.A.Row(r), q.p.A.Row(r))
	}
	problem.Lo = append(slices.Clone(q.p.Lo), math.Inf(-1))
	problem.Hi = append(slices.Clone(q.p.Hi), math.Inf(1))
	if row == nil {
		return problem, 0
	}
	kink := qp.Kink{Row: m, Weight: make([]float64, n), Center: make([]float64, n)}
	largest := 0.0
	for j, s := range q.scale {
		largest = max(largest, row.abs[j]*s)
	}
	rowScale := 1 / cmp.Or(largest, 1)
	for j, s := range q.scale {
		kink.Weight[j] = row.abs[j] * s * rowScale
		problem.A.Set(m, j, row.linear[j]*s*rowScale)
	}
	problem.Hi[m] = row.most * rowScale
	problem.Kinks = append(slices.Clone(q.p.Kinks), kink)
	return problem, rowScale
}

// solution returns the solver's point and multipliers in the problem's own units.
func (q *quadratic) solution(solver *qp.Solver, rowScale float64) solution {
	x, y, m := slices.Clone(solver.X()), solver.Y(), q.p.A.Rows
	q.p.Tidy(x)
	gradient := slices.Clone(solver.Smooth())
	for r := range m {
		kernel.Axpy(y[r], q.p.A.Row(r), gradient)
	}
	all := make([]slopes, len(x))
	for j, g := range gradient {
		unit := q.p.Unit / q.scale[j]
		all[j] = slopes{unit * g, unit * g}
		for i := range q.p.Kinks {
			k := &q.p.Kinks[i]
			all[j].addAbs(unit*miqp.KinkWeight(k, j, y), x[j]-k.Center[j])
		}
	}
	return solution{x: q.p.Original(x), slopes: all, price: max(y[m], 0) * rowScale * q.p.Unit}
}

// hessianRows forms the rows of the Hessian as they are asked for, and keeps them.
type hessianRows struct {
	h     *hessian.Operator
	known map[int][]float64
}

// Row implements qp.Hessian.
func (r *hessianRows) Row(j int) []float64 {
	if r.known == nil {
		r.known = map[int][]float64{}
	}
	row, ok := r.known[j]
	if !ok {
		row = r.h.Rows([]int{j}).Row(0)
		r.known[j] = row
	}
	return row
}

func (r *hessianRows) full() bool { return 8*len(r.known)*r.h.Dim() > rowMemory }
