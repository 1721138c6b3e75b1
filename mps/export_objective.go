package mps

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// A hessianEntry is an entry of H on or above the diagonal, in the objective ½xᵀHx.
type hessianEntry struct {
	i, j  int
	value float64
}

// addQuadratic adds q to the objective. A tall F is multiplied out. For a wide
// one FᵀF is large and singular, and rounding would make it indefinite, so its
// residuals become variables.
func (g *program) addQuadratic(q *model.Quadratic) {
	g.constant += q.Constant
	for j, c := range q.Linear {
		g.columns[j].cost += c
	}
	if q.Q != nil {
		g.addProducts(q.Q)
	}
	for j, d := range q.Diagonal {
		g.hessian = append(g.hessian, hessianEntry{j, j, d})
	}
	if q.F != nil {
		if rows, cols := q.F.Dims(); rows < cols {
			g.addResiduals(q.F, q.Target)
		} else {
			g.multiplyOut(q.F, q.Target)
		}
	}
	g.hessian = sumProducts(g.hessian)
}

// quadraticBytes is about the memory that addQuadratic takes for the dense parts of q.
func quadraticBytes(q *model.Quadratic, n int) int64 {
	const entryBytes = 24
	triangle, entries := int64(n)*int64(n)/2, int64(0)
	if q.Q != nil && sparse.Of(q.Q) == nil {
		entries += triangle
	}
	if q.F != nil {
		if rows, _ := q.F.Dims(); rows < n {
			entries += int64(rows) * int64(n)
		} else {
			entries += triangle
		}
	}
	return entryBytes * entries
}

func (g *program) addProducts(h mat.Symmetric) {
	add := func(i, j int, v float64) {
		if i <= j && v != 0 {
			g.hessian = append(g.hessian, hessianEntry{i, j, v})
		}
	}
	if s := sparse.Of(h); s != nil {
		s.DoNonZero(add)
		return
	}
	for i := range g.variables {
		for j := i; j < g.variables; j++ {
			add(i, j, h.At(i, j))
		}
	}
}

func (g *program) addResiduals(f mat.Matrix, target []float64) {
	rows, cols := f.Dims()
	for i := range rows {
		name := "residual" + strconv.Itoa(i+1)
		r := g.addColumn(programColumn{name: name, lo: math.Inf(-1), hi: math.Inf(1)})
		terms := make([]summand, 0, cols+1)
		for j := range cols {
			terms = append(terms, summand{j, f.At(i, j)})
		}
		g.addLink(name+"_is", append(terms, summand{r, -1}), 'E', centerOf(target, i))
		g.hessian = append(g.hessian, hessianEntry{r, r, 1})
	}
}

// multiplyOut adds ½xᵀFᵀFx − targetᵀFx + ½‖target‖².
func (g *program) multiplyOut(f mat.Matrix, target []float64) {
	var gram mat.SymDense
	gram.SymOuterK(1, f.T())
	g.addProducts(&gram)
	for i, t := range target {
		g.constant += t * t / 2
		for j := range g.variables {
			g.columns[j].cost -= t * f.At(i, j)
		}
	}
}

// sumProducts sorts the entries, adds up those in one place and drops zeros.
func sumProducts(entries []hessianEntry) []hessianEntry {
	slices.SortStableFunc(entries, func(a, b hessianEntry) int { return cmp.Or(a.i-b.i, a.j-b.j) })
	sums := entries[:0]
	for _, e := range entries {
		if last := len(sums) - 1; last >= 0 && sums[last].i == e.i && sums[last].j == e.j {
			sums[last].value += e.value
		} else {
			sums = append(sums, e)
		}
	}
	return slices.DeleteFunc(sums, func(e hessianEntry) bool { return e.value == 0 })
}

// stateObjective gives the objective the file's sense and scale.
func (g *program) stateObjective() error {
	factor := g.scale
	if g.maximize {
		factor = -factor
	}
	g.constant *= factor
	for j := range g.columns {
		g.columns[j].cost *= factor
	}
	for k := range g.hessian {
		g.hessian[k].value *= factor
	}
	if !check.IsFinite(g.constant) || !check.IsFinite(2*g.largestCost()) { // LP doubles products
		return errors.New("the objective's coefficients overflow: give a smaller scale")
	}
	return nil
}

// largestCost returns the size of the objective's largest coefficient.
func (g *program) largestCost() float64 {
	largest := 0.0
	for _, c := range g.columns {
		largest = max(largest, math.Abs(c.cost))
	}
	for _, e := range g.hessian {
		largest = max(largest, math.Abs(e.value))
	}
	return largest
}
