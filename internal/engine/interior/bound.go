package interior

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// bound proves what the solver's multipliers give as they are. That is often all
// that is needed: inside the bounds, every reduced cost has its sign with room to spare.
func (s *solve) bound() {
	s.x = append(s.x[:0], s.solver.X()[:len(s.program.Cost)]...)
	s.y = append(s.y[:0], s.solver.Y()[:len(s.program.Rows)]...)
	s.dual.Set(s.program, s.x, s.y)
	s.run.RaiseBound(s.dual.Bound())
}

// boundAtZero proves what no multipliers give. That is exact where a sum of squares can vanish, which an iterate only approaches.
func (s *solve) boundAtZero() {
	g := *s.program
	g.Squares = nil
	s.dual.Set(&g, make([]float64, len(s.x)), make([]float64, len(s.y)))
	s.run.RaiseBound(s.dual.Bound())
}

// narrow charges the slopes over the ranges that the rows imply. The solver never sees those.
func (s *solve) narrow() {
	if s.narrowed == nil {
		narrowed := *s.program
		lo, hi := implied.Bounds(s.run.Problem, s.halted)
		narrowed.Lower, narrowed.Upper = append(lo, narrowed.Lower[len(lo):]...), append(hi, narrowed.Upper[len(hi):]...)
		s.narrowed = &narrowed
	}
	s.dual.Set(s.narrowed, s.x, s.y)
	s.run.RaiseBound(s.dual.Bound())
}

// correct moves the multipliers in exact arithmetic, if that would close the gap or give the first bound.
func (s *solve) correct() {
	s.narrow()
	if s.done() || s.dual.Hope() < s.run.Cutoff() && !math.IsInf(s.run.Proved().Value(), -1) {
		return
	}
	s.dual.MaxWork = s.dual.Work + s.allowance()
	if s.dual.Correct() {
		s.run.RaiseBound(s.dual.Bound())
	}
	if !s.done() && s.dual.Hope() >= s.run.Cutoff() && s.dual.Sharpen(s.x) {
		s.run.RaiseBound(s.dual.Bound())
	}
}

// nudge solves again with each cost moved towards its variable's open end. The
// true reduced costs then lead away from that end by more than the solver's error.
func (s *solve) nudge() {
	p, record := s.narrowed, s.run.Record()
	if record.X == nil {
		return
	}
	mean := kernel.Norm(s.x) / math.Sqrt(float64(len(s.x)))
	loss := (record.Objective - s.run.Cutoff()) * nudgeShare / float64(len(s.x))
	if !(loss > 0 && mean > 0) {
		return
	}
	for j, cost := range p.Cost {
		switch step := loss / (math.Abs(s.x[j]) + mean); {
		case math.IsInf(p.Upper[j], 1) && !math.IsInf(p.Lower[j], -1):
			s.solver.SetCost(j, cost-step)
		case math.IsInf(p.Lower[j], -1) && !math.IsInf(p.Upper[j], 1):
			s.solver.SetCost(j, cost+step)
		}
	}
	if s.solver.Solve() != lp.Optimal {
		return
	}
	s.bound()
	if !s.done() {
		s.correct()
	}
	if !s.done() {
		s.findPoint()
	}
}
