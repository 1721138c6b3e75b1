package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// careless lists the lower triangle, twice and with wrong values, and an entry that is not there.
type careless struct{ mat.Symmetric }

func (c careless) DoNonZero(visit func(i, j int, v float64)) {
	visit(-1, c.SymmetricDim(), 1)
	for i := range c.SymmetricDim() {
		for j := i; j >= 0; j-- {
			if c.At(i, j) != 0 {
				visit(i, j, 1)
				visit(i, j, 2)
			}
		}
	}
}

type byRows struct {
	mat.Symmetric
	mat.RowNonZeroDoer
}

// requireEqual also requires sorted rows with no zeros.
func requireEqual(t *testing.T, got *Matrix, want mat.Symmetric) {
	t.Helper()
	for i := range want.SymmetricDim() {
		index, value := got.Row(i)
		if !slices.IsSorted(index) || !slices.Equal(value, slices.DeleteFunc(mat.Row(nil, i, want), func(v float64) bool { return v == 0 })) {
			t.Fatalf("row %d has %v at %v", i, value, index)
		}
	}
	if !mat.Equal(got, want) {
		t.Fatal("the entries differ")
	}
}

func TestOfAndMinorMatchDenseMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 50 {
		n := 2 + rng.IntN(20)
		dense := denseOf(random(rng, n, n))
		if Of(dense) != nil || Of(nil) != nil {
			t.Fatal("a matrix that lists nothing was taken for sparse")
		}
		m := Of(careless{dense})
		requireEqual(t, m, dense)
		requireEqual(t, Of(byRows{dense, m}), dense)
		for _, band := range []mat.Symmetric{mat.NewDiagDense(n, normals(rng, n)), mat.NewSymBandDense(n, 1, normals(rng, 2*n))} {
			requireEqual(t, Of(band), band)
		}

		kept := rng.Perm(n + 2)[:1+rng.IntN(n)]
		padded := mat.NewSymDense(n+2, nil)
		padded.CopySym(dense)
		var want mat.SymDense
		want.SubsetSym(padded, kept)
		requireEqual(t, m.Minor(kept), &want)
	}
}
