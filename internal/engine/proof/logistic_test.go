package proof

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/sets"
)

// Three rows of one class and one of the other: the intercept's best loss is 4·entropy(1/4).
func TestLogisticWeakensCorruptMultipliers(t *testing.T) {
	rng, free := rand.New(rand.NewPCG(1, 2)), []sets.Interval{{Lo: math.Inf(-1), Hi: math.Inf(1)}}
	l, best := NewLogistic([][]float64{{1, 1, 1, -1}}, []float64{0}, 0, kernel.Team{Threads: 1}), math.Log(256.0/27)
	for noise := 1e-17; noise < 2; noise *= 1.2 {
		alpha := []float64{0.25, 0.25, 0.25, 0.75}
		for i := range alpha {
			alpha[i] += noise * rng.NormFloat64()
		}
		if got := l.Bound([]int{0}, free, alpha, best).Value(); got > best || noise < 1e-3 && got < best-100*noise-1e-12 {
			t.Errorf("with noise %g the bound is %v, and the optimum %v", noise, got, best)
		}
	}
}

// The columns differ by 1e-15 in a direction that separates the classes, so the infimum is zero.
func TestLogisticSeesAFaintSeparation(t *testing.T) {
	line := sets.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}
	l := NewLogistic([][]float64{{1, -1}, {1 + 1e-15, -1 + 1e-15}}, []float64{0, 0}, 0, kernel.Team{Threads: 1})
	if got := l.Bound([]int{0, 1}, []sets.Interval{line, line}, []float64{0.5, 0.5}, 1).Value(); got > 0 {
		t.Errorf("the bound is %v", got)
	}
}
