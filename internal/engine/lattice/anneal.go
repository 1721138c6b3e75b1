package lattice

import (
	"math"
	"slices"
)

// anneal moves the point by Metropolis steps on the objective plus the soft charges,
// while the temperature falls (Kirkpatrick, Gelatt and Vecchi, "Optimization by
// simulated annealing"). After each sweep the rules' prices follow their misses,
// as in the method of multipliers, so the point ends nearly feasible.
//
// No one temperature or stiffness suits all problems, so each call draws its own,
// from ranges that widen while nothing is gained.
// It takes at most half of the work that is left, and leaves the rest for the landing.
func (s *Search) anneal() {
	widening := math.Exp2(float64(s.stale%(maxDoublings*patience)) / patience)
	s.stiffen(s.logUniform(softest, stiffest*widening))
	if s.rng.IntN(2) == 0 { // a relaxation's price for a count can be far off
		s.holdLimits()
	}
	temperature := s.energy * s.logUniform(coolest, hottest*widening)
	sweeps := s.logUniform(fewestSweeps, mostSweeps) * float64(1+min(s.stale, maxStretch))
	began, work := s.work, float64(s.limit-s.work)/2
	live := s.liveVariables(temperature)
	sweeps *= min(1, float64(1+len(live))/manyLive)
	for sweep, done := 0, 0.0; done < 1 && !s.run.Cancelled(); sweep++ {
		t := temperature * math.Pow(cooling, done)
		for _, j := range live {
			s.propose(j, t*s.rng.ExpFloat64())
		}
		for i := range s.rules {
			r := &s.rules[i]
			r.shift += priceRate * (r.excess(r.value) - r.shift)
		}
		s.work += callWork + ruleWork*int64(len(s.rules))
		if sweep%relistEvery == relistEvery-1 {
			live = s.liveVariables(t)
		}
		done = max(float64(sweep+1)/sweeps, float64(s.work-began)/work)
	}
}

// kick moves a few variables at random, whatever that costs. It reaches feasible
// points that lie far from where the soft charges are least.
func (s *Search) kick() {
	s.stiffen(usualStiffness)
	for range 1 + s.rng.IntN(mostKicks) {
		s.look(s.rng.IntN(len(s.x)))
		if options := s.listOptions(); len(options) > 0 {
			s.apply(options[s.rng.IntN(len(options))])
		}
	}
}

// holdLimits takes the price off each limit that is met, and makes it too stiff to break.
func (s *Search) holdLimits() {
	for i := range s.rules {
		if r := &s.rules[i]; r.isLimit && r.miss(r.value) == 0 {
			r.stiffness, r.shift = unbreakable*r.stiffness, 0
		}
	}
}

// liveVariables returns those that have a move which the temperature might allow.
func (s *Search) liveVariables(temperature float64) (live []int) {
	for j := range s.variables {
		s.look(j)
		if slices.ContainsFunc(s.listOptions(), func(m move) bool { return s.softCost(m) < frozen*temperature+thaw*s.energy }) {
			live = append(live, j)
		}
	}
	return live
}

// propose draws a move of variable j, and makes it if it costs less than the threshold.
func (s *Search) propose(j int, threshold float64) {
	s.look(j)
	s.work += 2 * variableWork
	var m move
	switch draw := s.rng.Uint64(); {
	case draw%4 == 0:
		first, end := max(s.in[j]-nearPieces, 0), min(s.in[j]+nearPieces+1, len(s.variables[j].pieces))
		m = s.response(first + int(draw>>33)%(end-first))
	case s.piece(j).isContinuous():
		m = s.response(s.in[j])
	default:
		m = s.neighbour(int(draw>>2&1)*2 - 1)
	}
	if m.to == s.x[j] || !(s.softCost(m) < threshold) {
		return
	}
	if !slices.ContainsFunc(s.forms, func(f form) bool { return f.tail != nil }) {
		s.apply(m)
		return
	}
	objective := s.objective
	before, _ := s.charges()
	undo := s.apply(m)
	if after, _ := s.charges(); s.objective-objective+after-before >= threshold {
		s.apply(undo)
	}
}

func (s *Search) logUniform(lo, hi float64) float64 { return lo * math.Pow(hi/lo, s.rng.Float64()) }
