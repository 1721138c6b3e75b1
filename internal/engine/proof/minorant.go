package proof

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
	"github.com/ellzero/ellzero/model"
)

// A Split holds multipliers of products of the rules of a [QP], none of which is trusted.
type Split struct {
	// N[i,j], for j < i, weighs zᵢzⱼ, whose sign the rules must settle. z is x and then the slack of each side.
	N     kernel.Matrix
	Sides []Side
	// Row k of V weighs the products of x with the equation Rows[k].
	V    kernel.Matrix
	Rows []int
	// Diagonal is what the Hessian can spare afterwards.
	Diagonal []float64
}

// A Side is the lower side of a row, with a Sign of 1, or its upper, with −1.
// Its slack is Sign·(a·x − side).
type Side struct {
	Row  int
	Sign float64
}

// Slack returns the a and b for which the slack of a side is a·x − b.
func (q *QP) Slack(s Side) (a []float64, b float64) {
	a = slices.Clone(q.A.Row(s.Row))
	if s.Sign > 0 {
		return a, q.Lo[s.Row]
	}
	kernel.Scale(-1, a)
	return a, -q.Hi[s.Row]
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

// IsLinear reports whether a row has no kinks.
func (q *QP) IsLinear(row int) bool {
	return !slices.ContainsFunc(q.Kinks, func(k qp.Kink) bool { return k.Row == row })
}

// Minorant returns a convex QP with the rules of q whose objective is nowhere above
// q's on the feasible set, so that its bounds are bounds on q, and its curvature.
// It returns nil if s does not prove one. The objective is
//
//	f(x) − ½zᵀNz + (Ax − b)ᵀVx.
//
// These are products of the reformulation-linearization technique (Sherali and
// Adams), used to convexify as by Billionnet, Elloumi and Plateau ("Improving the
// performance of standard solvers for quadratic 0-1 programs by a tight convex
// reformulation: the QCR method"). h is the computed Hessian of q, which is only
// read. It costs O(n²) for each equation, side and pair of sides, and a factorisation.
func (q *QP) Minorant(h kernel.Matrix, s Split, team kernel.Team) (*QP, *Curvature) {
	f := newBordered(q, h, team)
	for k, row := range s.Rows {
		if !q.IsLinear(row) || q.Lo[row] != q.Hi[row] {
			return nil, nil
		}
		f.addProduct(1, q.A.Row(row), q.Hi[row], s.V.Row(k), 0)
	}
	d := s.Diagonal
	if slices.ContainsFunc(d, func(v float64) bool { return !(v >= 0) }) ||
		!f.subtractSlacks(q, s) || !f.subtractProducts(s.N, q.Sign) || !f.payForRounding(q.accuracy) {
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
	terms    int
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

// addProduct adds w·(a·x − b)·(v·x − c).
func (f *bordered) addProduct(w float64, a []float64, b float64, v []float64, c float64) {
	first, second := max(kernel.MaxAbs(a), math.Abs(b)), max(kernel.MaxAbs(v), math.Abs(c))
	if w == 0 || first == 0 || second == 0 {
		return
	}
	n, balance := len(a), math.Sqrt(second/first)
	root := func(a, v float64) float64 {
		return math.Sqrt(math.Abs(w)) * (math.Abs(a)*balance + math.Abs(v)/balance)
	}
	for i := range n {
		f.team.Poll(n, n)
		kernel.Axpy(w*a[i], v[:i+1], f.h.Row(i)[:i+1])
		kernel.Axpy(w*v[i], a[:i+1], f.h.Row(i)[:i+1])
		if a[i] != 0 || v[i] != 0 {
			f.touch(i, root(a[i], v[i]))
		}
	}
	kernel.Axpy(-w*b, v, f.linear)
	kernel.Axpy(-w*c, a, f.linear)
	f.constant += w * b * c
	f.grow(n, root(b, c))
	f.terms += 2
}

// subtractSlacks subtracts the weighted products that have a slack in them, and reports whether none can be negative.
func (f *bordered) subtractSlacks(q *QP, s Split) bool {
	n := len(f.linear)
	for k, side := range s.Sides {
		a, b := q.Slack(side)
		weights := s.N.Row(n + k)[:n+k]
		for j, w := range weights {
			if w != 0 && !(j < n && w*q.Sign(j) > 0 || j >= n && w > 0) {
				return false
			}
		}
		if !q.IsLinear(side.Row) || math.IsInf(b, 0) {
			return false
		}
		f.addProduct(-1, a, b, weights[:n], 0)
		for l, w := range weights[n:] {
			v, c := q.Slack(s.Sides[l])
			f.addProduct(-w, a, b, v, c)
		}
	}
	return true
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

// payForRounding lowers the diagonal by as much as errors can add to the form: those
// of its sums, and the given part of the sizes.
// It reports whether all is finite, and the diagonal positive unless flat.
func (f *bordered) payForRounding(accuracy float64) bool {
	n := len(f.linear)
	share := 2 * float64(n+1) * (accuracy + Gamma(f.terms+8)) // half of it covers the rounding of the sizes and of this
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
