package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// randomKKT returns a definite H, rows A, and the regularised matrix [H Aᵀ; A 0] of the tableau.
func randomKKT(rng *rand.Rand, n, m int) (h, a kernel.Matrix, kkt *mat.SymDense) {
	h, a, kkt = kernel.NewMatrix(n, n), kernel.NewMatrix(m, n), mat.NewSymDense(n+m, nil)
	for i := range n {
		for j := range i {
			v := (2*rng.Float64() - 1) / float64(n)
			h.Set(i, j, v)
			h.Set(j, i, v)
			kkt.SetSym(i, j, v)
		}
		h.Set(i, i, 1+rng.Float64())
		kkt.SetSym(i, i, h.At(i, i)+primalRegularisation)
	}
	for r := range m {
		for j := range n {
			a.Set(r, j, rng.NormFloat64())
			kkt.SetSym(n+r, j, a.At(r, j))
		}
		kkt.SetSym(n+r, n+r, -dualRegularisation)
	}
	return h, a, kkt
}

// tableauError returns how far M⁻¹, W and d are from those of a direct inverse, relative to its size.
func tableauError(t *testing.T, tab *tableau, kkt *mat.SymDense) float64 {
	t.Helper()
	k, n := len(tab.members), tab.h.Rows
	block, source := mat.NewDense(k, k, nil), mat.NewDense(k, n, nil)
	block.Apply(func(a, b int, _ float64) float64 { return kkt.At(tab.members[a], tab.members[b]) }, block)
	source.Apply(func(a, j int, _ float64) float64 { return kkt.At(tab.members[a], j) }, source)
	var inverse, w mat.Dense
	if err := inverse.Inverse(block); err != nil {
		t.Fatal(err)
	}
	w.Mul(&inverse, source)
	worst := 0.0
	for a, i := range tab.members {
		if tab.position[i] != a {
			t.Fatalf("member %d is at %d and listed at %d", i, a, tab.position[i])
		}
		for b := range k {
			worst = max(worst, math.Abs(tab.inverse.At(a, b)-inverse.At(a, b)))
		}
		for j := range n {
			worst = max(worst, math.Abs(tab.fine.At(a, j)-w.At(a, j)))
		}
	}
	for j, d := range tab.d {
		worst = max(worst, math.Abs(d-kkt.At(j, j)+mat.Dot(source.ColView(j), w.ColView(j))))
	}
	return worst / mat.Norm(&inverse, 1)
}

func TestTableauUpdatesMatchADirectInverse(t *testing.T) {
	const fewest = 5 // variables that stay, so that the rows are independent
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n, m := 8+rng.IntN(50), rng.IntN(4)
		h, a, kkt := randomKKT(rng, n, m)
		tab, scratch := newTableau(h, a, new(int64)), kernel.Matrix{}
		tab.rebuild([]int{0, 1, 2, 3, 4}, &scratch, func() bool { return false })
		for step := range 100 {
			for range 1 + rng.IntN(3) { // a remove straight after an add takes the fused path
				if i := fewest + rng.IntN(n+m-fewest); tab.has(i) {
					tab.remove(i)
				} else {
					tab.add(i)
				}
			}
			if rng.IntN(30) == 0 {
				tab.rebuild(slices.Sorted(slices.Values(tab.members)), &scratch, func() bool { return false })
			}
			tab.flush()
			if e := tableauError(t, tab, kkt); !(e < 1e-10) {
				t.Fatalf("seed %d, step %d: off by %v with members %v", seed, step, e, tab.members)
			}
		}
	}
}

func TestCoarseTableauFollowsTheFineOne(t *testing.T) {
	const n, m = coarseWidth + 5, 2
	rng, never := rand.New(rand.NewPCG(7, 0)), func() bool { return false }
	h, a, _ := randomKKT(rng, n, m)
	fine, coarse := newTableau(h, a, new(int64)), newTableau(h, a, new(int64))
	fine.delicate, coarse.coarse = true, kernel.NewCoarse(n)
	coarse.coarse.Reserve(coarse.fine.Rows)
	members := []int{0, 1, 2, 3, 4, 5, 6, 7, n, n + 1}
	for _, tab := range []*tableau{fine, coarse} {
		tab.rebuild(members, &kernel.Matrix{}, never)
	}
	if fine.isCoarse() || !coarse.isCoarse() {
		t.Fatal("the precisions are not as asked")
	}
	for range rebuildAge {
		i := 8 + rng.IntN(60)
		for _, tab := range []*tableau{fine, coarse} {
			if tab.has(i) {
				tab.remove(i)
			} else {
				tab.add(i)
			}
		}
	}
	fine.flush()
	coarse.flush()
	row := make([]float64, n)
	for at := range fine.members {
		coarse.w.ReadRow(row, at)
		kernel.Axpy(-1, fine.fine.Row(at), row)
		if !(kernel.MaxAbs(row) < 1e-4) {
			t.Errorf("row %d is off by %v", at, kernel.MaxAbs(row))
		}
	}
	kernel.Subtract(row, coarse.d, fine.d)
	if !(kernel.MaxAbs(row) < 1e-4) {
		t.Errorf("d is off by %v", kernel.MaxAbs(row))
	}
}
