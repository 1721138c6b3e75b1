package lp

import "math"

// breakpoint is the length of dual step at which a variable's reduced cost changes sign.
type breakpoint struct {
	variable    int
	step, pivot float64 // pivot > 0
}

// dualRatio chooses the variable that enters for one with the given infeasibility, or
// none. It passes breakpoints, whose variables must then flip, for as long as
// the dual value rises (Fourer, "Notes on the dual simplex method"), and among
// those that tie within the tolerance takes the largest pivot (Harris, "Pivot
// selection methods of the Devex LP code").
func (s *Solver) dualRatio(infeasibility, leastPivot float64) (enter int, flips []breakpoint) {
	all := s.findBreakpoints(math.Copysign(1, infeasibility), leastPivot)
	// all[:open] is a heap, and the passed breakpoints follow it, latest first.
	open := len(all)
	for k := open/2 - 1; k >= 0; k-- {
		siftDown(all, k)
	}
	largestPassed := 0.0
	for slope := math.Abs(infeasibility); open > 0; {
		b := all[0]
		if slope -= b.pivot * (s.hi[b.variable] - s.lo[b.variable]); slope <= s.primalTol || !s.boxed(b.variable) {
			break
		}
		open--
		all[0], all[open] = all[open], b
		siftDown(all[:open], 0)
		largestPassed = max(largestPassed, b.pivot)
	}
	s.Work += int64(4 * sparseCost * (len(all) + 8*(len(all)-open)))
	if open == 0 {
		return none, nil
	}
	reach := math.Inf(1)
	for _, b := range all[:open] {
		if b.step < reach {
			reach = min(reach, b.step+s.dualTol/b.pivot)
		}
	}
	best := all[0]
	for _, b := range all[:open] {
		if b.step <= reach && b.pivot > best.pivot {
			best = b
		}
	}
	// A shorter step is better than a poor pivot.
	for ; best.pivot < poorPivotShare*min(1, largestPassed); open++ {
		best = all[open]
	}
	return best.variable, all[open:]
}

// findBreakpoints lists those that come no later than the first that cannot be passed.
func (s *Solver) findBreakpoints(sign, leastPivot float64) []breakpoint {
	all, reach := s.breakpoints[:0], math.Inf(1)
	for j, entry := range s.row {
		pivot := math.Abs(entry)
		if pivot < leastPivot {
			continue
		}
		entry *= sign
		if state := s.state[j]; state == basic || state == atLower && entry < 0 || state == atUpper && entry > 0 || s.lo[j] == s.hi[j] {
			continue
		}
		step := s.d[j] / entry
		if step > reach {
			continue
		}
		if !s.boxed(j) {
			reach = min(reach, step+s.dualTol/pivot)
		}
		all = append(all, breakpoint{j, step, pivot})
	}
	s.breakpoints = all
	return all
}

// siftDown restores a heap of least step in which only entry k may be too high up.
func siftDown(heap []breakpoint, k int) {
	for child := 2*k + 1; child < len(heap); k, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].step < heap[child].step {
			child++
		}
		if heap[k].step <= heap[child].step {
			return
		}
		heap[k], heap[child] = heap[child], heap[k]
	}
}

// primalRatio returns the position that blocks the entering variable's move in
// the given direction, or none, and the length of the move. Like dualRatio it
// follows Harris.
func (s *Solver) primalRatio(direction, leastPivot float64) (at int, step float64) {
	room := func(i int) float64 {
		j := s.head[i]
		if direction*s.column[i] > 0 {
			return s.x[j] - s.lo[j]
		}
		return s.hi[j] - s.x[j]
	}
	reach := math.Inf(1)
	for i, t := range s.column {
		if pivot := math.Abs(t); pivot >= leastPivot {
			reach = min(reach, max(0, room(i)+s.primalTol/2)/pivot)
		}
	}
	at, step = none, math.Inf(1)
	if math.IsInf(reach, 1) {
		return at, step
	}
	for i, t := range s.column {
		if pivot := math.Abs(t); pivot >= leastPivot && room(i)/pivot <= reach {
			at, step, leastPivot = i, max(0, room(i)/pivot), pivot
		}
	}
	return at, step
}
