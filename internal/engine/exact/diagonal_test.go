package exact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// gram returns FᵀF + ridge·I for a random F.
func gram(rng *rand.Rand, n, rank int, ridge float64) kernel.Matrix {
	h, f := kernel.NewMatrix(n, n), make([]float64, n)
	for range rank {
		for j := range f {
			f[j] = rng.NormFloat64()
		}
		kernel.Rank1(h, f, f)
	}
	for j := range n {
		h.Set(j, j, h.At(j, j)+ridge)
	}
	return h
}

func leastEigenvalue(t *testing.T, h kernel.Matrix, less []float64) float64 {
	t.Helper()
	r := mat.NewSymDense(h.Rows, nil)
	for i := range h.Rows {
		for j := range i {
			r.SetSym(i, j, h.At(i, j))
		}
		r.SetSym(i, i, h.At(i, i)-less[i])
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(r, false) {
		t.Fatal("no eigenvalues")
	}
	return eigen.Values(nil)[0]
}

func TestDecompositionLeavesADefiniteMatrixWhereverItStops(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 2 + rng.IntN(30)
		h, weights := gram(rng, n, 1+rng.IntN(2*n), math.Pow(10, -float64(rng.IntN(9)))), make([]float64, n)
		for j := range weights {
			weights[j] = float64(rng.IntN(4)) * rng.Float64()
		}
		weights[0]++
		e := newDecomposer(h, kernel.Team{Threads: 1})
		if !e.definite() || !e.start(make([]float64, n)) {
			t.Fatalf("seed %d: no diagonal from a definite matrix", seed)
		}
		check := func() bool {
			if least := leastEigenvalue(t, h, e.d); !(least > 0 && slices.Min(e.d) > 0) {
				t.Fatalf("seed %d: d = %v leaves an eigenvalue of %v", seed, e.d, least)
			}
			return false
		}
		e.maximise(weights, coarseBarrierGap, check)
		check()
		// The least eigenvalue of H fits everywhere on the diagonal.
		even := slices.Repeat([]float64{leastEigenvalue(t, h, make([]float64, n))}, n)
		if got, plain := kernel.Dot(weights, e.d), kernel.Dot(weights, even); got < 0.9*plain {
			t.Errorf("seed %d: the diagonal is %v, and the least eigenvalue alone gives %v", seed, got, plain)
		}
	}
}

func TestASingularMatrixHasNoDecomposition(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 2 + rng.IntN(30)
		if e := newDecomposer(gram(rng, n, n-1, 0), kernel.Team{Threads: 1}); e.definite() && e.start(make([]float64, n)) {
			t.Errorf("seed %d: the diagonal is %v", seed, e.d)
		}
	}
}

func TestTheLargestMultipleIsTheLeastEigenvalue(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 1 + rng.IntN(80)
		h, none := gram(rng, n, rng.IntN(3*n), math.Pow(10, float64(3-rng.IntN(8)))), make([]float64, n)
		least := leastEigenvalue(t, h, none)
		// In other units the identity has another shape, and the same multiple.
		shape, scaled := make([]float64, n), h.Clone()
		for j := range shape {
			unit := math.Ldexp(1, rng.IntN(9)-4)
			shape[j] = unit * unit
			for i := range n {
				scaled.Set(i, j, scaled.At(i, j)*unit)
				scaled.Set(j, i, scaled.At(j, i)*unit)
			}
		}
		e := newDecomposer(scaled, kernel.Team{Threads: 1})
		d := e.largestMultiple(shape, none)
		if d == nil {
			t.Fatalf("seed %d: no multiple, and the least eigenvalue is %v", seed, least)
		}
		if got := d[0] / shape[0]; !(0.98*least < got && got < least) {
			t.Errorf("seed %d: the multiple is %v, and the least eigenvalue %v", seed, got, least)
		}
		if again := e.largestMultiple(shape, d); again != nil {
			t.Errorf("seed %d: %v is offered as better than %v", seed, again, d)
		}
	}
}
