package search

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// A tableau is rebuilt after rebuildAge updates; one on a smallPivot counts as smallPivotAge more.
	rebuildAge    = 1000
	smallPivotAge = 25
	noPosition    = -1
	spareMember   = 16
	// coarseWidth is the number of variables from which the passes over W outweigh the rest of a move.
	coarseWidth = 512
)

// A tableau holds, for a set F of variables and rows with KKT matrix M,
//
//	W = M⁻¹·K[F,:]   and   d[j] = H[j,j] − K[F,j]ᵀW[:,j],
//
// where K = [H; A]. If variable j moves by t, the members follow by −t·W[:,j]
// and the curvature is d[j]. Members are numbered as the rows of K.
//
// It is the sweep of stepwise regression (Goodnight, "A tutorial on the SWEEP
// operator"), bordered by the rows. For k members it takes O(nk) memory, and prices a swap in O(1).
//
// A wide W is kept in single precision until that proves too coarse. M⁻¹ is always in double.
type tableau struct {
	h, a     kernel.Matrix
	members  []int
	position []int // in members, or noPosition
	inverse  kernel.Matrix
	w        sheet // fine or coarse
	fine     fineSheet
	coarse   *kernel.Coarse // nil if it would gain nothing
	delicate bool           // whether single precision has proved too coarse for this walk
	leading  []int          // 0, 1, 2 and so on
	d        []float64
	diagonal []float64 // d with no members
	age      int
	work     *int64

	// While pending, W still lacks the update += pendingColumn·(last row)ᵀ of
	// the last add, so that a swap makes one pass over it and not two.
	pending                     bool
	pendingColumn, column, tail []float64
	added, removed              []float64
}

func newTableau(h, a kernel.Matrix, work *int64) *tableau {
	t := &tableau{h: h, a: a, position: make([]int, h.Rows+a.Rows), work: work,
		d: make([]float64, h.Rows), added: make([]float64, h.Rows), removed: make([]float64, h.Rows)}
	for i := range t.position {
		t.position[i] = noPosition
	}
	for j := range h.Rows {
		t.diagonal = append(t.diagonal, h.At(j, j)+primalRegularisation)
	}
	t.w, t.fine.Cols = &t.fine, h.Rows
	if h.Rows >= coarseWidth && kernel.CoarseIsFaster() {
		t.coarse = kernel.NewCoarse(h.Rows)
	}
	t.reserve(1)
	return t
}

func (t *tableau) has(i int) bool { return t.position[i] != noPosition }

func (t *tableau) isCoarse() bool { return t.w != sheet(&t.fine) }

// countPasses counts the work of the given number of passes over a row of W.
func (t *tableau) countPasses(passes int) {
	if t.isCoarse() {
		passes = 3*passes/5 + 4 // and the conversions
	}
	*t.work += int64(passes * t.h.Rows)
}

// notePivot ages the tableau by one update.
func (t *tableau) notePivot(pivot float64) {
	t.age++
	if math.Abs(pivot) < smallPivot {
		t.age += smallPivotAge
	}
	t.delicate = t.delicate || math.Abs(pivot) < coarsePivot
}

func (t *tableau) block() kernel.Matrix { return t.inverse.View(0, 0, len(t.members), len(t.members)) }

func (t *tableau) reserve(k int) {
	if k <= t.fine.Rows {
		return
	}
	k += k/4 + spareMember
	w, inverse := kernel.NewMatrix(k, t.h.Rows), kernel.NewMatrix(k, k)
	copy(w.Data, t.fine.Data)
	inverse.View(0, 0, t.inverse.Rows, t.inverse.Rows).CopyFrom(t.inverse)
	t.fine.Matrix, t.inverse = w, inverse
	if t.coarse != nil {
		t.coarse.Reserve(k)
	}
	for len(t.leading) < k {
		t.leading = append(t.leading, len(t.leading))
	}
	t.pendingColumn, t.column, t.tail = make([]float64, k), make([]float64, k), make([]float64, k)
}

// source returns row i of K.
func (t *tableau) source(i int) []float64 {
	if i < t.h.Rows {
		return t.h.Row(i)
	}
	return t.a.Row(i - t.h.Rows)
}

// border adds i to M⁻¹. It leaves −K[F,i] in t.column and −M⁻¹K[F,i] in
// t.pendingColumn, and returns the pivot.
func (t *tableau) border(i int) float64 {
	k, n, row := len(t.members), t.h.Rows, t.source(i)
	t.reserve(k + 1)
	m, w, scaled := t.column[:k], t.pendingColumn[:k], t.tail[:k]
	for at, f := range t.members {
		switch {
		case f < n:
			m[at] = -row[f]
		case i < n:
			m[at] = -t.a.At(f-n, i)
		default:
			m[at] = 0
		}
	}
	kernel.MulVec(w, t.block(), m)
	pivot := min(-dualRegularisation-kernel.Dot(m, w), -dualRegularisation/2)
	if i < n {
		pivot = max(row[i]+primalRegularisation-kernel.Dot(m, w), leastPivot)
	}
	t.notePivot(pivot)
	for at, v := range w {
		scaled[at] = v / pivot
		t.inverse.Set(at, k, scaled[at])
	}
	kernel.Rank1(t.block(), scaled, w)
	copy(t.inverse.Row(k), scaled)
	t.inverse.Set(k, k, 1/pivot)
	t.members, t.position[i] = append(t.members, i), k
	*t.work += int64(2 * k * k)
	return pivot
}

// add makes i a member in O(nk) time.
func (t *tableau) add(i int) {
	t.flush()
	k := len(t.members)
	pivot := t.border(i)
	copy(t.added, t.source(i))
	if i < t.h.Rows {
		t.added[i] += primalRegularisation
	}
	t.w.Combine(t.added, t.leading[:k], t.column[:k])
	kernel.AddSquares(-1/pivot, t.added, t.d)
	kernel.Scale(1/pivot, t.added)
	t.w.SetRow(k, t.added)
	t.pendingColumn[k], t.pending = 0, true
	t.countPasses(k + 4)
}

// flush completes the last add.
func (t *tableau) flush() {
	if t.pending {
		t.w.Rank1(t.pendingColumn[:len(t.members)], t.added)
		t.pending = false
		t.countPasses(2 * len(t.members))
	}
}

// remove takes out member i in O(nk) time; the last member takes its place.
func (t *tableau) remove(i int) {
	at, last := t.position[i], len(t.members)-1
	u, scaled := t.column[:last+1], t.tail[:last+1]
	copy(u, t.inverse.Row(at))
	for r, v := range u {
		scaled[r] = -v / u[at]
	}
	t.notePivot(u[at])
	kernel.Rank1(t.block(), scaled, u)
	t.w.ReadRow(t.removed, at)
	if t.pending {
		kernel.Axpy(t.pendingColumn[at], t.added, t.removed)
		t.w.Rank2(t.pendingColumn[:last+1], t.added, scaled, t.removed)
		t.pending = false
	} else {
		t.w.Rank1(scaled, t.removed)
	}
	kernel.AddSquares(1/u[at], t.removed, t.d)

	t.w.MoveRow(at, last)
	copy(u, t.inverse.Row(last))
	u[at] = u[last]
	for r, v := range u[:last] {
		t.inverse.Set(r, at, v)
		t.inverse.Set(at, r, v)
	}
	t.members[at] = t.members[last]
	t.position[t.members[at]], t.position[i] = at, noPosition
	t.members = t.members[:last]
	t.countPasses(2*last + 6)
}

// rebuild computes the tableau afresh for the given members, variables first,
// in O(nk²) time. If stop says so, it is left empty.
func (t *tableau) rebuild(members []int, scratch *kernel.Matrix, stop func() bool) {
	for _, i := range t.members {
		t.position[i] = noPosition
	}
	t.members = t.members[:0]
	for at, i := range members {
		if at%64 == 63 && stop() {
			t.rebuild(nil, scratch, stop)
			return
		}
		t.border(i)
	}
	k, n := len(members), t.h.Rows
	if scratch.Rows < t.fine.Rows {
		*scratch = kernel.NewMatrix(t.fine.Rows, n)
	}
	source := scratch.View(0, 0, k, n)
	for at, i := range members {
		copy(source.Row(at), t.source(i))
		if i < n {
			source.Row(at)[i] += primalRegularisation
		}
	}
	if !kernel.Finishes(func() { kernel.Team{Threads: 1, Stop: stop}.Mul(t.fine.top(k), t.block(), source) }) {
		t.rebuild(nil, scratch, stop)
		return
	}
	copy(t.d, t.diagonal)
	for at := range k {
		subtractProducts(t.d, source.Row(at), t.fine.Row(at))
	}
	t.w = &t.fine
	if t.coarse != nil && !t.delicate {
		t.w = t.coarse
		for at := range k {
			t.w.SetRow(at, t.fine.Row(at))
		}
	}
	t.age, t.pending = 0, false
	*t.work += int64((k/3 + 8) * k * n)
}

// subtractProducts takes a∘b from dst.
func subtractProducts(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for j := range dst {
		dst[j] -= a[j] * b[j]
	}
}
