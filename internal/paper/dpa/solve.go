package dpa

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// checkEvery is the number of iterations between looks at the bound and the residuals.
const checkEvery = 10

// A solver is one run of Algorithm 3.
type solver struct {
	*admm
	certifier
	run  *method.Run
	set  settings
	last *method.Residuals // at the last check

	iterations           int
	dualWork, primalWork int64
	solved               []int // the last support whose linear program was solved to the end
}

// solve runs the method, and returns why it ended and the work done.
func solve(run *method.Run, given *shape, set settings) (method.Stop, int64) {
	f := newForm(run, given, set.diagonalQ)
	if f == nil {
		return method.Numerical, 0
	}
	m := newMetric(run, f.a, set)
	s := &solver{admm: newADMM(f, m, set), run: run, set: set, dualWork: 4*f.a.cost + m.setUp}
	s.certifier = newCertifier(run.Problem, given, run.Cancelled)
	stop := s.solveDual()
	if stop != method.Numerical && !s.run.Over() {
		s.primalStep(max(set.budget-float64(s.work()), method.LeastEndGame))
	}
	s.certify()
	run.Count(method.Counts{Iterations: int64(s.iterations), Projections: int64(s.iterations), Work: s.work()})
	return stop, s.work()
}

func (s *solver) work() int64 { return s.dualWork + s.primalWork + s.checker.Work }

// solveDual is Algorithm 2. At ever longer intervals it adapts σ and tries the
// primal step, which may use as much work as the iteration has.
func (s *solver) solveDual() method.Stop {
	s.propose(s.y, s.aty)
	for pause := checkEvery; !s.run.Cancelled(); {
		if !s.iterate() {
			return method.Numerical
		}
		s.iterations++
		s.dualWork += s.cost()
		if s.iterations%checkEvery != 0 && s.iterations < s.set.iterations {
			continue
		}
		converged := s.check()
		switch {
		case s.run.Settled():
			return method.GapClosed
		case converged:
			return method.Converged
		case s.iterations >= s.set.iterations:
			return method.Iterations
		case float64(s.work()) >= dualShare*s.set.budget:
			return method.Budget
		case s.iterations < pause:
			continue
		}
		pause += max(checkEvery, pause/4)
		if s.set.adapt {
			s.adapt()
		}
		if s.set.early && 2*s.primalWork <= s.dualWork {
			s.primalStep(min(float64(s.dualWork-s.primalWork), s.set.budget-float64(s.work())))
		}
		if s.run.Settled() {
			return method.GapClosed
		}
	}
	return method.Interrupted
}

// dualShare is the part of a budget after which only the last primal step is left.
const dualShare = 0.75

// check reports what the iterate proves, and returns whether its relative
// infeasibilities and its duality gap are within the tolerance.
func (s *solver) check() bool {
	s.dualWork += s.cost() / 2
	s.propose(s.y, s.aty)
	if s.run.Record().X == nil {
		s.refute(s.y, s.aty)
	}
	dual, primal := s.residuals()
	s.last = &method.Residuals{Stationarity: kernel.MaxAbs(dual), Feasibility: kernel.MaxAbs(primal)}
	theta, _ := s.dual(s.y, s.aty, 1)
	value, size := kernel.Dot(s.c, s.u), kernel.Norm(s.u)
	return kernel.Norm(dual) <= s.set.tol*max(1, kernel.Norm(s.c)) &&
		kernel.Norm(primal) <= s.set.tol*size &&
		math.Abs(value-theta) <= s.set.tol*max(math.Abs(value), math.Abs(theta), size)
}
