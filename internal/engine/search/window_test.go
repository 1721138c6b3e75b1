package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// planted returns a search for the five columns, of n, that fit a target but for noise.
// Each odd column is its neighbour plus apart times one of its own.
func planted(t *testing.T, n int, apart, noise, effort float64) (*Search, []int) {
	t.Helper()
	const periods = 150
	rng, f := rand.New(rand.NewPCG(5, 6)), mat.NewDense(periods, n, nil)
	truth, target := []int{3, 100, 257, 410, n - 1}, make([]float64, periods)
	for i := range periods {
		row := f.RawRowView(i)
		for j := range row {
			row[j] = rng.NormFloat64()
			if j%2 == 1 {
				row[j] = row[j-1] + apart*row[j]
			}
		}
		target[i] = noise * rng.NormFloat64()
		for _, j := range truth {
			target[i] += row[j]
		}
	}
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{F: f, Target: target}, Limits: []model.Limit{model.AtMost(len(truth))}}
	run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Effort: effort})
	return New(run, miqp.Compile(p, run.Team())), truth
}

func checkHolds(t *testing.T, s *Search, truth []int) {
	t.Helper()
	x := s.run.Record().X
	for _, j := range truth {
		if x == nil || math.Abs(x[j]-1) > 0.1 {
			t.Fatalf("variable %d is not at 1", j)
		}
	}
}

func TestOpeningNeedsNoFullHessian(t *testing.T) {
	s, truth := planted(t, 1200, 2, 0.01, 1)
	s.full.Dense = func() kernel.Matrix { panic("the Hessian was formed") }
	s.open()
	checkHolds(t, s, truth)
}

func TestWideSearchTellsNearTwinsApart(t *testing.T) {
	s, truth := planted(t, coarseWidth+40, 3e-3, 1e-6, 1)
	s.Round()
	s.Round()
	checkHolds(t, s, truth)
}

func TestWindowMovesAfterAnImprovementOrALongWait(t *testing.T) {
	s, _ := planted(t, miqp.MaxDense+1, 2, 0.01, 1)
	s.focus()
	for _, c := range []struct {
		rounds, stale int
		moves         bool
	}{{1, 1, false}, {2, 2, false}, {3, 0, true}, {2 + longWait, longWait - 1, false}, {3 + longWait, longWait, true}} {
		before := s.window
		s.rounds, s.Stale = c.rounds, c.stale
		s.focus()
		if (s.window != before) != c.moves {
			t.Errorf("%+v: it did otherwise", c)
		}
	}
}

func TestWalksShareASmallBudget(t *testing.T) {
	s, _ := planted(t, 500, 2, 1, 0.002)
	s.run.Problem.Limits[0].Max = 100 // so that no walk ends by itself
	s.full = miqp.Compile(s.run.Problem, s.run.Team())
	s.Round()
	if spent := float64(s.Work) / s.run.Budget(); spent > 1.5 || s.run.Record().X == nil {
		t.Errorf("a round spent %.1f budgets, with a point: %v", spent, s.run.Record().X != nil)
	}
}
