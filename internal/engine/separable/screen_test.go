package separable

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// longHistory returns a mandate with a CVaR on many scenarios in its objective, in a cap, or in both.
func longHistory(rng *rand.Rand, where int) *Problem {
	n := 6 + rng.IntN(8)
	source := mandate(rng, "linear", n, 1)
	tail := func() *model.CVaR {
		c := history(rng, n, 600)
		c.Confidence, c.Shift = []float64{0.95, 0.975, 0.9995}[rng.IntN(3)], normal(rng, 600, 0, 0.003)
		return c
	}
	if where != 0 {
		source.Objective, source.CVaR = &model.Quadratic{}, tail()
	}
	if where != 1 {
		c := tail()
		even, _ := c.Eval(filled(n, 1/float64(n)), nil)
		source.Caps = []model.Cap{{Of: c, Max: even + 0.005*rng.Float64()}}
	}
	return Compile(source, kernel.Team{})
}

// The certificates are checked on all scenarios, so a poor guide may cost work but never the answer.
func TestAFocusChangesNoAnswer(t *testing.T) {
	var count [4]int
	var plainWork, focusedWork int64
	for seed := range 36 {
		rng := rand.New(rand.NewPCG(uint64(seed), 7))
		p := longHistory(rng, seed%3)
		plain, focused := p.NewRelaxation(kernel.Team{}), p.NewRelaxation(kernel.Team{})
		plain.Solve(p.Cells, Goal{Cutoff: inf})
		guide, misled := slices.Clone(plain.X), seed%4 == 3
		if misled {
			guide = normal(rng, len(guide), 0, 1)
		}
		focused.Focus(guide)
		plain.Work = 0
		for _, share := range []float64{0.1, 0.3, 1} {
			open := narrow(rng, p, share)
			want, got := plain.Solve(open, Goal{Cutoff: inf}), focused.Solve(open, Goal{Cutoff: inf})
			count[got]++
			if got != want {
				t.Errorf("seed %d: status %d, and %d on all scenarios", seed, got, want)
			} else if err := certify(p, focused, open, got); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
			if share < 1 || got != Solved {
				continue
			}
			value, err := p.Source.Verify(focused.Point(open))
			plain.Point(open)
			if err != nil || math.Abs(value-plain.Value) > 1e-6*math.Abs(value) {
				t.Errorf("seed %d: a point of value %.12g, want %.12g; error %v", seed, value, plain.Value, err)
			}
		}
		if !misled {
			plainWork, focusedWork = plainWork+plain.Work, focusedWork+focused.Work
		}
	}
	if count[Solved] < 30 || count[Infeasible] == 0 || focusedWork > plainWork/2 {
		t.Errorf("statuses %v; work %d, and %d on all scenarios", count, focusedWork, plainWork)
	}
}
