package palm_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
)

// A quadratic given as a callback goes through the general iteration and end game.
func TestCallbackObjectiveAgainstBruteForce(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		const trials = 6
		misses := 0
		for seed := range trials {
			p := portfolio(history(seed, 30, 6, 0.02), 3, longShort)
			want := bruteForce(p)
			p.Objective = model.Func(p.Objective.Eval)
			got := solve(t, m, p, method.Settings{Starts: 8})
			if got.X == nil || got.Objective < want*(1-1e-7) || got.Warnings != nil || !math.IsInf(got.Bound, -1) {
				t.Errorf("seed %d: got %+v, want %v", seed, got, want)
			}
			if got.Objective > want*(1+1e-6) {
				misses++
			}
		}
		if misses > trials/3 {
			t.Errorf("missed the optimum in %d of %d", misses, trials)
		}
	})
}

func TestWrongGradientEndsSoon(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		p := portfolio(history(1, 30, 6, 0.02), 3, longShort)
		right := p.Objective
		p.Objective = model.Func(func(x, grad []float64) (float64, error) {
			value, err := right.Eval(x, grad)
			floats.Scale(-1, grad)
			return value, err
		})
		got := solve(t, m, p, method.Settings{})
		if got.X == nil || got.Counts.Iterations > 1e5 || !slices.ContainsFunc(got.Warnings, mentionsChecker) {
			t.Errorf("got %+v", got)
		}
	})
}

func mentionsChecker(warning string) bool { return strings.Contains(warning, "CheckDerivatives") }
