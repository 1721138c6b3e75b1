package search

import (
	"math/rand/v2"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/miqp"
)

func TestSwingsAreForManyHoldingsAndKeepToTheLimit(t *testing.T) {
	const draws = 1000
	for _, c := range []struct {
		holdings          int
		limit             miqp.Limit
		swings            bool
		least, mostPinned int
	}{
		{fewHoldings, miqp.Limit{Max: 500}, false, 0, 0},
		{100, miqp.Limit{Max: 500}, true, 94, 102},
		{100, miqp.Limit{Max: 100}, true, 100, 100},
		{100, miqp.Limit{Min: 99, Max: 101}, true, 99, 101},
	} {
		s := &Search{landscape: &landscape{Problem: &miqp.Problem{Limits: []miqp.Limit{c.limit}}}}
		for range populationSize / 2 {
			s.population.members = append(s.population.members, solution{holdings: c.holdings})
		}
		rng, swings := rand.New(rand.NewPCG(1, 2)), 0
		for range draws {
			if p := s.plan(rng); p.brisk {
				swings++
				if p.holdings < c.least || p.holdings > c.mostPinned || p.oscillation < 1 {
					t.Fatalf("%+v: a swing of depth %d keeps to %d holdings", c, p.oscillation, p.holdings)
				}
			}
		}
		if c.swings && (swings < draws/2 || swings == draws) || !c.swings && swings > 0 {
			t.Errorf("%+v: %d of %d walks are swings", c, swings, draws)
		}
	}
}
