package separable

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

func (q *Quadratic) at(x []float64) float64 {
	residual := slices.Clone(q.Target)
	kernel.Scale(-1, residual)
	kernel.AddMulVecT(residual, q.Factors, x)
	value := kernel.Dot(residual, residual)/2 + q.Constant
	for j, v := range x {
		value += v * (q.Linear[j] + q.Diagonal[j]*v/2)
	}
	return value
}

// multiplied returns the Hessian of q as a dense matrix.
func multiplied(q *model.Quadratic) *mat.SymDense {
	var h mat.SymDense
	h.SymOuterK(1, q.F.T())
	for j, d := range q.Diagonal {
		h.SetSym(j, j, h.At(j, j)+d)
	}
	return &h
}

func TestCompiledQuadraticsEqualTheStated(t *testing.T) {
	const n = 12
	rng := rand.New(rand.NewPCG(1, 1))
	few, many := risk(rng, n, 3, filled(n, 0.1)), risk(rng, n, 40, filled(n, 0.1))
	for name, c := range map[string]struct {
		stated  *model.Quadratic
		factors int
	}{
		"factor model": {few, 3},
		"history":      {many, n},
		"dense":        {&model.Quadratic{Q: multiplied(few), Linear: few.Linear}, n},
		"singular":     {&model.Quadratic{Q: multiplied(&model.Quadratic{F: few.F}), Diagonal: few.Diagonal}, 3},
		"both":         {&model.Quadratic{Q: multiplied(many), F: few.F, Target: few.Target, Constant: 2}, n},
		"diagonal":     {&model.Quadratic{Q: mat.NewDiagDense(n, few.Diagonal)}, 0},
		"linear":       {&model.Quadratic{Linear: few.Linear}, 0},
	} {
		q := Compile(&model.Problem{Dim: n, Objective: c.stated}, kernel.Team{}).Objective
		if q.Factors.Cols != c.factors || slices.Min(q.Diagonal) < 0 {
			t.Errorf("%s: %d factors and a least diagonal of %g, want %d", name, q.Factors.Cols, slices.Min(q.Diagonal), c.factors)
		}
		for range 5 {
			x := normal(rng, n, 0, 1)
			if want, _ := c.stated.Eval(x, nil); math.Abs(q.at(x)-want) > 1e-12*math.Abs(want) {
				t.Errorf("%s: %.15g, want %.15g", name, q.at(x), want)
			}
		}
	}
}

func TestADenseFactorModelGetsItsSpecificVariancesBack(t *testing.T) {
	planted := risk(rand.New(rand.NewPCG(2, 1)), 40, 3, nil)
	q := Compile(&model.Problem{Dim: 40, Objective: &model.Quadratic{Q: multiplied(planted)}}, kernel.Team{}).Objective
	for j, d := range planted.Diagonal {
		if ratio := q.Diagonal[j] / d; ratio < 0.95 || ratio > 1.05 {
			t.Errorf("variable %d has %g of its specific variance", j, ratio)
		}
	}
}
