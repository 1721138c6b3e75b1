package proof

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// A Split holds multipliers of products of the rules of a [QP], none of which is trusted.
type Split struct {
	// N[i,j], for j < i, weighs xᵢxⱼ, whose sign the box must settle.
	N kernel.Matrix
	// Row k of V weighs the products of x with the equation Rows[k].
	V    kernel.Matrix
	Rows []int
	// Diagonal is what the Hessian can spare afterwards.
	Diagonal []float64
}

// Sign returns 1 if the box keeps variable j from being negative, −1 if from being positive, and otherwise 0.
func (q *QP) Sign(j int) float64 {
	switch {
	case q.Lower[j] >= 0:
		return 1
	case q.Upper[j] <= 0:
		return -1
	}
	return 0
}

// IsEquation reports whether a row is linear and has one value.
func (q *QP) IsEquation(row int) bool {
	for _, k := range q.Kinks {
		if k.Row == row {
			return false
		}
	}
	return q.Lo[row] == q.Hi[row]
}

// Minorant returns a convex QP with the rules of q whose objective is nowhere above
// q's on the feasible set, so that its bounds are bounds on q, and its curvature.
// It returns nil if s does not prove one. The objective is
//
//	f(x) − ½xᵀNx + (Ax − b)ᵀVx.
//
// These are products of the reformulation-linearization technique (Sherali and
// Adams), used to convexify as by Billionnet, Elloumi and Plateau ("Improving the
// performance of standard solvers for quadratic 0-1 programs by a tight convex
// reformulation: the QCR method"). h is the computed Hessian of q, which is only
// read. It costs O(n²) for each equation, and a factorisation.
func (q *QP) Minorant(h kernel.Matrix, s Split, team kernel.Team) (*QP, *Curvature) {
	f := newBordered(q, h, team)
	for k, row := range s.Rows {
		if !q.IsEquation(row) {
			return nil, nil
		}
		f.addEquation(q.A.Row(row), q.Hi[row], s.V.Row(k))
	}
	d := s.Diagonal
	if slices.ContainsFunc(d, func(v float64) bool { return !(v >= 0) }) ||
		!f.subtractProducts(s.N, q.Sign) || !f.payForRounding(q.accuracy+Gamma(2*len(s.Rows)+8)) {
		return nil, nil
	}
	m := *q
	m.H = hessian.New(&model.Quadratic{Q: mat.NewSymDense(len(d), f.upperTriangle())}, len(d), team)
	m.Linear, m.Constant, m.Stated = f.linear, f.constant, Affine{Linear: f.linear, Constant: f.constant}
	minorant := NewQP(m)
	c := minorant.Decompose(d, team)
	for j := range d {
		if !c.Covers(j) {
			return nil, nil
		}
	}
	return minorant, c
}

// A bordered is a quadratic function as the matrix [h linear; linearᵀ 2·constant] of
// a form in (x, 1), of whose h only the lower triangle is used. The terms that were
// summed in entry (i, j) add up to at most √(size[i]·size[j]); the border's size is the last.
type bordered struct {
	h        kernel.Matrix
	linear   []float64
	constant float64
	size     []float64
	team     kernel.Team
}

func newBordered(q *QP, h kernel.Matrix, team kernel.Team) *bordered {
	n := len(q.Linear)
	f := &bordered{h: team.Clone(h), linear: slices.Clone(q.Linear), constant: q.Constant, size: make([]float64, n+1), team: team}
	steepest := 0.0
	for j, root := range q.root {
		if root > 0 {
			f.grow(j, root)
			steepest = max(steepest, q.linearSize[j]/root)
		}
	}
	f.grow(n, q.target+steepest+math.Sqrt(2*math.Abs(q.Constant)))
	return f
}

// grow allows for one more term in each entry, the product of two such roots.
// Their least size covers underflow.
func (f *bordered) grow(j int, root float64) {
	if root != 0 {
		f.size[j] += root*root + faint
	}
}

// addEquation adds (a·x − b)·(v·x).
func (f *bordered) addEquation(a []float64, b float64, v []float64) {
	n, balance := len(a), math.Sqrt(kernel.MaxAbs(v)/kernel.MaxAbs(a))
	if balance == 0 {
		return
	}
	for i := range n {
		f.team.Poll(n, n)
		kernel.Axpy(a[i], v[:i+1], f.h.Row(i)[:i+1])
		kernel.Axpy(v[i], a[:i+1], f.h.Row(i)[:i+1])
		if a[i] != 0 || v[i] != 0 {
			f.touch(i, math.Abs(a[i])*balance+math.Abs(v[i])/balance)
		}
	}
	kernel.Axpy(-b, v, f.linear)
	f.grow(n, math.Abs(b)*balance)
}

// touch is grow for a variable that may have been flat, whose slope then had no size.
func (f *bordered) touch(j int, root float64) {
	if f.size[j] == 0 {
		f.grow(len(f.linear), f.linear[j]/(root+faint))
	}
	f.grow(j, root+faint)
}

// subtractProducts subtracts each weight times its xᵢxⱼ, and reports whether none of those
// can be negative. A weight needs no size: once rounded it is another of the same sign.
func (f *bordered) subtractProducts(weights kernel.Matrix, sign func(j int) float64) bool {
	n := len(f.linear)
	signs := make([]float64, n)
	for j := range signs {
		if f.size[j] > 0 { // the others stay flat
			signs[j] = sign(j)
		}
	}
	for i := range n {
		f.team.Poll(n, n)
		row := f.h.Row(i)
		for j, w := range weights.Row(i)[:i] {
			if w != 0 && !(w*signs[i]*signs[j] > 0) {
				return false
			}
			row[j] -= w
		}
	}
	return true
}

// payForRounding lowers the diagonal by as much as errors of the given part of the
// sizes can add to the form. It reports whether all is finite, and positive unless flat.
func (f *bordered) payForRounding(accuracy float64) bool {
	n := len(f.linear)
	share := 2 * float64(n+1) * accuracy // half of it covers the rounding of the sizes and of this
	f.constant -= share * f.size[n] / 2
	total := f.constant + kernel.Dot(f.linear, f.linear)
	for j, size := range f.size[:n] {
		row := f.h.Row(j)[:j+1]
		row[j] -= share * size
		if size != 0 && !(row[j] > 0) {
			return false
		}
		total += kernel.Dot(row, row)
	}
	return math.Abs(total) <= math.MaxFloat64
}

// upperTriangle returns h by rows, transposed.
func (f *bordered) upperTriangle() []float64 {
	n := f.h.Rows
	data := make([]float64, n*n)
	kernel.Transpose(kernel.Matrix{Rows: n, Cols: n, Stride: n, Data: data}, f.h)
	return data
}
