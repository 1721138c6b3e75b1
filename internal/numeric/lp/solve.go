package lp

import "math"

const (
	// maxTightenings is how often the tolerances may be tightened before a solve fails.
	maxTightenings = 4
	// After stallLimit degenerate steps, costs or bounds are perturbed.
	stallLimit = 25
	maxRounds  = 40
)

// undecided is how a phase ends that has reached its own goal.
const undecided Status = -1

// progress is the state of one solve, which outlasts a stop.
type progress struct {
	paused bool
	// phase is the simplex method under way, if any.
	phase func(*Solver) Status

	primalGoal, dualGoal       float64 // the tolerances asked for
	primalTol, dualTol         float64 // those that the sizes of x and y allow
	round, tightenings, stalls int
	firstPivot                 int
	hasRay                     bool
	random                     uint64
}

// Solve goes on from the current basis.
func (s *Solver) Solve() Status {
	status := s.solve()
	s.paused = s.paused && status == Stopped
	switch status {
	case Infeasible:
		s.readPoint()
		s.estimate = math.Inf(1)
	case Unbounded:
		s.estimate = math.Inf(-1)
	case CutOff:
		s.readPoint()
	case Stopped, Failed:
		s.readPoint()
		s.readDuals()
	}
	if status != Optimal && status != Infeasible && s.estimate >= s.Cutoff && !math.IsInf(s.Cutoff, -1) {
		return CutOff
	}
	return status
}

// solve works in rounds. Each starts from the true costs and bounds, and runs
// the dual method if x is infeasible or the primal method if it is not optimal.
// Only a round that needs neither gives an answer, so none rests on a perturbation.
func (s *Solver) solve() Status {
	for j, lo := range s.given.lo {
		if hi := s.given.hi[j]; lo > hi || math.IsInf(lo, 1) || math.IsInf(hi, -1) {
			clear(s.y)
			clear(s.reduced)
			return Infeasible
		}
	}
	if !s.paused {
		if !s.a.build(s.interrupted) {
			return Stopped
		}
		s.start()
	}
	for ; s.round < maxRounds; s.round++ {
		if s.phase == nil {
			if status := s.beginRound(); status != undecided {
				return status
			}
		}
		if s.phase != nil {
			if status := s.phase(s); status != undecided {
				return status
			}
			s.phase = nil
		}
	}
	return Failed
}

func (s *Solver) start() {
	s.progress = progress{paused: true, dualGoal: dualTolerance, firstPivot: s.Pivots}
	s.scaleCosts()
	s.loadBounds()
	largest := 0.0
	for j, lo := range s.lo {
		for _, b := range [2]float64{math.Abs(lo), math.Abs(s.hi[j])} {
			if b > largest && !math.IsInf(b, 0) {
				largest = b
			}
		}
	}
	s.primalGoal = primalTolerance * min(largest, 1)
	clear(s.leeway)
}

// beginRound chooses the next phase, or checks the answer if none is needed.
func (s *Solver) beginRound() Status {
	if (!s.factored || s.round > 2 && len(s.factors.etas) > 0) && !s.refactor() {
		return Stopped
	}
	s.Work += int64(20 * sparseCost * len(s.x))
	s.stalls = 0
	s.loadBounds()
	s.loadCosts()
	s.computeDuals()
	dualFeasible, flipsSuffice := true, true
	for j, state := range s.state {
		if state == basic {
			continue
		}
		s.makeNonbasic(j, state)
		if s.attractive(j) {
			dualFeasible, flipsSuffice = false, flipsSuffice && s.boxed(j)
		}
	}
	if s.round == 0 && flipsSuffice {
		s.makeDualFeasible()
		dualFeasible = true
	}
	s.computePrimals()
	switch {
	case s.chooseLeaving() != none:
		s.phase = (*Solver).dual
		if s.makeDualFeasible() {
			s.computePrimals()
		}
	case !dualFeasible:
		s.phase = (*Solver).primal
		s.resetDevex()
	default:
		return s.conclude()
	}
	return undecided
}

// conclude checks a basis that is optimal within the tolerances against the
// problem as given, and tightens them if it falls short.
func (s *Solver) conclude() Status {
	s.readPoint()
	feasible := s.meetsRows(s.point)
	if feasible && s.hasRay {
		return Unbounded
	}
	if feasible {
		terms := s.readDuals()
		gap := s.Objective() - s.estimate
		if gap <= zeroSlopeTol*terms || s.dualGoal < dualTolerance && !math.IsInf(gap, 0) {
			return Optimal
		}
		s.dualGoal *= tightening
	} else {
		s.primalGoal *= tightening
		clear(s.leeway)
	}
	if s.tightenings++; s.tightenings > maxTightenings {
		return Failed
	}
	s.factored = false
	return undecided
}

func (s *Solver) interrupted() bool { return s.Stop != nil && s.Stop() }

// prepare readies the factors for an iteration, and reports whether they are new.
// Its status is undecided unless the solve must end.
func (s *Solver) prepare() (status Status, refreshed bool) {
	switch {
	case s.MaxWork > 0 && s.Work >= s.MaxWork || s.interrupted():
		return Stopped, false
	case s.Pivots-s.firstPivot > 10000+200*len(s.x):
		return Failed, false
	case s.factored && !s.factors.dueForRefactor():
		return undecided, false
	case !s.refresh():
		return Stopped, false
	}
	return undecided, true
}

// requestRefactor asks for new factors if the present ones have been updated, and reports whether it did.
func (s *Solver) requestRefactor() bool {
	s.factored = len(s.factors.etas) == 0
	return !s.factored
}

// stalled counts a step of no length, and reports when it is time to perturb.
func (s *Solver) stalled() bool {
	s.stalls++
	return s.stalls%(20*stallLimit) == stallLimit
}

// randomPerturbation returns a random perturbation for a number of the given size. It
// shrinks in later rounds, which only repair what earlier ones left.
func (s *Solver) randomPerturbation(size float64) float64 {
	return perturbation * s.jitter() * size / float64(1+s.round*s.round)
}
