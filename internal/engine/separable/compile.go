package separable

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// Compile returns the separable form of a valid problem whose objective is a convex
// model.Quadratic. A factor model costs a copy. A Q, or an F with a row for each
// variable or more, is multiplied out and factored again, in O(n³) time.
func Compile(source *model.Problem, team kernel.Team) *Problem {
	n := source.Dim
	p := &Problem{Source: source, Rows: kernel.NewMatrix(n, len(source.Rows))}
	p.Cells, p.Limits = cell.Describe(source)
	p.Objective = *newQuadratic(source.Objective.(*model.Quadratic), n, team)
	if source.CVaR != nil {
		p.Tail = newTail(source.CVaR)
	}
	for _, c := range source.Caps {
		switch of := c.Of.(type) {
		case *model.Quadratic:
			p.Caps = append(p.Caps, Cap{Quadratic: newQuadratic(of, n, team), Max: c.Max})
		case *model.CVaR:
			p.Caps = append(p.Caps, Cap{Tail: newTail(of), Max: c.Max})
		}
	}
	for i := range source.Rows {
		row := &source.Rows[i]
		for k, a := range row.Coef {
			p.Rows.Row(row.Variable(k))[i] += a
		}
	}
	return p
}

func newTail(c *model.CVaR) *Tail {
	scenarios, n := c.Loss.Dims()
	t := &Tail{Loss: kernel.NewMatrix(n, scenarios), Shift: make([]float64, scenarios), Most: 1 / ((1 - c.Confidence) * float64(scenarios))}
	copy(t.Shift, c.Shift)
	for j := range n {
		mat.Col(t.Loss.Row(j), j, c.Loss)
	}
	return t
}

func newQuadratic(stated *model.Quadratic, n int, team kernel.Team) *Quadratic {
	h := hessian.New(stated, n, team)
	q := &Quadratic{Diagonal: make([]float64, n)}
	if h.IsGram() && h.Factor().Cols < n {
		q.Factors, q.Target, q.Linear, q.Constant = h.Factor(), make([]float64, h.Factor().Cols), make([]float64, n), stated.Constant
		copy(q.Target, stated.Target)
		copy(q.Linear, stated.Linear)
		copy(q.Diagonal, stated.Diagonal)
		return q
	}
	q.Linear, q.Constant = h.Linear(stated)
	rest := h.Sub(nil)
	for j, d := range h.Ridge() {
		if h.RidgeIsSpare() {
			q.Diagonal[j] = d
			rest.Set(j, j, rest.At(j, j)-d)
		}
	}
	for j, d := range spareDiagonal(rest, team) {
		q.Diagonal[j] += d
		rest.Set(j, j, rest.At(j, j)-d)
	}
	q.Factors = factorsOf(rest, h.Diagonal(), team)
	q.Target = make([]float64, q.Factors.Cols)
	return q
}

// factorsOf returns L with L Lᵀ = a, and as many columns as the rank of a, by Cholesky's
// method with the largest pivot first. Pivots are measured against size, the diagonal
// of the matrix that a was taken from.
func factorsOf(a kernel.Matrix, size []float64, team kernel.Team) kernel.Matrix {
	n := a.Rows
	l, left, known := kernel.NewMatrix(n, n), make([]float64, n), make([]float64, n)
	for j := range left {
		left[j] = a.At(j, j)
	}
	for rank := range n {
		team.Poll(n, n)
		pivot, best := -1, leastPivot
		for j, v := range left {
			if size[j] > 0 && v > best*size[j] {
				pivot, best = j, v/size[j]
			}
		}
		if pivot < 0 {
			return l.View(0, 0, n, rank).Clone()
		}
		root := math.Sqrt(left[pivot])
		kernel.MulVec(known, l.View(0, 0, n, rank), l.Row(pivot)[:rank])
		for j, v := range a.Row(pivot) {
			if left[j] > 0 {
				entry := (v - known[j]) / root
				l.Set(j, rank, entry)
				left[j] -= entry * entry
			}
		}
		left[pivot] = 0
	}
	return l
}
