package separable

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// A screen starts with the worst tailsKept tails' worth of scenarios, and one more for each variable.
	tailsKept = 2.5
	// It is used if that is at most firstShare of them.
	firstShare = 0.25
	// It is given up once it has lost the cost of mostLost solves on all of them.
	mostLost = 2
)

// A screen solves a relaxation on the few scenarios that are likely to lie in its tails.
// To leave one out fixes its weight at zero, so the multipliers serve the whole problem.
// The point does too if no scenario that is left out loses more than the value at risk.
// Otherwise the worst are added, and the relaxation is solved again.
type screen struct {
	guide []float64
	first *subset // made from the guide, at the first solve
	saved int     // scenarios that its solves were spared, less those that they held in vain

	losses, sorted []float64
}

// A subset is a problem with only some scenarios.
type subset struct {
	kept       [][]bool // as Problem.tails lists them
	size       int
	relaxation *Relaxation
}

// Focus says that the solutions to come will lose most in about the same scenarios
// as x, which makes long histories cheaper. It changes no optimal value. x is read at the next solve.
func (r *Relaxation) Focus(x []float64) {
	p, kept := r.path.p, 0
	for _, t := range p.tails() {
		if t != nil {
			kept += t.worthKeeping()
		}
	}
	if kept > 0 && float64(kept) <= firstShare*float64(p.scenarios()) {
		r.screen = &screen{guide: x}
	}
}

// tails returns that of the objective and then of each cap, with nil where there is none.
func (p *Problem) tails() []*Tail {
	tails := []*Tail{p.Tail}
	for _, c := range p.Caps {
		if math.IsInf(c.Max, 1) {
			c.Tail = nil
		}
		tails = append(tails, c.Tail)
	}
	return tails
}

func (p *Problem) scenarios() (count int) {
	for _, t := range p.tails() {
		if t != nil {
			count += len(t.Shift)
		}
	}
	return count
}

func (t *Tail) worthKeeping() int { return min(int(tailsKept/t.Most)+t.Loss.Rows, len(t.Shift)) }

// solveScreened is Solve, unless it reports that the screen did not settle the relaxation.
func (r *Relaxation) solveScreened(open [][]cell.Cell, goal Goal) (status Status, settled bool) {
	if r.screen.first == nil {
		none := make([][]bool, len(r.Multipliers.Tails))
		r.screen.first = r.subsetOf(r.widen(none, r.screen.guide))
	}
	all := r.path.p.scenarios()
	for s, left := r.screen.first, all; s.size <= left; {
		inner := s.relaxation
		inner.Work = 0
		status = inner.Solve(open, goal)
		r.Work, left = r.Work+inner.Work, left-s.size
		r.screen.saved -= s.size
		if status == Stalled {
			break
		}
		if status != Solved || r.covers(s.kept, inner.X) {
			r.adopt(s, open)
			r.screen.saved += all
			return status, true
		}
		s = r.subsetOf(r.widen(s.kept, inner.X))
	}
	if r.screen.saved < -mostLost*all {
		r.screen = nil
	}
	return Stalled, false
}

// rank returns the losses of x in the scenarios of t, and the one that is so many places from the top.
func (r *Relaxation) rank(t *Tail, x []float64, place int) (losses []float64, edge float64) {
	s := r.screen
	s.losses = append(s.losses[:0], t.Shift...)
	kernel.AddMulVecT(s.losses, t.Loss, x)
	s.sorted = append(s.sorted[:0], s.losses...)
	slices.Sort(s.sorted)
	r.Work += int64(len(s.losses) * (len(x) + 200))
	return s.losses, s.sorted[max(len(s.sorted)-place, 0)]
}

// covers reports whether the scenarios in the tails of x are all kept.
func (r *Relaxation) covers(kept [][]bool, x []float64) bool {
	for k, t := range r.path.p.tails() {
		if t == nil {
			continue
		}
		losses, edge := r.rank(t, x, int(math.Ceil(1/t.Most)))
		for i, loss := range losses {
			if !kept[k][i] && !(loss < edge) {
				return false
			}
		}
	}
	return true
}

// widen returns the scenarios that are kept, and with them those in which x loses most.
func (r *Relaxation) widen(kept [][]bool, x []float64) [][]bool {
	wider := make([][]bool, len(kept))
	for k, t := range r.path.p.tails() {
		if t == nil {
			continue
		}
		losses, edge := r.rank(t, x, t.worthKeeping())
		wider[k] = make([]bool, len(losses))
		for i, loss := range losses {
			wider[k][i] = !(loss < edge) || kept[k] != nil && kept[k][i]
		}
	}
	return wider
}

// subsetOf shares all but the tails with the problem, so it follows changes to its limits.
func (r *Relaxation) subsetOf(kept [][]bool) *subset {
	s, p := &subset{kept: kept}, *r.path.p
	p.Caps = slices.Clone(p.Caps)
	for k, t := range r.path.p.tails() {
		if t == nil {
			continue
		}
		part := t.only(kept[k])
		if k == 0 {
			p.Tail = part
		} else {
			p.Caps[k-1].Tail = part
		}
		s.size += len(part.Shift)
	}
	r.Work += int64(20 * s.size * p.Source.Dim)
	s.relaxation = p.NewRelaxation(r.path.team)
	return s
}

func (t *Tail) only(kept []bool) *Tail {
	gather := func(into, from []float64) []float64 {
		for i, v := range from {
			if kept[i] {
				into = append(into, v)
			}
		}
		return into
	}
	part := &Tail{Shift: gather(nil, t.Shift), Most: t.Most}
	part.Loss = kernel.NewMatrix(t.Loss.Rows, len(part.Shift))
	for j := range t.Loss.Rows {
		gather(part.Loss.Row(j)[:0], t.Loss.Row(j))
	}
	return part
}

// adopt takes the results of a subset's solve for its own.
func (r *Relaxation) adopt(s *subset, open [][]cell.Cell) {
	from := s.relaxation
	r.reset(open)
	r.Value, r.primal, r.steps, r.path.scale = from.Value, from.primal, from.steps, from.path.scale
	copy(r.X, from.X)
	copy(r.shares, from.shares)
	copy(r.places, from.places)
	m := &r.Multipliers
	copy(m.X, from.Multipliers.X)
	copy(m.Rows, from.Multipliers.Rows)
	copy(m.Limits, from.Multipliers.Limits)
	copy(m.Caps, from.Multipliers.Caps)
	for k, weights := range from.Multipliers.Tails {
		clear(m.Tails[k])
		for i, kept := range s.kept[k] {
			if kept {
				m.Tails[k][i], weights = weights[0], weights[1:]
			}
		}
	}
}
