package lp

import "math"

// primal runs the primal simplex method, with Harris's Devex pricing, from a
// feasible x until no variable is attractive or a ray is found. It is the
// method after a change of costs, and it undoes the dual method's shifts. A pivot
// costs two solves with the basis and one row of the tableau.
func (s *Solver) primal() Status {
	for !s.hasRay {
		if status, _ := s.prepare(); status != undecided {
			return status
		}
		enter, best := none, -1.0
		for j, d := range s.d {
			if d*d > best*s.devex[j] && s.attractive(j) {
				enter, best = j, d*d/s.devex[j]
			}
		}
		if enter == none {
			break
		}
		s.primalStep(enter)
	}
	return undecided
}

func (s *Solver) primalStep(enter int) {
	direction, span, end := 1.0, s.hi[enter]-s.x[enter], atUpper
	if s.d[enter] > 0 {
		direction, span, end = -1, s.x[enter]-s.lo[enter], atLower
	}
	s.computeColumn(enter)
	at, step := s.primalRatio(direction, smallPivot)
	if at == none && math.IsInf(span, 0) {
		if s.hasRay = s.seemsRay(enter, direction); s.hasRay || s.requestRefactor() {
			return
		}
		if at, step = s.primalRatio(direction, tinyPivot); at == none {
			s.shiftCost(enter, -s.d[enter]) // round-off, unless the final check finds otherwise
			return
		}
	}
	if span <= step {
		s.move(direction*span, s.column)
		s.makeNonbasic(enter, end)
		s.Pivots++
		s.Work += int64(sparseCost * 2 * len(s.x))
		return
	}
	s.computeRow(at)
	if (!s.consistent(at, enter) || math.Abs(s.column[at]) < suspectPivot) && s.requestRefactor() {
		return
	}
	if !(s.row[enter]*s.column[at] > 0) {
		s.shiftCost(enter, -s.d[enter])
		return
	}

	// A variable that leaves from beyond its bound takes the bound along.
	leave, side := s.head[at], atLower
	if direction*s.column[at] > 0 {
		s.lo[leave] = min(s.lo[leave], s.x[leave])
	} else {
		s.hi[leave], side = max(s.hi[leave], s.x[leave]), atUpper
	}
	s.updateDevex(at, enter)
	s.edge[enter] = 1
	s.pivot(at, enter, direction*step, side)
	if step*math.Abs(s.row[enter]) <= s.primalTol && s.stalled() {
		s.perturbBounds()
	}
}

// perturbBounds widens the basic variables' bounds a little, which breaks ties.
func (s *Solver) perturbBounds() {
	unit := s.primalTol / primalTolerance
	for _, j := range s.head {
		if s.given.lo[j] < s.given.hi[j] {
			size := unit + math.Abs(s.x[j])
			s.lo[j] -= s.randomPerturbation(size)
			s.hi[j] += s.randomPerturbation(size)
		}
	}
}

// resetDevex measures edges from now on by their part in the present nonbasic variables.
func (s *Solver) resetDevex() {
	fill(s.devex, 1)
	for j, state := range s.state {
		s.reference[j] = state != basic
	}
}

// updateDevex brings the weights to the basis after the pivot.
func (s *Solver) updateDevex(at, enter int) {
	weight := 0.0
	if s.reference[enter] {
		weight = 1
	}
	for i, j := range s.head {
		if s.reference[j] {
			weight += s.column[i] * s.column[i]
		}
	}
	if s.devex[enter] > 9*max(weight, 1) {
		s.resetDevex()
		weight = 1
	}
	weight /= s.column[at] * s.column[at]
	for j, t := range s.row {
		if w := t * t * weight; w > s.devex[j] {
			s.devex[j] = w
		}
	}
	s.devex[s.head[at]] = max(weight, 1)
}
