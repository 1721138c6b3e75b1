package model_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
)

// chain is a caller's sparse matrix: that of Σ (x[j+1] − x[j])², with corner added to its last entry.
type chain struct {
	t      *testing.T
	n      int
	corner float64
}

func (c chain) SymmetricDim() int { return c.n }
func (c chain) Dims() (int, int)  { return c.n, c.n }
func (c chain) T() mat.Matrix     { return c }

func (c chain) At(i, j int) float64 {
	switch {
	case max(i-j, j-i) > 1:
		c.t.Fatalf("asked for the zero at (%d, %d)", i, j)
	case i != j:
		return -1
	case i == 0:
		return 1
	case i == c.n-1:
		return 1 + c.corner
	}
	return 2
}

func (c chain) DoRowNonZero(i int, visit func(i, j int, v float64)) {
	for j := max(i-1, 0); j < min(i+2, c.n); j++ {
		visit(i, j, c.At(i, j))
	}
}

func TestSparseQIsReadThroughItsNonzeros(t *testing.T) {
	const n = 50000
	q := &model.Quadratic{Q: chain{t, n, 0}}
	p := &model.Problem{Dim: n, Objective: q}
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	x, grad, want := make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range x {
		x[j] = 1e15 + float64(j) // each row cancels
	}
	want[0], want[n-1] = -1, 1
	if value, err := p.Verify(x); err != nil || value != (n-1)/2.0 {
		t.Errorf("the objective is %v, %v", value, err)
	}
	if value, _ := q.Eval(x, grad); value != (n-1)/2.0 || !slices.Equal(grad, want) {
		t.Errorf("the objective is %v, and the gradient starts with %v", value, grad[:3])
	}
	q.Q = chain{t, n, math.NaN()}
	if err := p.Validate(); err == nil || !strings.Contains(err.Error(), "row 49999, column 49999") {
		t.Errorf("a NaN gave %v", err)
	}
}
