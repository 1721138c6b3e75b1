package dpa

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// primalStep solves the linear program on the r counted variables that rank
// first and all the others, within about the given work.
func (s *solver) primalStep(allowance float64) {
	support := slices.DeleteFunc(slices.Clone(s.uncounted), func(j int) bool { return reach(s.box[j]) == 0 })
	for _, k := range order.Largest(s.centre, s.given.r) {
		support = append(support, s.given.counted[k])
	}
	slices.Sort(support)
	s.primalWork += scalarCost * int64(len(s.c))
	if s.solved != nil && slices.Equal(support, s.solved) {
		return
	}
	// With more columns than rows, the iterate's own nonzeros may still fix a point.
	columns := support
	if len(support) > s.a.m {
		columns = slices.DeleteFunc(slices.Clone(support), func(j int) bool { return s.u[j] == 0 })
	}
	if s.solveEquations(columns, allowance) && len(columns) == len(support) || !s.run.Over() && s.simplex(support, allowance) {
		s.solved = append([]int{}, support...)
	}
}

// simplex solves the linear program on the support, in the problem's own units,
// and reports whether it came to an end.
func (s *solver) simplex(support []int, allowance float64) bool {
	end, _ := slices.BinarySearch(support, s.a.n)
	variables := support[:end]
	solver := lp.New(s.restrict(variables))
	solver.Stop = s.run.Cancelled
	if allowance < math.MaxInt64 {
		solver.MaxWork = int64(max(allowance, 1))
	}
	status := solver.Solve()
	s.primalWork += solver.Work + 2*s.a.cost
	s.run.Count(method.Counts{Iterations: int64(solver.Pivots)})
	if status == lp.Optimal {
		s.offer(variables, solver.X())
		y := slices.Clone(solver.Y())
		for i := range y {
			y[i] *= s.rowUnit[i] / s.costUnit
		}
		s.prove(y)
	}
	return status != lp.Stopped
}

// restrict returns the linear program in which only the given variables may leave zero.
func (s *solver) restrict(variables []int) lp.Problem {
	var p lp.Problem
	place := make([]int, s.a.n) // one more than the variable's place in the list
	for k, j := range variables {
		place[j] = k + 1
		p.Cost = append(p.Cost, s.given.cost[j])
		p.Lower, p.Upper = append(p.Lower, s.given.box[j].Lo), append(p.Upper, s.given.box[j].Hi)
	}
	for _, row := range s.run.Problem.Rows {
		if s.run.Cancelled() {
			break
		}
		kept := lp.Row{Lo: row.Lo, Hi: row.Hi}
		for k, v := range row.Coef {
			if at := place[row.Variable(k)]; at > 0 && v != 0 {
				kept.Index, kept.Value = append(kept.Index, at-1), append(kept.Value, v)
			}
		}
		p.Rows = append(p.Rows, kept)
	}
	return p
}

// offer reports the point with the given values, in the problem's units, and
// returns whether it is feasible. Values that are round-off become exact zeros
// if the rows allow it.
func (s *solver) offer(variables []int, values []float64) bool {
	term := func(k int) float64 { return math.Abs(values[k]) / s.unit[variables[k]] * s.length[variables[k]] }
	largest := 0.0
	for k := range variables {
		largest = max(largest, term(k))
	}
	raw, clean := make([]float64, s.a.n), make([]float64, s.a.n)
	for k, j := range variables {
		box := s.given.box[j]
		raw[j] = min(max(values[k], box.Lo), box.Hi)
		if term(k) > zeroTol*largest || s.length[j] == 0 || box.Lo > 0 || box.Hi < 0 {
			clean[j] = raw[j]
		}
	}
	feasible := func(x []float64) bool {
		s.primalWork += 4 * s.a.cost
		return !s.run.Cancelled() && s.run.Offer(x, s.last) < math.Inf(1)
	}
	return feasible(clean) || !slices.Equal(clean, raw) && feasible(raw)
}

// prove proposes the multipliers that a primal step has found.
func (s *solver) prove(y []float64) {
	s.a.mulT(s.wide, y)
	s.primalWork += s.a.cost
	if kernel.AllFinite(s.wide) {
		s.propose(y, s.wide)
	}
}
