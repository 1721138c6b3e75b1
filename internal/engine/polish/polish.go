// Package polish turns a local method's last iterate into a point that the
// verifier accepts and that is locally best among those with the same pattern.
//
// Use it at the end of any method that meets its constraints only in the limit.
// It costs one QP, or else one smooth solve, in the variables that are not zero.
package polish

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/ellzero/ellzero/internal/engine/mend"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Polisher polishes points of one problem. It is safe for concurrent use.
type Polisher struct {
	// Flat is the problem with boxes, simplices, polyhedra and sparse sets
	// restated as rows, limits and domains.
	Flat *model.Problem
	// Cells returns the discrete rules of Flat alone, unscaled.
	Cells func() *miqp.Problem
	// MaxWork, if positive, roughly limits the work of one polish.
	MaxWork float64

	problem   *model.Problem
	team      kernel.Team
	empty     bool                 // some variable has no value
	quadratic func() *miqp.Problem // nil unless miqp fits and the rows may be dense
}

// New returns a polisher for a valid, plain problem (see cell.IsPlain). The team
// may abandon a polish that has a large Hessian to form.
func New(problem *model.Problem, team kernel.Team) *Polisher {
	flat, ok := flatten(problem)
	if !ok {
		flat = problem
	}
	p := &Polisher{Flat: flat, problem: problem, team: team, empty: !ok}
	p.Cells = sync.OnceValue(func() *miqp.Problem {
		return miqp.Compile(&model.Problem{Dim: flat.Dim, Objective: &model.Quadratic{},
			Costs: flat.Costs, Limits: flat.Limits, Domains: flat.Domains}, team)
	})
	if miqp.Fits(flat) == nil && !KeepSparse(flat.Rows, flat.Dim) {
		p.quadratic = sync.OnceValue(func() *miqp.Problem { return miqp.Compile(flat, team) })
	}
	return p
}

// Prepared does now the set-up that would otherwise delay the polish of a
// cancelled method's last iterate, sets MaxWork, and returns p.
func (p *Polisher) Prepared(maxWork float64) *Polisher {
	if p.quadratic != nil {
		p.quadratic()
	}
	p.MaxWork = maxWork
	return p
}

// Point keeps each variable in the cell where x has it, and x on the same piece
// of the problem's Set, and returns the best point that it finds there, or
// false if it finds no feasible one. It does not change x. stop may be nil.
func (p *Polisher) Point(x []float64, stop func() bool) (point []float64, work int64, ok bool) {
	kernel.Finishes(func() {
		if p.quadratic != nil && miqp.Fits(p.problem) == nil {
			point, work, ok = p.quadratic().PolishWithin(x, p.maxProgramWork(), stop)
			return
		}
		r := p.Solve(x, p.Choices(x), smooth.Options{Stop: stop})
		point, work, ok = r.X, r.Work, r.Feasible
	})
	return point, work, ok
}

// maxProgramWork is MaxWork for a linear or quadratic program. One that is cut short is of no use, so it
// always has a fraction of a second.
func (p *Polisher) maxProgramWork() float64 {
	if p.MaxWork > 0 {
		return max(p.MaxWork, 1e9)
	}
	return math.Inf(1)
}

// A Result is a polished point. Its Value is the problem's whole objective, or
// +Inf unless it is Feasible. Its multipliers, which may be absent, start with those of Flat.
type Result struct {
	smooth.Solution
	X []float64
	// Work counts multiplications, as far as they can be known.
	Work int64
}

// Solve is Point on the given piece, with all that it learns. If x itself is
// feasible and better than what is found, as when a callback fails, it is returned.
func (p *Polisher) Solve(x []float64, choices []Choice, o smooth.Options) Result {
	o.Team = p.team
	x = slices.Clone(x)
	for _, l := range leaves(p.problem.Set, 0, len(x)) {
		if s, ok := l.set.(sets.Sparse); ok {
			s.Project(l.of(x), l.of(x))
		}
	}
	given := Result{X: x}
	p.verify(&given)
	r := Result{X: x}
	switch {
	case p.empty:
	case len(choices) > 0:
		piece, start := p.piece(x, choices)
		inner := New(piece, p.team)
		inner.MaxWork = p.MaxWork
		r = inner.Solve(start, inner.Choices(start), o)
	case p.quadratic != nil:
		r.X, _, _ = p.quadratic().PolishWithin(x, p.maxProgramWork(), o.Stop)
		r.Work = 1e4 + 20*int64(len(x)*len(x))
	default:
		r = p.inCells(x, o)
	}
	p.verify(&r)
	if !r.Feasible && r.Err == nil && !p.empty {
		p.snap(&r)
	}
	if given.Value < r.Value-worseTol*math.Abs(given.Value) && slices.EqualFunc(choices, p.Choices(x), sameOption) {
		r.X, r.Value, r.Feasible = x, given.Value, true
	}
	r.Work += 100 * int64(len(x))
	return r
}

func sameOption(a, b Choice) bool { return a.Taken == b.Taken }

func (p *Polisher) verify(r *Result) {
	x, value, err := mend.Verify(p.problem, r.X)
	r.X = x
	if r.Value, r.Feasible = value, err == nil; r.Feasible {
		return
	}
	r.Value = math.Inf(1)
	if violation := new(model.Violation); !errors.As(err, &violation) && r.Err == nil {
		r.Status, r.Err = smooth.Failed, err
		if v, again := p.problem.Objective.Eval(r.X, nil); again == nil && !check.IsFinite(v) {
			r.Err = fmt.Errorf("the objective is %w", smooth.ErrNotFinite)
		}
	}
}

// snap mends a point that round-off has left just outside a penalty that was
// restated as rows or domains.
func (p *Polisher) snap(r *Result) {
	if g := p.problem.Penalty; g != nil && math.IsInf(g.Value(r.X), 1) {
		r.X = slices.Clone(r.X)
		g.Prox(r.X, r.X, smooth.VanishingStep)
		p.verify(r)
	}
}

// inCells solves in the variables that are not held at zero, and in those that a set or a proximal map must see.
func (p *Polisher) inCells(x []float64, o smooth.Options) Result {
	var (
		cells          = p.Cells()
		coupled        = p.Flat.Penalty != nil && smooth.AsL1(p.Flat.Penalty) == nil
		index          []int
		start, lo, hi  []float64
		bounded, count = false, make([]int, len(cells.Limits))
	)
	for _, l := range leaves(p.Flat.Set, 0, len(x)) {
		for j := l.from; j < l.from+l.size; j++ {
			c := &cells.Cells[j][cells.Nearest(j, x[j])]
			for _, limit := range c.Counts {
				count[limit]++
			}
			if !c.IsZero() || coupled || l.set != nil {
				index, start, lo, hi = append(index, j), append(start, x[j]), append(lo, c.Lo), append(hi, c.Hi)
				bounded = bounded || !math.IsInf(c.Lo, -1) || !math.IsInf(c.Hi, 1)
			}
		}
	}
	for i, limit := range cells.Limits {
		if count[i] > limit.Max || count[i] < limit.Min {
			return Result{X: x}
		}
	}
	if len(index) == 0 {
		return Result{X: make([]float64, len(x))}
	}
	sub := Restrict(p.Flat, index)
	if point, work, ok := p.solveProgram(sub, start, lo, hi, o.Stop); ok {
		return Result{X: smooth.NewEmbedding(len(x), index).Full(point), Work: work}
	}
	if !bounded {
		lo, hi = nil, nil
	}
	each := smooth.Work(sub.Objective, sub.Dim) + 100*int64(sub.Dim)
	for i := range sub.Rows {
		each += int64(10 * min(sub.Dim, 30+len(sub.Rows[i].Coef)))
	}
	for _, c := range sub.Constraints {
		each += smooth.Work(nil, len(x)+c.Size)
	}
	if sub.Set != nil { // a projection may be a decomposition of a square matrix
		each += int64(100 * math.Pow(float64(sub.Dim), 1.5))
	}
	if p.MaxWork > 0 {
		o.MaxIter = int(min(max(p.MaxWork/float64(2*each), 200), 1e4))
	}
	solution := smooth.Solve(&smooth.Problem{Objective: sub.Objective, Penalty: sub.Penalty, Rows: sub.Rows,
		Constraints: sub.Constraints, Lo: lo, Hi: hi, Set: sub.Set}, start, nil, o)
	return Result{solution, smooth.NewEmbedding(len(x), index).Full(start), each * int64(solution.Evaluations)}
}
