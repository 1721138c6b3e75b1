package proof

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
	"github.com/ellzero/ellzero/model"
)

const simplexDim = 6

var alone = kernel.Team{Threads: 1}

// onSimplex returns a least-squares problem over the simplex, with a range that always holds, and a sound split of it.
func onSimplex(rng *rand.Rand) (*QP, Split) {
	const n, periods = simplexDim, 30
	f, target := mat.NewDense(periods, n, nil), make([]float64, periods)
	f.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, f)
	for i := range target {
		target[i] = rng.NormFloat64()
	}
	objective := &model.Quadratic{F: f, Target: target}
	q := QP{H: hessian.New(objective, n, alone), Stated: Affine{Linear: make([]float64, n), Target: target},
		A: kernel.NewMatrix(2, n), Lo: []float64{1, 0}, Hi: []float64{1, 1}, Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n)}
	q.Linear, q.Constant = q.H.Linear(objective)
	s := Split{N: kernel.NewMatrix(n+2, n+2), Sides: []Side{{1, 1}, {1, -1}},
		V: kernel.NewMatrix(1, n), Rows: []int{0}, Diagonal: slices.Repeat([]float64{1}, n)}
	for j := range n {
		q.A.Set(0, j, 1)
		q.A.Set(1, j, rng.Float64())
		s.V.Set(0, j, rng.Float64())
		s.N.Set(j, 0, rng.Float64())
	}
	return NewQP(q), s
}

// exactValue returns twice the objective of q as stated.
func exactValue(q *QP, x []float64) *big.Rat {
	sum, all := rat(2*q.Stated.Constant), []int{0, 1, 2, 3, 4, 5}
	add := func(to *big.Rat, a, b, c float64) {
		to.Add(to, new(big.Rat).Mul(rat(a), new(big.Rat).Mul(rat(b), rat(c))))
	}
	dense, factor := q.H.Parts(all)
	for i, v := range x {
		add(sum, 2, q.Stated.Linear[i], v)
		for j := range dense.Cols {
			add(sum, dense.At(i, j), v, x[j])
		}
	}
	for k, target := range q.Stated.Target {
		miss := rat(-target)
		for j, v := range x {
			add(miss, 1, factor.At(j, k), v)
		}
		sum.Add(sum, miss.Mul(miss, miss))
	}
	return sum
}

// Where zᵀNz vanishes, only the payment for rounding keeps the minorant below.
func TestMinorantIsBelowInExactArithmetic(t *testing.T) {
	proved := 0
	for seed := range 60 {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		q, s := onSimplex(rng)
		wild := []float64{0, 1e3, 1e9}[seed%3]
		for j := range simplexDim {
			s.V.Row(0)[j] += wild + math.Sqrt(wild)*rng.NormFloat64()
		}
		onSlacks := [3]float64{}
		if seed%2 == 0 {
			onSlacks = [3]float64{rng.Float64(), rng.Float64(), rng.Float64()}
		}
		s.N.Set(simplexDim, 2, onSlacks[0])
		s.N.Set(simplexDim+1, 3, onSlacks[1])
		s.N.Set(simplexDim+1, simplexDim, onSlacks[2])
		m, _ := q.Minorant(q.H.Sub(nil), s, alone)
		if m == nil {
			continue
		}
		proved++
		for first := range 10 {
			x := make([]float64, simplexDim)
			for range 16 {
				x[first%2+rng.IntN(simplexDim-1)] += 1.0 / 16
			}
			excess, _ := new(big.Rat).Sub(exactValue(q, x), exactValue(m, x)).Float64()
			row := kernel.Dot(q.A.Row(1), x)
			dropped := onSlacks[0]*row*x[2] + onSlacks[1]*(1-row)*x[3] + onSlacks[2]*row*(1-row)
			for j := 1; j < simplexDim; j++ {
				dropped += s.N.At(j, 0) * x[j] * x[0]
			}
			if excess < 0 || math.Abs(excess/2-dropped) > 1e-9*(1+wild) {
				t.Fatalf("seed %d: the objective less its minorant is %g at %v, want %g", seed, excess/2, x, dropped)
			}
		}
	}
	if proved < 45 {
		t.Errorf("only %d splits were accepted", proved)
	}
}

func TestMinorantRejectsCorruptSplits(t *testing.T) {
	for name, corrupt := range map[string]func(*QP, *Split){
		"a negative weight":               func(_ *QP, s *Split) { s.N.Set(3, 1, -1e-9) },
		"a weight that is NaN":            func(_ *QP, s *Split) { s.N.Set(3, 1, math.NaN()) },
		"too large a weight":              func(_ *QP, s *Split) { s.N.Set(3, 1, 1e3) },
		"a variable of either sign":       func(q *QP, _ *Split) { q.Lower[2] = -1e-9 },
		"opposite signs":                  func(q *QP, _ *Split) { q.Lower[2], q.Upper[2] = -1, 0 },
		"an inequality":                   func(_ *QP, s *Split) { s.Rows[0] = 1 },
		"a negative weight on a slack":    func(_ *QP, s *Split) { s.N.Set(simplexDim, 1, -1e-9) },
		"a negative weight on two slacks": func(_ *QP, s *Split) { s.N.Set(simplexDim+1, simplexDim, -1e-9) },
		"an open side":                    func(q *QP, _ *Split) { q.Hi[1] = math.Inf(1) },
		"a row with kinks":                func(q *QP, _ *Split) { q.Kinks = []qp.Kink{{Row: 1}} },
		"an infinite V":                   func(_ *QP, s *Split) { s.V.Set(0, 2, math.Inf(1)) },
		"a V that is NaN":                 func(_ *QP, s *Split) { s.V.Set(0, 2, math.NaN()) },
		"a V that bends down":             func(_ *QP, s *Split) { s.V.Set(0, 2, 1e3) },
		"too large a diagonal":            func(_ *QP, s *Split) { s.Diagonal[4] = 1e3 },
		"a negative diagonal":             func(_ *QP, s *Split) { s.Diagonal[4] = -1 },
	} {
		q, s := onSimplex(rand.New(rand.NewPCG(1, 3)))
		if m, _ := q.Minorant(q.H.Sub(nil), s, alone); m == nil {
			t.Fatal("the sound split is rejected")
		}
		corrupt(q, &s)
		if m, _ := q.Minorant(q.H.Sub(nil), s, alone); m != nil {
			t.Errorf("a split with %s is accepted", name)
		}
	}
}
