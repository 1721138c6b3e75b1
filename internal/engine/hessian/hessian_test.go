package hessian

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
)

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func gram(f mat.Matrix) *mat.SymDense {
	var g mat.SymDense
	g.SymOuterK(1, f.T())
	return &g
}

// eachForm runs test on convex quadratics with every choice of parts, and F in every layout.
func eachForm(t *testing.T, test func(t *testing.T, rng *rand.Rand, q *model.Quadratic, n int)) {
	for _, n := range []int{1, 5, 37} {
		for parts := range 16 {
			t.Run(fmt.Sprintf("n=%d/%04b", n, parts), func(t *testing.T) {
				rng := rand.New(rand.NewPCG(uint64(n), uint64(parts)))
				rows, q := 1+rng.IntN(2*n), &model.Quadratic{Linear: normals(rng, n), Constant: 3}
				if parts&1 != 0 {
					q.Q = gram(mat.NewDense(rows, n, normals(rng, rows*n)))
				}
				if parts&2 != 0 {
					q.Diagonal = normals(rng, n)
					floats.Mul(q.Diagonal, q.Diagonal)
				}
				wide := mat.NewDense(rows, n+2, normals(rng, rows*(n+2)))
				q.F = []mat.Matrix{nil, mat.NewDense(rows, n, normals(rng, rows*n)), wide.Slice(0, rows, 1, n+1), mat.NewDense(n, rows, normals(rng, rows*n)).T()}[parts>>2]
				if q.F != nil {
					q.Target = normals(rng, rows)
				}
				test(t, rng, q, n)
			})
		}
	}
}

func near(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-11) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func pick(h [][]float64, rows, cols []int) [][]float64 {
	part := make([][]float64, len(rows))
	for a, i := range rows {
		for _, j := range cols {
			part[a] = append(part[a], h[i][j])
		}
	}
	return part
}

// checkOperator compares every view of h with the plain matrix.
func checkOperator(t *testing.T, rng *rand.Rand, h *Operator, want [][]float64) {
	t.Helper()
	n := len(want)
	x, all := normals(rng, n), make([]int, n)
	product, diagonal, plain := make([]float64, n), make([]float64, n), mat.NewDense(n, n, nil)
	for j, row := range want {
		all[j], product[j], diagonal[j] = j, floats.Dot(row, x), row[j]
		plain.SetRow(j, row)
	}
	got := normals(rng, n)
	h.MulVec(got, x)
	near(t, "Hx", got, product)
	near(t, "the diagonal", h.Diagonal(), diagonal)

	same := func(what string, got kernel.Matrix, want [][]float64) {
		if got.Rows != len(want) {
			t.Fatalf("%s has %d rows, want %d", what, got.Rows, len(want))
		}
		for i, row := range want {
			near(t, what, got.Row(i), row)
		}
	}
	same("Sub(nil)", h.Sub(nil), want)
	for _, size := range []int{0, 1, (n + 1) / 2, n} {
		index := rng.Perm(n)[:size]
		same("Rows", h.Rows(index), pick(want, index, all))
		same("Sub", h.Sub(index), pick(want, index, index))
	}
	norm := mat.Norm(plain, 1)
	if h.IsZero() != (norm == 0) {
		t.Errorf("IsZero is %v at norm %v", h.IsZero(), norm)
	}
	if !h.Convex() || !h.RidgeIsSpare() {
		t.Errorf("Convex is %v and RidgeIsSpare %v, want both", h.Convex(), h.RidgeIsSpare())
	}
}

func TestOperatorMatchesThePlainMatrix(t *testing.T) {
	eachForm(t, func(t *testing.T, rng *rand.Rand, q *model.Quadratic, n int) {
		h, want := New(q, n, kernel.Team{Threads: 2}), brute.Hessian(q, n)
		checkOperator(t, rng, h, want)

		s := normals(rng, n)
		h.Rescale(s)
		for i, row := range want {
			floats.Mul(row, s)
			floats.Scale(s[i], row)
		}
		checkOperator(t, rng, h, want)

		index := rng.Perm(n)[:(n+1)/2]
		checkOperator(t, rng, h.Restrict(index), pick(want, index, index))
	})
}

func TestLinearCompletesTheObjective(t *testing.T) {
	eachForm(t, func(t *testing.T, rng *rand.Rand, q *model.Quadratic, n int) {
		gradient := make([]float64, n)
		value, _ := q.Eval(make([]float64, n), gradient)
		h := New(q, n, kernel.Team{Threads: 1})
		c, k := h.Linear(q)
		near(t, "the linear and constant terms", append(c, k), append(gradient, value))

		x := normals(rng, n)
		before, _ := q.Eval(x, nil)
		h.Rescale(normals(rng, n))
		if after, _ := q.Eval(x, nil); after != before {
			t.Errorf("rescaling changed the caller's objective from %v to %v", before, after)
		}
	})
}

func TestConvex(t *testing.T) {
	sym := func(a, b, c float64) mat.Symmetric { return mat.NewSymDense(2, []float64{a, b, b, c}) }
	for name, c := range map[string]struct {
		q             model.Quadratic
		convex, spare bool
	}{
		"singular":               {model.Quadratic{Q: sym(1, 1, 1)}, true, true},
		"riskless":               {model.Quadratic{Q: sym(0, 0, 1), Diagonal: []float64{1, 0}}, true, true},
		"slightly indefinite":    {model.Quadratic{Q: sym(1, 1+1e-9, 1)}, false, false},
		"in very unlike units":   {model.Quadratic{Q: sym(1e-20, 1.01, 1e20)}, false, false},
		"zero diagonal":          {model.Quadratic{Q: sym(0, 1e-9, 1)}, false, false},
		"negative diagonal":      {model.Quadratic{Q: sym(-1e-30, 0, 1)}, false, false},
		"mended by the ridge":    {model.Quadratic{Q: sym(1, 2, 1), Diagonal: []float64{1, 1}}, true, false},
		"mended by the factor":   {model.Quadratic{Q: sym(1, 2, 1), F: mat.NewDense(1, 2, []float64{1, -1})}, true, true},
		"too weak a ridge":       {model.Quadratic{Q: sym(1, 2, 1), Diagonal: []float64{0.9, 0.9}}, false, false},
		"subnormal but definite": {model.Quadratic{Q: sym(math.SmallestNonzeroFloat64, 0, 1)}, true, true},
	} {
		h := New(&c.q, 2, kernel.Team{Threads: 1})
		if convex := h.Convex(); convex != c.convex || convex && h.RidgeIsSpare() != c.spare {
			t.Errorf("%s: Convex is %v and RidgeIsSpare %v, want %v and %v", name, convex, h.RidgeIsSpare(), c.convex, c.spare)
		}
	}
}
