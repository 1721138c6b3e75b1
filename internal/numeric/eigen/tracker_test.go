package eigen

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// perturb adds a symmetric random matrix of spectral norm about size.
func perturb(rng *rand.Rand, a kernel.Matrix, size float64) {
	for i := range a.Rows {
		for j := range i + 1 {
			a.Set(i, j, a.At(i, j)+size*rng.NormFloat64()/math.Sqrt(4*float64(a.Rows)))
			a.Set(j, i, a.At(i, j))
		}
	}
}

func diagonalMatrix(n int, entry func(i int) float64) kernel.Matrix {
	a := kernel.NewMatrix(n, n)
	for i := range n {
		a.Set(i, i, entry(i))
	}
	return a
}

// checkPairs compares the tracker's values with gonum's, and tests its vectors by their residuals.
func checkPairs(t *testing.T, tracker *Tracker, a kernel.Matrix, k int, floor float64) {
	t.Helper()
	n := a.Rows
	full := mat.NewSymDense(n, nil)
	for i := range n {
		copy(full.RawSymmetric().Data[i*n:], a.Row(i))
	}
	var truth mat.EigenSym
	truth.Factorize(full, false)
	want, tolerance := truth.Values(nil), 1e-13*frobenius(a)
	slices.Reverse(want)
	values, vectors, err := tracker.Leading(a, k, floor)
	if err != nil || len(values) > k || len(values) < min(k, n) && want[len(values)] > floor+tolerance {
		t.Fatalf("got %v, %v; want the first %d above %v of %v", values, err, k, floor, want)
	}
	defect := make([]float64, n)
	for i, value := range values {
		kernel.MulVec(defect, a, vectors.Row(i))
		kernel.Axpy(-value, vectors.Row(i), defect)
		if !(max(math.Abs(value-want[i]), kernel.Norm(defect)) <= tolerance && value > floor) {
			t.Fatalf("n = %d, pair %d: value %g, want %g; residual %g", n, i, value, want[i], kernel.Norm(defect))
		}
		for j := range i + 1 {
			overlap := kernel.Dot(vectors.Row(i), vectors.Row(j))
			if i == j {
				overlap--
			}
			if !(math.Abs(overlap) <= 1e-13) {
				t.Fatalf("n = %d: vectors %d and %d are off orthonormal by %g", n, i, j, overlap)
			}
		}
	}
}

func TestTrackerOnUnrelatedMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var tracker Tracker
	for range 600 {
		n := []int{1, 2, 3, 9, 60, 60, 60, 90}[rng.IntN(8)]
		entry := []func(int) float64{
			func(int) float64 { return 0 },
			func(int) float64 { return -1 },
			func(int) float64 { return float64(rng.IntN(3) - 1) },
			func(i int) float64 { return math.Pow(-0.1, float64(i)) },
			func(i int) float64 { return max(3-float64(i), 0) },
			func(i int) float64 { return max(3-float64(i), -100) },
		}[rng.IntN(6)]
		a := diagonalMatrix(n, entry)
		perturb(rng, a, []float64{0, 1e-15, 1e-9, 1e-2, 1}[rng.IntN(5)])
		checkPairs(t, &tracker, a, rng.IntN(7), []float64{0, math.Inf(-1)}[rng.IntN(2)])
	}
}

func TestTrackerFollowsADriftWithoutTheDirectMethod(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	a := diagonalMatrix(200, func(i int) float64 { return max(2-float64(i)/4, 0) * float64(1-i/5) })
	perturb(rng, a, 0.4)
	var tracker Tracker
	for range 5 {
		checkPairs(t, &tracker, a, 5, 0)
		perturb(rng, a, 1e-3)
	}
	if tracker.directs > 1 {
		t.Errorf("the direct method answered %d of 5 calls", tracker.directs)
	}
}

// The old vectors stay exact eigenvectors, so no residual hints at the new one.
func TestTrackerFindsADirectionThatItsStartMisses(t *testing.T) {
	for _, risen := range []float64{100, 1 + 1e-9, 1e-6} {
		a := diagonalMatrix(100, func(i int) float64 { return max(3-float64(i), -float64(i)/1e3) })
		k := 3
		if risen < 1 {
			k = 4
		}
		var tracker Tracker
		checkPairs(t, &tracker, a, k, 0)
		for i := range tracker.vectors.Rows {
			clear(tracker.vectors.Row(i))
			tracker.vectors.Set(i, i, 1)
		}
		a.Set(99, 99, risen)
		checkPairs(t, &tracker, a, k, 0)
	}
}

func TestLeadingRefusesWhatIsNotFinite(t *testing.T) {
	for _, v := range []float64{math.NaN(), math.Inf(-1), math.MaxFloat64} {
		a := kernel.Matrix{Rows: 2, Cols: 2, Stride: 2, Data: []float64{v, v, v, v}}
		if _, _, err := new(Tracker).Leading(a, 1, math.Inf(-1)); err == nil {
			t.Errorf("entries of %v gave no error", v)
		}
	}
}
