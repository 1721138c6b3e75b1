package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// maxSuspects is the most supports that may fail the test before it is given up.
	maxSuspects = 12
	// quickScan is the most candidates that are tested without asking whether to stop.
	quickScan = 16
)

// An Augmented is a [QP] without kinks, with a penalty on its equality rows.
type Augmented struct {
	q *QP
	h kernel.Matrix // H + equalityPenalty·Σ aaᵀ
	// root[j]² bounds the terms of h[j,j].
	root []float64
}

// Augment returns q with the penalty. h is its computed Hessian, which is only read.
func (q *QP) Augment(h kernel.Matrix) *Augmented {
	a := &Augmented{q: q, h: h.Clone(), root: make([]float64, h.Rows)}
	scaled := make([]float64, h.Rows)
	for j, s := range q.root {
		a.root[j] = s * s
	}
	for r := range q.Lo {
		if q.Lo[r] != q.Hi[r] {
			continue
		}
		for j, v := range q.A.Row(r) {
			scaled[j] = equalityPenalty * v
			a.root[j] += scaled[j] * v
		}
		kernel.Rank1(a.h, scaled, q.A.Row(r))
	}
	for j, v := range a.root {
		a.root[j] = math.Sqrt(v)
	}
	return a
}

// Supports are the sets of the held variables and up to Places of the candidates, of which there are more.
type Supports struct {
	Held, Candidates []int
	Cells            []*Cell // whose costs are paid in any case
	Places           int
}

// Minors bounds a QP on many supports at once. Drop the bounds of the variables
// and put the rows in an augmented Lagrangian ½xᵀH̃x + c̃ᵀx + k. On a support S
// this stays above a value v exactly if
//
//	[ H̃_SS   c̃_S     ]
//	[ c̃_Sᵀ   2(k − v) ]
//
// is positive definite. So eliminate the last row and the held variables, and test
// the principal minors of what remains by partial Cholesky steps. As in [Definite],
// the errors of the entries and of the steps come off the diagonal first.
//
// For p places and n candidates it costs about n-choose-p multiplications. Sharing
// the pivots among subsets is the idea of Furnival and Wilson, "Regressions by leaps
// and bounds". A Minors serves one goroutine, and keeps its memory.
type Minors struct {
	Stop func() bool // may be nil
	Supports

	block, cross       kernel.Matrix
	levels             []kernel.Matrix
	linear, linearSize []float64
	pivot              []float64
	diagonal, scaled   []float64
	chosen, suspects   []int // positions in Candidates
}

// Above returns the bound value, or none, on the points with one of the supports that
// is not part of a suspect. The suspects are listed in a row, each as s.Places
// positions among the candidates. y are multipliers of the rows.
func (e *Minors) Above(value float64, a *Augmented, y []float64, s Supports) (others Bound, suspects []int) {
	e.Supports, e.chosen, e.suspects = s, e.chosen[:0], e.suspects[:0]
	if !e.eliminateHeld(a, value, y) || !e.testMinors(0, 0) {
		return Bound{}, nil
	}
	return Bound{value, true}, e.suspects
}

// lagrangian sets c̃. It returns 2(k − v), and a scale that is above the terms of
// that and makes root[j]·√scale above those of c̃[j].
func (e *Minors) lagrangian(a *Augmented, value float64, y []float64) (corner, scale float64) {
	q := a.q
	e.linear, e.linearSize = append(e.linear[:0], q.Linear...), append(e.linearSize[:0], q.linearSize...)
	k, size := q.Constant-value, math.Abs(q.Constant)+math.Abs(value)
	for r := range y {
		multiplier, side := q.usable(r, y[r])
		if q.Lo[r] == q.Hi[r] {
			side = q.Hi[r]
			penalty := equalityPenalty * side * side / 2
			k, size, multiplier = k-penalty, size+penalty, multiplier-equalityPenalty*side
		}
		k, size = k-multiplier*side, size+math.Abs(multiplier*side)
		kernel.Axpy(multiplier, q.A.Row(r), e.linear)
		kernel.Axpy(math.Abs(multiplier), q.sizes.Row(r), e.linearSize)
	}
	for _, c := range e.Cells {
		k, size = k+c.Cost, size+c.Cost
	}
	steepest := 0.0
	for _, group := range [...][]int{e.Held, e.Candidates} {
		for _, j := range group {
			if a.root[j] > 0 && e.linearSize[j] > steepest*a.root[j] { // the others have no pivot
				steepest = e.linearSize[j] / a.root[j]
			}
		}
	}
	return 2 * k, max(2*size, steepest*steepest)
}

// eliminateHeld leaves in levels[0] the Schur complement on the candidates. It
// fails if the held variables by themselves do not pass the test.
func (e *Minors) eliminateHeld(aug *Augmented, value float64, y []float64) bool {
	q, h, k, n := aug.q, aug.h, len(e.Held), len(e.Candidates)
	corner, scale := e.lagrangian(aug, value, y)
	// What is summed here errs in parts of its own terms, and the QP in parts of the Hessian's.
	order := k + e.Places + 1
	own, given := Margin(order, Gamma(2*len(y)+k+4)), float64(order)*q.accuracy
	margin := func(j int) float64 { return own*aug.root[j]*aug.root[j] + given*q.root[j]*q.root[j] }
	e.reserve(k+1, n)
	block, cross := e.block.View(0, 0, k+1, k+1), e.cross.View(0, 0, k+1, n)
	for a := range k + 1 {
		source := e.linear
		if a < k {
			source = h.Row(e.Held[a])
		}
		gather(block.Row(a), source, e.Held)
		gather(cross.Row(a), source, e.Candidates)
	}
	for a, j := range e.Held {
		block.Set(a, a, block.At(a, a)-margin(j))
	}
	block.Set(k, k, corner-own*scale-given*q.target*q.target)
	if !kernel.Cholesky(block, 1) {
		return false
	}
	for a := range k + 1 { // cross ← L⁻¹·cross
		for b, v := range block.Row(a)[:a] {
			e.scaled[b] = -v
		}
		kernel.AddMulVecT(cross.Row(a), cross.View(0, 0, a, n), e.scaled[:a])
		kernel.Scale(1/block.At(a, a), cross.Row(a))
	}
	for i, j := range e.Candidates {
		row := e.levels[0].Row(i)[i:n]
		gather(row, h.Row(j), e.Candidates[i:])
		row[0] -= margin(j)
		for a := range k + 1 {
			e.scaled[a] = -cross.At(a, i)
		}
		kernel.AddMulVecT(row, cross.View(0, i, k+1, n-i), e.scaled[:k+1])
	}
	return true
}

func (e *Minors) reserve(held, candidates int) {
	if e.cross.Rows < held || e.cross.Cols < candidates {
		held, candidates := max(held+8, e.cross.Rows), max(candidates, e.cross.Cols)
		e.block, e.cross = kernel.NewMatrix(held, held), kernel.NewMatrix(held, candidates)
		e.pivot, e.diagonal, e.scaled = make([]float64, candidates), make([]float64, candidates), make([]float64, held)
	}
	for level := range max(1, e.Places-2) {
		if level == len(e.levels) {
			e.levels = append(e.levels, kernel.Matrix{})
		}
		if e.levels[level].Rows < candidates {
			e.levels[level] = kernel.NewMatrix(candidates, candidates)
		}
	}
}

// testMinors tests all ways to fill the remaining places from the candidates at
// from and beyond, given the upper triangle of their Schur complement in
// levels[level]. It fails if there are too many suspects, or if stopped.
func (e *Minors) testMinors(level, from int) bool {
	b, n, left := e.levels[level], len(e.Candidates), e.Places-len(e.chosen)
	if left == 2 {
		clear(e.pivot)
		return e.testPairs(b, from)
	}
	for p := from; p <= n-left; p++ {
		row := b.Row(p)[:n]
		e.chosen = append(e.chosen, p)
		switch {
		case left == 1:
			if !(row[p] > 0) && !e.suspect() {
				return false
			}
		case !(row[p] > 0) || n-p > quickScan && e.Stop != nil && e.Stop():
			return false
		default:
			u := e.pivot[p+1 : n]
			copy(u, row[p+1:])
			kernel.Scale(1/math.Sqrt(row[p]), u)
			if left == 3 && !e.testPairs(b, p+1) || left > 3 && !e.descend(level, p+1) {
				return false
			}
		}
		e.chosen = e.chosen[:len(e.chosen)-1]
	}
	return true
}

// descend subtracts the pivot's outer product into the next level and tests that.
func (e *Minors) descend(level, from int) bool {
	n := len(e.Candidates)
	for i := from; i < n; i++ {
		row := e.levels[level+1].Row(i)[i:n]
		copy(row, e.levels[level].Row(i)[i:n])
		kernel.Axpy(-e.pivot[i], e.pivot[i:n], row)
	}
	return e.testMinors(level+1, from)
}

// testPairs tests the 2×2 minors of b − pivot·pivotᵀ.
func (e *Minors) testPairs(b kernel.Matrix, from int) bool {
	n := len(e.Candidates)
	u, d := e.pivot[:n], e.diagonal[:n]
	for i := from; i < n; i++ {
		if d[i] = b.At(i, i) - u[i]*u[i]; !(d[i] > 0) {
			return false
		}
	}
	for i := from; ; i++ {
		if i += kernel.PairScan(b.View(i, i, n-i, n-i), u[i:], d[i:]); i >= n {
			return true
		}
		for j := i + 1; j < n; j++ {
			if s := b.At(i, j) - u[i]*u[j]; !(s*s*(1+widen) < d[i]*d[j]) && !e.suspect(i, j) {
				return false
			}
		}
	}
}

func (e *Minors) suspect(last ...int) bool {
	e.suspects = append(append(e.suspects, e.chosen...), last...)
	return len(e.suspects) <= maxSuspects*e.Places
}
