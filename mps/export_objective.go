package mps

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// A hessianEntry is an entry of H on or above the diagonal, in ½xᵀHx.
type hessianEntry struct {
	i, j  int
	value float64
}

// expand returns q as linear + ½xᵀHx. A tall F is multiplied out. For a wide
// one FᵀF is large and singular, and rounding would make it indefinite, so its
// residuals become variables, in the given unit.
func (g *program) expand(prefix string, q *model.Quadratic, unit float64) (linear affine, h []hessianEntry) {
	linear.constant = q.Constant
	for j, c := range q.Linear {
		linear.terms = append(linear.terms, summand{j, c})
	}
	if q.Q != nil {
		h = appendProducts(h, q.Q)
	}
	for j, d := range q.Diagonal {
		h = append(h, hessianEntry{j, j, d})
	}
	if q.F != nil {
		if rows, cols := q.F.Dims(); rows < cols {
			h = append(h, g.addResiduals(prefix, q.F, q.Target, unit)...)
		} else {
			var gram mat.SymDense
			gram.SymOuterK(1, q.F.T())
			h = appendProducts(h, &gram)
			linear.add(1, crossTerms(q.F, q.Target))
		}
	}
	return linear, sumProducts(h)
}

// entryBytes is the memory that an entry of a Hessian or a row takes, at most.
const entryBytes = 24

// quadraticEntries is about the number of entries that expand makes of the dense parts of q.
func quadraticEntries(q *model.Quadratic, n int) (entries int64) {
	triangle := int64(n) * int64(n) / 2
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
	return entries
}

func appendProducts(entries []hessianEntry, h mat.Symmetric) []hessianEntry {
	add := func(i, j int, v float64) {
		if i <= j && v != 0 {
			entries = append(entries, hessianEntry{i, j, v})
		}
	}
	if s := sparse.Of(h); s != nil {
		s.DoNonZero(add)
		return entries
	}
	n := h.SymmetricDim()
	for i := range n {
		for j := i; j < n; j++ {
			add(i, j, h.At(i, j))
		}
	}
	return entries
}

// addResiduals returns ½‖Fx − target‖² as a sum of squares of new columns.
func (g *program) addResiduals(prefix string, f mat.Matrix, target []float64, unit float64) (squares []hessianEntry) {
	rows, cols := f.Dims()
	for i := range rows {
		name := prefix + "residual" + strconv.Itoa(i+1)
		r := g.addColumn(programColumn{name: name, lo: math.Inf(-1), hi: math.Inf(1)})
		terms := make([]summand, 0, cols+1)
		for j := range cols {
			terms = append(terms, summand{j, f.At(i, j) / unit})
		}
		g.addLink(name+"_is", append(terms, summand{r, -1}), 'E', order.At(target, i)/unit)
		squares = append(squares, hessianEntry{r, r, unit * unit})
	}
	return squares
}

// crossTerms returns ½‖target‖² − targetᵀFx.
func crossTerms(f mat.Matrix, target []float64) (cross affine) {
	_, cols := f.Dims()
	for j := range cols {
		sum := 0.0
		for i, t := range target {
			sum -= t * f.At(i, j)
		}
		cross.terms = append(cross.terms, summand{j, sum})
	}
	for _, t := range target {
		cross.constant += t * t / 2
	}
	return cross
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
