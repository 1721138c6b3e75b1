package sca

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/mend"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A solver is one run of a method.
type solver struct {
	settings
	run       *method.Run
	watch     *method.Watch
	p         *model.Problem // the watch's
	stages    *stages
	convex    convex
	callbacks bool  // whether convex is the general solver
	counted   []int // the variables that the limit counts
	k         int
	latest    *method.Residuals // shared by the points that keep offers; infinite until measured
	hulls     []sets.Interval   // of the domains; only the heuristics mind the gaps
}

// An iterate is a solution with the subproblem that gave it. A start that was
// not solved for has only x.
type iterate struct {
	solution
	sub subproblem
}

func newSolver(run *method.Run, set settings) (*solver, error) {
	w := method.NewWatch(run)
	p := w.Problem
	s := &solver{settings: set, run: run, watch: w, p: p, callbacks: !suitsQuadratic(p), counted: p.Limits[0].Index}
	s.stages = &stages{Meter: run.NewMeter()}
	s.latest = &method.Residuals{Stationarity: math.Inf(1), Feasibility: math.Inf(1)}
	if s.callbacks {
		s.convex = newGeneral(run, w, s.stages)
	} else {
		c, err := newQuadratic(run, s.stages)
		if err != nil {
			return nil, err
		}
		s.convex = c
	}
	for j := range p.Dim {
		s.hulls = append(s.hulls, p.Domain(j).Hull())
		if p.Limits[0].Index == nil {
			s.counted = append(s.counted, j)
		}
	}
	s.k = min(p.Limits[0].Max, len(s.counted))
	return s, nil
}

// halted reports whether the run is cancelled or a callback has failed.
func (s *solver) halted() bool { return s.watch.Failed() || s.run.Cancelled() }

// outcome ends the last stage and returns why the run ended, given why its last step did.
func (s *solver) outcome(stop method.Stop) method.Stop {
	s.stages.Close()
	switch {
	case s.watch.Failed():
		return method.Failed
	case s.stages.ranOut() && stop != method.Proved:
		return method.Budget
	}
	return stop
}

// keep offers a feasible point at once if callbacks may later fail to verify it.
func (s *solver) keep(x []float64) {
	if s.callbacks {
		s.watch.Offer(x, s.latest)
	}
}

// offer offers a point with the residuals of the last iterate.
func (s *solver) offer(x []float64, residuals *method.Residuals) {
	if residuals != nil {
		*s.latest = *residuals
	}
	if x != nil {
		s.watch.Offer(x, residuals)
	}
}

// successive runs the whole procedure: the start, and then rounds, each from the
// point that the last recovered, until the objective stops falling. The paper
// prints one round; that it ran more is inferred from its table, which they reproduce.
func (s *solver) successive(f family, rounds int) (method.Stop, error) {
	first := iterate{solution: solution{x: s.p.Start}}
	if first.x == nil {
		first, _ = s.approximateL1()
	}
	start, stop, err := s.feasibleStart(first)
	if start == nil {
		return stop, err
	}
	s.keep(start)
	_, value, _ := mend.Verify(s.p, start)
	for range rounds {
		stop, err = s.round(f, start)
		best := s.run.Record()
		fell := best.Objective < value-fallTol*math.Abs(value)
		if err != nil || !fell || s.halted() || s.stages.ranOut() || stop == method.Budget || stop == method.Proved {
			break
		}
		start, value = best.X, best.Objective
	}
	return stop, err
}

// round fits ψ to a feasible start, iterates, and recovers a feasible point.
func (s *solver) round(f family, start []float64) (method.Stop, error) {
	entries := make([]float64, s.p.Dim)
	for _, j := range s.counted {
		entries[j] = start[j]
	}
	psi := f(entries, s.k)
	last, stop := s.descend(start, psi)
	residuals := s.residuals(last.solution, s.convexify(psi, last.x))
	s.offer(start, residuals)
	return s.finish(last, residuals, stop)
}

// approximateL1 solves the paper's (P₁). Unless a radius is given the ball is
// Σ|xⱼ|/Mⱼ ≤ K, where Mⱼ is the reach of the domain or, if that is infinite, the
// largest entry of the solution without a limit. If the ball misses the feasible
// set, that solution stands.
func (s *solver) approximateL1() (iterate, method.Stop) {
	plain, solved := s.minimise(subproblem{bounds: s.hulls})
	if s.halted() {
		return plain, method.Interrupted
	}
	largest := 0.0
	for _, j := range s.counted {
		largest = max(largest, math.Abs(plain.x[j]))
	}
	ball := newCountRow(s.p.Dim, cmp.Or(s.radius, float64(s.k)))
	for _, j := range s.counted {
		reach := max(-s.hulls[j].Lo, s.hulls[j].Hi)
		if math.IsInf(reach, 1) {
			reach = largest
		}
		ball.abs[j] = 1
		if s.radius == 0 && reach > 0 {
			ball.abs[j] = 1 / reach
		}
	}
	if !solved || ball.value(plain.x) > ball.most {
		if within, ok := s.minimise(subproblem{s.hulls, ball}); ok {
			return within, method.Converged
		}
	}
	if !solved {
		return plain, method.Numerical
	}
	return plain, method.Converged
}

func (s *solver) minimise(sub subproblem) (iterate, bool) {
	found, ok := s.convex.minimise(sub)
	return iterate{found, sub}, ok
}

// descend is steps 1 to 3 of the paper's algorithms. Each iterate is feasible
// in the next subproblem, so the objective never rises.
func (s *solver) descend(start []float64, psi surrogate) (iterate, method.Stop) {
	s.stages.begin(s.run.NewMeter())
	last := iterate{solution: solution{x: start}}
	negligible := s.tolerance * floats.Norm(start, 2)
	for range s.iterations {
		next, ok := s.minimise(s.convexify(psi, last.x))
		if !ok {
			return last, method.Numerical
		}
		step := floats.Distance(next.x, last.x, 2)
		last = next
		if step <= negligible {
			return last, method.Converged
		}
	}
	return last, method.Iterations
}

// convexify returns the subproblem at y. Its row is widened if it excludes y,
// as it may by round-off or with a small lp-radius.
func (s *solver) convexify(psi surrogate, y []float64) subproblem {
	bounds, row := slices.Clone(s.hulls), newCountRow(s.p.Dim, float64(s.k))
	for _, j := range s.counted {
		w := psi(j, y[j])
		row.abs[j], row.linear[j] = w.abs, w.linear
		row.most -= w.constant
		bounds[j] = sets.Interval{Lo: max(bounds[j].Lo, w.cut.Lo), Hi: min(bounds[j].Hi, w.cut.Hi)}
	}
	row.most = max(row.most, row.value(y))
	return subproblem{bounds, row}
}

// residuals measures how far a solution is from a KKT point of sub, which by the
// paper's Lemma 3 is one of the approximate problem if sub was formed there, and
// how far it is from meeting the problem's rules. It is nil without multipliers.
func (s *solver) residuals(at solution, sub subproblem) *method.Residuals {
	if at.slopes == nil {
		return nil
	}
	r := new(method.Residuals)
	for j := range at.x {
		r.Stationarity = max(r.Stationarity, -at.reducedCost(j, sub))
	}
	nearest := make([]float64, len(at.x))
	sets.Sparse{K: s.k, Index: s.p.Limits[0].Index, Domains: s.p.Domains}.Project(nearest, at.x)
	r.Feasibility = floats.Distance(nearest, at.x, math.Inf(1))
	for i := range s.p.Rows {
		row := &s.p.Rows[i]
		value := row.Value(at.x)
		r.Feasibility = max(r.Feasibility, row.Lo-value, value-row.Hi)
	}
	for _, c := range s.p.Constraints {
		value, inside := make([]float64, c.Size), make([]float64, c.Size)
		if c.Eval(value, at.x) == nil {
			c.Set.Project(inside, value)
			r.Feasibility = max(r.Feasibility, floats.Distance(inside, value, math.Inf(1)))
		}
	}
	return r
}
