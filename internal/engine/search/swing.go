package search

import (
	"math"
	"math/rand/v2"
)

// A swing is a short walk that grows one of the best supports greedily, thins it
// again and descends, as in iterated greedy search. Use it for many holdings: a
// perturbation or a crossover then undoes more than a walk can mend, and ends
// little better than a fresh start. It costs O(k) moves, most of which scan no swaps.
const (
	// The share of swings among the walks rises from none at fewHoldings to mostSwings at manyHoldings.
	fewHoldings, manyHoldings, mostSwings = 20, 60, 0.9
	// elite is the number of members from which a swing may start.
	elite = 4
	// A swing ends with up to mostShed fewer holdings, or mostGained more, as parts of
	// their number. The others are fitted to each holding, so single moves seldom drop one.
	mostShed, mostGained = 0.05, 0.01
)

// swings draws whether the next walk is a swing.
func (s *Search) swings(rng *rand.Rand) bool {
	rise := float64(s.population.members[0].holdings-fewHoldings) / (manyHoldings - fewHoldings)
	return rise > 0 && !s.Nonconvex && rng.Float64() < mostSwings*min(rise, 1)
}

// swing plans a swing, but for its limits on work.
func (s *Search) swing(rng *rand.Rand) plan {
	parent := s.population.members[min(rng.IntN(elite), rng.IntN(elite))]
	k, limit := parent.holdings, s.landscape.Limits[s.landscape.Holdings]
	p := plan{rng: rng, assignments: parent.assignments, holdings: k, brisk: true,
		oscillation: 1 + rng.IntN(2+k/3), patience: 10 + k/3}
	if k < limit.Max {
		change := float64(k) * (mostGained - (mostShed+mostGained)*rng.Float64())
		p.holdings = min(max(k+int(math.Round(change))+nudge(rng), limit.Min), limit.Max)
	}
	return p
}
