package lp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// dual runs the dual simplex method until x is feasible. It prices by steepest
// edge (Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear
// programming"), and shifts costs wherever a reduced cost has the wrong sign.
// It is the method after a change of bounds. A pivot costs three solves with the
// basis, a fourth if bounds flip, and one row of the tableau.
func (s *Solver) dual() Status {
	nextCheck, wait := s.Pivots, 1
	for {
		status, refreshed := s.prepare()
		if status != undecided {
			return status
		}
		if refreshed && s.makeDualFeasible() {
			s.computePrimals()
		}
		at := s.chooseLeaving()
		if at == none {
			return undecided
		}
		// The working objective only hints at the estimate, as its costs may be shifted.
		if s.Pivots >= nextCheck && !math.IsInf(s.Cutoff, 0) && kernel.Dot(s.cost, s.x) >= s.Cutoff*s.costScale {
			s.readDuals()
			if s.estimate >= s.Cutoff {
				return CutOff
			}
			nextCheck, wait = s.Pivots+wait, 2*wait
		}
		if !s.dualStep(at) {
			return Infeasible
		}
	}
}

// makeDualFeasible flips each attractive variable to its other bound or, if it
// has none, shifts its cost. It reports whether x must be computed again.
func (s *Solver) makeDualFeasible() (flipped bool) {
	for j, state := range s.state {
		switch {
		case !s.attractive(j):
		case s.boxed(j):
			s.makeNonbasic(j, atLower+atUpper-state)
			flipped = true
		case state == atZero:
			s.shiftCost(j, -s.d[j])
		default:
			s.shiftCost(j, -s.d[j]-math.Copysign(s.randomPerturbation(1+math.Abs(s.cost[j])), s.d[j]))
		}
	}
	return flipped
}

func (s *Solver) shiftCost(j int, by float64) {
	s.cost[j] += by
	s.d[j] += by
}

// perturbCosts makes every nonbasic variable a little less attractive, which breaks ties.
func (s *Solver) perturbCosts() {
	for j, state := range s.state {
		switch state {
		case atLower:
			s.shiftCost(j, s.randomPerturbation(1+math.Abs(s.cost[j])))
		case atUpper:
			s.shiftCost(j, -s.randomPerturbation(1+math.Abs(s.cost[j])))
		}
	}
}

// chooseLeaving returns the position of the steepest infeasibility, or none.
func (s *Solver) chooseLeaving() int {
	at, best := none, -1.0
	for i, j := range s.head {
		if t := s.infeasibility(j); t != 0 && t*t > best*s.edge[j] {
			at, best = i, t*t/s.edge[j]
		}
	}
	return at
}

// dualStep works on the infeasibility at a position. It returns false if that seems to have no cure.
func (s *Solver) dualStep(at int) bool {
	leave := s.head[at]
	infeasibility := s.infeasibility(leave)
	s.computeRow(at)
	enter, flips := s.dualRatio(infeasibility, smallPivot)
	if enter == none {
		if s.seemsInfeasible(leave, infeasibility) {
			return false
		}
		if s.requestRefactor() {
			return true
		}
		enter, flips = s.dualRatio(infeasibility, tinyPivot)
	}
	if enter != none {
		s.computeColumn(enter)
		if (!s.consistent(at, enter) || math.Abs(s.column[at]) < suspectPivot) && s.requestRefactor() {
			return true
		}
	}
	if enter == none || !(s.row[enter]*s.column[at] > 0) {
		// With neither a pivot nor a Farkas vector, the infeasibility is taken for round-off. The final check judges it.
		s.leeway[leave] = 2 * math.Abs(infeasibility)
		return true
	}

	if s.d[enter]*s.row[enter]*infeasibility < 0 {
		s.shiftCost(enter, -s.d[enter])
	}
	degenerate := math.Abs(s.d[enter]) <= s.dualTol && s.state[enter] != atZero
	s.flip(flips)
	s.updateEdges(at, enter)
	side, target := atLower, s.lo[leave]
	if infeasibility > 0 {
		side, target = atUpper, s.hi[leave]
	}
	s.pivot(at, enter, (s.x[leave]-target)/s.column[at], side)
	if degenerate && s.stalled() {
		s.perturbCosts()
	}
	return true
}

// flip moves the variables of the passed breakpoints to their other bounds.
func (s *Solver) flip(passed []breakpoint) {
	if len(passed) == 0 {
		return
	}
	clear(s.spare)
	for _, b := range passed {
		j := b.variable
		old := s.x[j]
		s.makeNonbasic(j, atLower+atUpper-s.state[j])
		s.Work += s.a.addColumn(s.spare, j, s.x[j]-old)
	}
	s.factors.solve(s.spare)
	s.move(1, s.spare)
}

// updateEdges brings the weights to the basis after the pivot.
func (s *Solver) updateEdges(at, enter int) {
	norm, inverse := kernel.Dot(s.rho, s.rho), 1/s.column[at]
	copy(s.spare, s.rho)
	s.factors.solve(s.spare)
	for i, t := range s.column {
		if t == 0 {
			continue
		}
		j, ratio := s.head[i], t*inverse
		if s.edge[j] += ratio * (ratio*norm - 2*s.spare[i]); !(s.edge[j] >= minEdgeWeight) {
			s.edge[j] = max(minEdgeWeight, ratio*ratio)
		}
	}
	s.edge[enter] = max(minEdgeWeight, norm*inverse*inverse)
}
