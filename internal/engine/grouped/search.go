package grouped

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
)

const (
	// patience is the number of descents in a row that may find nothing better.
	patience = 30
	// searchShare is the most of the budget that the search takes before a tree.
	searchShare = 0.3
	// mostEffort stands for the effort of a run that only a time limit ends.
	mostEffort = 100
	// shaken is the most groups that are replaced at random between descents.
	shaken = 3
)

// search returns the best groups that it finds. It is forward selection and then
// iterated local search, whose moves are the swaps of Miller's sequential replacement
// ("Subset Selection in Regression"). With h variables held out of n, trying
// every swap costs O(h²n) for each place.
func (s *selection) search(budget float64, patience int) []int {
	spent := func() bool { return s.halted() || float64(s.work()) >= budget }
	var best []int
	for len(best) < s.places && !s.run.Cancelled() {
		g, _ := s.bestAddition(best)
		s.add(g, 0, s.groups())
		best = append(best, g)
	}
	least, rng := s.subspaces.Estimate(), s.run.Rand(0)
	s.fit(best)
	if len(best) == 0 || len(best) == s.groups() {
		return best
	}
	for stale, trial := 0, slices.Clone(best); stale <= patience && !spent(); stale++ {
		value := s.descend(trial, spent)
		if value < s.cutoff {
			s.fit(trial)
		}
		if improves(value, least) {
			best, least, stale = trial, value, 0
		}
		trial = slices.Clone(best)
		rng.Shuffle(len(trial), func(a, b int) { trial[a], trial[b] = trial[b], trial[a] })
		for range 2 + rng.IntN(shaken-1) {
			if g := rng.IntN(s.groups()); !slices.Contains(trial, g) {
				trial[rng.IntN(len(trial))] = g
			}
		}
	}
	return best
}

// descend swaps each of the groups in turn for the best that can take its place, until none changes, and returns their estimate.
func (s *selection) descend(groups []int, spent func() bool) float64 {
	s.hold(groups)
	value := s.subspaces.Estimate()
	for place, unchanged := 0, 0; unchanged < len(groups) && !spent(); place = (place + 1) % len(groups) {
		s.hold(slices.Concat(groups[:place], groups[place+1:]))
		unchanged++
		if g, swapped := s.bestAddition(groups); improves(swapped, value) {
			groups[place], value, unchanged = g, swapped, 1
			s.run.Count(method.Counts{Moves: 1})
		}
	}
	return value
}

// bestAddition returns the group, other than those barred, that does most for the set, and the estimate with it.
func (s *selection) bestAddition(barred []int) (best int, least float64) {
	best, least = -1, math.Inf(1)
	for g := range s.groups() {
		if slices.Contains(barred, g) {
			continue
		}
		if value := s.estimateWith(g); value < least || best < 0 {
			best, least = g, value
		}
	}
	return best, least
}

func improves(value, on float64) bool { return value < on-gainTol*math.Abs(on) }
