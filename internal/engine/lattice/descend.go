package lattice

import "math"

// descend repairs the point and improves it until no move helps, and reports whether it moved.
//
// A move must lower the objective plus the hard charges, and not raise those.
// Where none does, the weights of the broken rules grow, as in Morris's "The
// breakout method for escaping from local minima". They start near the rules'
// prices, so the cheapest repairs come first. No limit that holds is broken.
func (s *Search) descend() (moved bool) {
	for i := range s.rules {
		r := &s.rules[i]
		weight := math.Abs(r.multiplier) + firstWeight*s.energy/r.unit
		if r.isLimit && r.miss(r.value) == 0 {
			weight *= unbreakable
		}
		r.below, r.above = weight, weight
	}
	for raises := 0; !s.halted(); {
		s.refresh()
		if s.sweep() || (raises < maxRaises || s.feasible()) && s.combine() {
			moved = true
			continue
		}
		if s.feasible() || raises == maxRaises+raisesPerRule*len(s.rules) {
			break
		}
		raises++
		for i := range s.rules {
			if r := &s.rules[i]; r.miss(r.value) > 0 {
				s.raise(r, raises)
			}
		}
	}
	return moved
}

// raise adds to the weight of a broken rule. At first that is quick, and quicker after a near
// miss, which is as hard to repair as that of a whole unit. Later it only has to outweigh the
// rule's neighbours, so that a miss travels along a chain of rules until one can take it.
func (s *Search) raise(r *rule, raises int) {
	growth := lateGrowth
	if raises <= maxRaises {
		growth = min(max(weightGrowth, firstWeight*s.energy/r.charge(r.value)), nearMissGrowth)
	}
	weight := &r.below
	if r.value > r.hi {
		weight = &r.above
	}
	*weight = min(*weight*growth, heaviest)
}

// sweep makes the best move of each variable in turn, and reports whether there was any.
// It leaves the moves that it has priced with the beam.
func (s *Search) sweep() (moved bool) {
	s.beam.forget()
	feasible := s.feasible()
	for j := range s.variables {
		if j%pollEvery == pollEvery-1 && s.halted() {
			break
		}
		s.look(j)
		best, least := move{j: -1}, -s.noise()
		for _, m := range s.listOptions() {
			cost := s.cost(m)
			hard, priced := 0.0, cost
			for at, i := range s.variables[j].rules {
				r := &s.rules[i]
				charge := r.hard(s.change[at])
				hard += charge
				priced += r.soft(s.change[at]) + min(charge, 0)
			}
			if feasible && m.piece == s.in[j] && s.piece(j).isContinuous() {
				continue // settle does this better
			}
			if hard <= 0 && cost+hard < least {
				best, least = m, cost+hard
			}
			s.beam.consider(m, m.to > s.x[j], priced)
		}
		if best.j >= 0 && s.try(best) {
			moved = true
		}
	}
	return moved
}

// try makes the moves, and keeps them if that is a descent by the exact values.
func (s *Search) try(moves ...move) bool {
	var undo [maxDepth]move
	objective := s.objective
	_, before := s.charges()
	for at, m := range moves {
		undo[at] = s.apply(m)
	}
	if _, after := s.charges(); after <= before && s.objective-objective+(after-before) < -s.noise() {
		return true
	}
	for at := len(moves) - 1; at >= 0; at-- {
		s.apply(undo[at])
	}
	return false
}

// noise returns the least gain that counts.
func (s *Search) noise() float64 { return leastGain*s.energy + sumRoundOff*math.Abs(s.objective) }
