package search

import (
	"math"
	"math/rand/v2"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A Guide is what a relaxation says about the support. It narrows the search of a large
// problem to a core of likely variables, and starts walks from roundings in place of random points.
type Guide struct {
	Ranking  []int     // all variables, from the one that the relaxation would most like to hold
	Values   []float64 // in scaled variables: where each would be if it were held
	Holdings int       // how many the relaxation holds
}

const (
	// The first core has coreRatio variables for each holding. It grows by coreGrowth whenever it has long given nothing better.
	coreRatio, coreGrowth = 2, 1.3
	// The best point adds one variable of its own liking for each perOwn of the core.
	perOwn = 4
	// rankNoise is the most by which a rounding disturbs the logarithm of a rank, as a standard deviation.
	rankNoise = 0.3
)

// core returns the next window of a guided search.
func (s *Search) core(grow bool, rng *rand.Rand) *window {
	n, held := s.full.Dim(), s.Guide.Holdings
	if grow {
		s.coreSize = int(coreGrowth * float64(s.coreSize))
	}
	s.coreSize = min(max(s.coreSize, openingSize, coreRatio*held), held+windowSize, miqp.MaxDense, n)
	scores, own := make([]float64, n), 0
	if len(s.population.members) > 0 {
		scores, own = s.promise(rng), s.coreSize/perOwn
	}
	for _, j := range s.Guide.Ranking[:s.coreSize] {
		scores[j] = math.Inf(1)
	}
	return s.windowOf(scores, own)
}

// rounding returns the variables that come first once the ranking is disturbed, and those that cannot rest.
func (s *Search) rounding(rng *rand.Rand) []assignment {
	g, noise := s.Guide, rankNoise*rng.Float64()
	scores := make([]float64, s.coreSize)
	for rank := range scores {
		scores[rank] = -float64(1+rank) * math.Exp(noise*rng.NormFloat64())
	}
	x := make([]float64, len(g.Values))
	for _, rank := range order.Largest(scores, g.Holdings) {
		x[g.Ranking[rank]] = g.Values[g.Ranking[rank]]
	}
	return s.round(x)
}
