package lowrank

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

func TestDualBoundAgainstFullDecomposition(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for trial := range 40 {
		n := 2 + rng.IntN(60)
		a, rank, y := noisy(rng, n, 1), 1+rng.IntN(n), make([]float64, n)
		target, _ := readTarget(a, rank)
		want := math.Pow(mat.Norm(a, 2), 2) / 2
		for i := range y {
			y[i] = rng.NormFloat64() + float64(trial%3-1)*5
			want += y[i]
			a.SetSym(i, i, 1+y[i])
		}
		for _, value := range eigenvalues(t, a)[:rank] {
			want -= math.Pow(max(value, 0), 2) / 2
		}
		if got := dualBound(target, y, rank, kernel.Team{Threads: 1}).Value(); got > want || got < want-1e-6 {
			t.Errorf("trial %d: the bound is %v and the dual %v", trial, got, want)
		}
	}
}

func TestCertifyCatchesMissedEigenvalue(t *testing.T) {
	a := decaying(30)
	m, _ := readTarget(a, 3)
	values, vectors, err := new(eigen.Tracker).Leading(m, 4, math.Inf(-1))
	if err != nil {
		t.Fatal(err)
	}
	y, team := make([]float64, 30), kernel.Team{Threads: 1}
	dual := math.Pow(mat.Norm(a, 2), 2) / 2
	for _, value := range eigenvalues(t, a)[:3] {
		dual -= value * value / 2
	}
	if got := certify(m, y, values[1:], vectors.View(1, 0, 3, 30), values[0], team).Value(); got > dual || math.IsInf(got, -1) {
		t.Errorf("without the largest eigenvalue the bound is %v, and the dual is %v", got, dual)
	}
}
