package polish

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

const (
	// smallDense is the most entries, 16 MiB, that sparse rows may take in dense form.
	smallDense = 1 << 21
	// Rows are sparse if fewer than one in sparseShare of their entries are given.
	sparseShare = 8
)

// KeepSparse reports whether rows in dim variables are too many and too sparse
// to be held as a dense matrix, with a square one of their own number beside it.
func KeepSparse(rows []model.Row, dim int) bool {
	entries := 0
	for i := range rows {
		entries += len(rows[i].Coef)
	}
	return len(rows)*(dim+len(rows)) > smallDense && sparseShare*entries < len(rows)*dim
}

// solveProgram polishes a restricted problem within bounds if it is a linear
// program, or a QP whose rows have become few enough to be dense, and reports
// whether it is. Rows that have lost all their variables are left to the verifier.
func (p *Polisher) solveProgram(sub *model.Problem, start, lo, hi []float64, stop func() bool) (x []float64, work int64, ok bool) {
	if miqp.Form(p.Flat) != nil {
		return nil, 0, false
	}
	program := &model.Problem{Dim: sub.Dim, Objective: sub.Objective, Penalty: sub.Penalty}
	program.Rows = slices.DeleteFunc(slices.Clone(sub.Rows), func(row model.Row) bool { return len(row.Coef) == 0 && row.Abs == nil })
	kinked := program.Penalty != nil || slices.ContainsFunc(program.Rows, func(row model.Row) bool { return row.Abs != nil })
	if hessian.IsZero(program.Objective) && !kinked {
		x, work = p.simplex(program, lo, hi, stop)
		return x, work, true
	}
	for j := range lo {
		program.Domains = append(program.Domains, sets.Domain{{Lo: lo[j], Hi: hi[j]}})
	}
	if miqp.Fits(program) != nil || KeepSparse(program.Rows, program.Dim) {
		return nil, 0, false
	}
	x, work, _ = miqp.Compile(program, p.team).PolishWithin(start, p.maxProgramWork(), stop)
	return x, work, true
}

// simplex returns the point at which the simplex method ends, and its work.
func (p *Polisher) simplex(program *model.Problem, lo, hi []float64, stop func() bool) ([]float64, int64) {
	problem := lp.Problem{Cost: make([]float64, program.Dim), Lower: lo, Upper: hi}
	copy(problem.Cost, program.Objective.(*model.Quadratic).Linear)
	for _, row := range program.Rows {
		stated := lp.Row{Index: row.Index, Value: row.Coef, Lo: row.Lo, Hi: row.Hi}
		problem.Rows = append(problem.Rows, stated.Nonzeros())
	}
	solver := lp.New(problem)
	solver.Stop = stop
	if most := p.maxProgramWork(); most < math.MaxInt64 {
		solver.MaxWork = int64(most)
	}
	solver.Solve() // the verifier judges the point, whatever the status
	x := slices.Clone(solver.X())
	for j, v := range x {
		x[j] = min(max(v, lo[j]), hi[j])
	}
	return x, solver.Work
}
