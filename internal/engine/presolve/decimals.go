package presolve

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/decimal"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// AsWritten returns m with a second attempt, for when round-off stops its proof.
// A matrix that is singular in decimals is seldom so in binary, where it may be
// indefinite or have a minimum near 1e17. Powers of ten make the data whole
// numbers, which binary holds exactly, and m solves that problem instead.
//
// Likewise 0.1x = 0.3 has no whole solution in binary, so no ray has a start there,
// and a tree would try every leaf. The first such ray brings a short attempt at once.
func AsWritten(m *method.Method) *method.Method {
	with := *m
	with.Solve = func(run *method.Run) (method.Stop, error) {
		restated := sync.OnceValues(func() (*model.Problem, float64) {
			p, factor := inWholeNumbers(run.Problem)
			if p == nil || m.Check(p) != nil {
				return nil, 0
			}
			return p, factor
		})
		run.Appeal = sync.OnceValue(func() bool {
			p, _ := restated()
			return p != nil && run.RetryUnbounded(m, p)
		})
		stop, err := m.Solve(run)
		if err != nil || run.Cancelled() || !restsOnRoundOff(run) && (run.Settled() || !blameRoundOff(run, stop)) {
			return stop, err
		}
		if p, factor := restated(); p != nil && run.Retry(m, p, factor) {
			return method.GapClosed, nil
		}
		return stop, nil
	}
	return &with
}

// restsOnRoundOff reports whether the best point is so far out that only the last digits of Q hold it.
func restsOnRoundOff(run *method.Run) bool {
	q, ok := run.Problem.Objective.(*model.Quadratic)
	record := run.Record()
	if !ok || q.Q == nil || record.Unbounded || record.X == nil {
		return false
	}
	spread, pull := 0.0, 0.0
	for j, c := range q.Linear {
		spread, pull = spread+math.Sqrt(math.Abs(q.Q.At(j, j)))*math.Abs(record.X[j]), pull-c*record.X[j]
	}
	return pull > 0 && pull < lastDigits*spread*spread
}

// blameRoundOff reports whether round-off stopped the proof: the method says so,
// or it finished its tree with no bound for a Q that is semidefinite to round-off.
// With nothing to branch on, the tree is finished whatever the budget.
func blameRoundOff(run *method.Run, stop method.Stop) bool {
	p := run.Problem
	q, quadratic := p.Objective.(*model.Quadratic)
	if stop != method.Converged && stop != method.Budget {
		return stop == method.Numerical
	}
	if !quadratic || q.Q == nil || !math.IsInf(run.Record().Bound, -1) || p.Dim > miqp.MaxDense || miqp.Fits(p) != nil {
		return false
	}
	compiled := miqp.Compile(p, run.Team())
	return compiled.Convex() && (stop == method.Converged || compiled.Continuum() && !run.Advisory)
}

// inWholeNumbers returns p with its objective multiplied by factor, and each row
// of short decimals by a power of ten of its own. An objective that is not in
// short decimals stays as it is. It returns nil if nothing changes.
func inWholeNumbers(p *model.Problem) (whole *model.Problem, factor float64) {
	q, quadratic := p.Objective.(*model.Quadratic)
	if !quadratic || !cell.IsPlain(p) || p.Penalty != nil || p.Set != nil || len(p.Constraints) > 0 || (q.Q != nil && sparse.Of(q.Q) == nil || q.F != nil) && p.Dim > miqp.MaxDense {
		return nil, 0
	}
	whole = new(*p)
	whole.Costs, whole.Rows = slices.Clone(p.Costs), slices.Clone(p.Rows)
	places, found := shiftObjective(whole, *q)
	if !found {
		whole.Objective, whole.Costs, places = p.Objective, p.Costs, 0
	}
	changed := places > 0
	for i := range whole.Rows {
		changed = shiftRow(&whole.Rows[i]) || changed
	}
	if !changed {
		return nil, 0
	}
	return whole, math.Pow10(places)
}

// shiftObjective gives p the objective q, and multiplies that and the costs by 10^places.
func shiftObjective(p *model.Problem, q model.Quadratic) (places int, found bool) {
	q.Linear, q.Diagonal, q.Target = slices.Clone(q.Linear), slices.Clone(q.Diagonal), slices.Clone(q.Target)
	constant := []float64{q.Constant}
	plain, squared := [][]float64{constant, q.Linear, q.Diagonal, p.Costs}, [][]float64{q.Target}
	if h := sparse.Of(q.Q); h != nil {
		h, values := h.Editable()
		q.Q, plain = h, append(plain, values)
	} else if q.Q != nil {
		dense := mat.NewSymDense(p.Dim, nil)
		dense.CopySym(q.Q)
		q.Q, plain = dense, append(plain, dense.RawSymmetric().Data)
	}
	places, found = decimal.Places(plain...)
	if found && q.F != nil {
		dense := mat.DenseCopyOf(q.F)
		q.F, squared = dense, append(squared, dense.RawMatrix().Data)
		var half int
		half, found = decimal.Places(squared...)
		places = max(places+places%2, 2*half)
	}
	found = found && decimal.Shift(places, plain...) && decimal.Shift(places/2, squared...)
	q.Constant, p.Objective = constant[0], &q
	return places, found
}

// shiftRow makes a linear row of short decimals whole, and reports whether that changed it.
func shiftRow(row *model.Row) bool {
	coef, sides := slices.Clone(row.Coef), []float64{row.Lo, row.Hi}
	places, found := decimal.Places(coef, sides)
	if !found || places == 0 || row.Abs != nil || !decimal.Shift(places, coef, sides) {
		return false
	}
	row.Coef, row.Lo, row.Hi = coef, sides[0], sides[1]
	return true
}
