package dpa

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
	"github.com/ellzero/ellzero/sets"
)

// The z-step minimises h(z) + σ/2·‖z − w‖² + σ/2·‖z − z⁰‖²_Q. Since h(z) is the least
// r·t + Σs over t, s ≥ 0 with sⱼ ≥ lⱼzⱼ − t, that is a QP in (z, s, t).
func TestKyFanProxAgreesWithQP(t *testing.T) {
	for seed := range 200 {
		rng := rand.New(rand.NewPCG(2, uint64(seed)))
		n := 1 + rng.IntN(12)
		f := &form{given: &shape{r: 1 + rng.IntN(n)}, a: &matrix{n: n}, c: make([]float64, n)}
		for j := range n {
			f.given.counted = append(f.given.counted, j)
			f.box = append(f.box, sets.Interval{Hi: 0.7 + float64(seed%2)*rng.Float64()})
		}
		s := newADMM(f, metric{}, settings{sigma: math.Exp(rng.NormFloat64())})
		h := kernel.NewMatrix(2*n+1, 2*n+1)
		p := &qp.Problem{H: h, Linear: make([]float64, 2*n+1), A: kernel.NewMatrix(n, 2*n+1)}
		p.Linear[2*n] = float64(f.given.r)
		for j, box := range f.box {
			s.aty[j], s.z[j] = math.Round(8*rng.NormFloat64())/4, rng.NormFloat64()
			q := box.Hi*box.Hi/(s.lMin*s.lMin) - 1
			h.Set(j, j, s.sigma*(1+q))
			p.Linear[j], p.Linear[n+j] = -s.sigma*(s.aty[j]+q*s.z[j]), 1
			p.A.Set(j, j, -box.Hi)
			p.A.Set(j, n+j, 1)
			p.A.Set(j, 2*n, 1)
			p.Lo, p.Hi = append(p.Lo, 0), append(p.Hi, math.Inf(1))
		}
		solver := qp.New(p)
		for j := n; j <= 2*n; j++ {
			solver.SetBounds(j, 0, math.Inf(1))
		}
		if status := solver.Solve(); status != qp.Optimal {
			t.Fatalf("seed %d: the QP ended with status %v", seed, status)
		}
		s.stepZ()
		if !floats.EqualApprox(s.z, solver.X()[:n], 1e-8) {
			t.Fatalf("seed %d: got %v, want %v", seed, s.z, solver.X()[:n])
		}
	}
}

func TestTiledFactorSolvesTheNormalEquations(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	run := method.NewRun(t.Context(), nil, method.Settings{Threads: 2})
	a := kernel.NewMatrix(5*tile+37, 6*tile)
	want := make([]float64, a.Rows)
	for i := range a.Rows {
		want[i] = rng.NormFloat64()
		for j := range a.Cols {
			a.Set(i, j, rng.NormFloat64())
		}
	}
	image, got := make([]float64, a.Cols), make([]float64, a.Rows)
	kernel.AddMulVecT(image, a, want)
	kernel.MulVec(got, a, image)
	l := gram(run, a)
	if !cholesky(run, l) {
		t.Fatal("a definite matrix was not factored")
	}
	kernel.CholeskySolve(l, got)
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("the solution is off by %g", floats.Distance(got, want, math.Inf(1)))
	}
}
