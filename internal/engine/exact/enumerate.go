package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// With few places left under a limit, trying every way to fill them is cheaper
// than branching. Drop the bounds of the variables and put the rows in an
// augmented Lagrangian ½xᵀH̃x + c̃ᵀx + k. On a support S this stays above the
// incumbent's value v exactly if
//
//	[ H̃_SS   c̃_S     ]
//	[ c̃_Sᵀ   2(k − v) ]
//
// is positive definite. So eliminate the last row and the variables already in,
// and test the principal minors of what remains by partial Cholesky steps. The
// few supports that fail the test become nodes.
//
// For p places and n candidates it costs about n-choose-p multiplications, and is
// used when that is no more than a few relaxations. Sharing the pivots among
// subsets is the idea of Furnival and Wilson, "Regressions by leaps and bounds".

const (
	// maxSuspects is the most supports that may fail the test before branching is preferred.
	maxSuspects = 12
	// nodesReplaced is how many relaxations an enumeration may cost.
	nodesReplaced = 20
	// quickScan is the most candidates that are tested without asking whether to stop.
	quickScan = 16
	// minorWork is the cost of one test, and stepWork that of setting up a scan of pairs, per variable.
	minorWork, stepWork = 1.5, 50
)

// An enumerator is a worker's scratch space for enumeration.
type enumerator struct {
	nodeWork int64 // what the last relaxation cost
	backoff  int   // failures less successes in this plunge
	skipped  int
	stop     func() bool

	held, candidates []int
	block, cross     kernel.Matrix
	levels           []kernel.Matrix
	linear, pivot    []float64
	diagonal, scaled []float64
	chosen, suspects []int // positions in candidates; suspects holds whole supports in a row
	places           int
}

func (e *enumerator) reset() { e.nodeWork, e.backoff, e.skipped = 0, 0, 0 }

// enumerate reports whether it has dealt with the current node.
func (w *worker) enumerate(bound float64) bool {
	e := &w.enumerator
	if math.IsInf(w.incumbent, 1) || !w.region.enumerable || !w.listCandidates() {
		return false
	}
	cost := enumerationWork(len(e.candidates), len(e.held), e.places)
	if n := len(e.candidates); cost > nodesReplaced*float64(e.nodeWork) || (e.places-2)*n*n > maxSaved {
		return false
	}
	if e.skipped++; e.skipped < 1<<e.backoff {
		return false
	}
	e.skipped, e.chosen, e.suspects = 0, e.chosen[:0], e.suspects[:0]
	w.overhead, e.stop = w.overhead+int64(cost), w.region.run.Cancelled
	if !w.eliminateHeld() || !e.testMinors(0, 0) {
		e.backoff = min(e.backoff+1, 10)
		return false
	}
	e.backoff = max(e.backoff-1, 0)
	w.close(w.incumbent)
	for support := range slices.Chunk(e.suspects, e.places) {
		w.push(bound)
		for at, j := range e.candidates {
			if !slices.Contains(support, at) {
				w.queued = append(w.queued, change{j, only(w.region.zero[j])})
			}
		}
	}
	return true
}

func enumerationWork(candidates, held, places int) float64 {
	n := float64(candidates)
	// Updating the levels dominates when nearly all candidates have a place.
	crowding := math.Floor(float64(places) / float64(candidates-places+2))
	return n*n*float64(held+20) + minorWork*binomial(n, places) + (stepWork+crowding*crowding)*binomial(n, places-1)
}

func binomial(n float64, k int) float64 {
	product := 1.0
	for i := range k {
		product *= (n - float64(i)) / float64(i+1)
	}
	return product
}

// listCandidates divides the variables that can be nonzero into those that
// would use up a place under the tree's main limit and those held regardless.
// It reports whether there are more candidates than places.
func (w *worker) listCandidates() bool {
	e, g := &w.enumerator, w.region
	e.held, e.candidates = e.held[:0], e.candidates[:0]
	e.places = w.Limits[g.mainLimit].Max - w.activities[g.mainLimit].must
	for j, open := range w.relaxation.open {
		switch zero := g.zero[j]; {
		case zero < 0 || !open.has(zero):
			e.held = append(e.held, j)
		case !open.decided():
			e.candidates = append(e.candidates, j)
		}
	}
	return e.places > 0 && len(e.candidates) > e.places
}

// enumerationPlan picks the tightest limit and gives each variable's zero cell,
// or −1 unless leaving that cell takes one of the limit's places.
func enumerationPlan(p *miqp.Problem) (limit int, zero []int, usable bool) {
	if len(p.Limits) == 0 || len(p.Kinks) > 0 || p.Dim() > miqp.MaxDense {
		return 0, nil, false
	}
	for l := range p.Limits {
		if p.Limits[l].Size-p.Limits[l].Max > p.Limits[limit].Size-p.Limits[limit].Max {
			limit = l
		}
	}
	zero = make([]int, p.Dim())
	for j, cells := range p.Cells {
		zero[j] = slices.IndexFunc(cells, func(c miqp.Cell) bool { return c.IsZero() })
		for _, c := range cells {
			if c.IsZero() == slices.Contains(c.Counts, limit) && len(cells) > 1 {
				zero[j] = -1
			}
		}
	}
	return limit, zero, true
}

// augmentedHessian returns H̃: H plus the penalty on equality rows, less the margin.
func augmentedHessian(p *miqp.Problem, limit int) kernel.Matrix {
	h, scaled := p.Dense().Clone(), make([]float64, p.Dim())
	for r := range p.A.Rows {
		if p.Lo[r] == p.Hi[r] {
			copy(scaled, p.A.Row(r))
			kernel.Scale(equalityPenalty, scaled)
			kernel.Rank1(h, scaled, p.A.Row(r))
		}
	}
	for j := range h.Rows {
		h.Set(j, j, h.At(j, j)*(1-enumerationMargin*float64(p.Limits[limit].Max+8)))
	}
	return h
}

// lagrangian sets c̃ from the last multipliers, and returns 2(k − v) less the margin.
func (w *worker) lagrangian() float64 {
	e := &w.enumerator
	e.linear = append(e.linear[:0], w.Linear...)
	k, size := w.Constant-w.incumbent, math.Abs(w.Constant)+math.Abs(w.incumbent)
	for r, y := range w.Y() {
		side := w.Hi[r]
		if y < 0 {
			side = w.Lo[r]
		}
		if math.IsInf(side, 0) {
			continue
		}
		k, size = k-y*side, size+math.Abs(y*side)
		if w.Lo[r] == w.Hi[r] {
			penalty := equalityPenalty * side * side / 2
			k, size, y = k+penalty, size+penalty, y-equalityPenalty*side
		}
		kernel.Axpy(y, w.A.Row(r), e.linear)
	}
	for _, j := range e.held {
		if open := w.relaxation.open[j]; open.decided() {
			k += w.Cells[j][open.first].Cost
		}
	}
	return 2 * (k - enumerationMargin*float64(len(e.held)+e.places+8)*size)
}

// eliminateHeld leaves in levels[0] the Schur complement on the candidates. It
// fails if the held variables by themselves do not pass the test.
func (w *worker) eliminateHeld() bool {
	e, h := &w.enumerator, w.region.augmentedHessian()
	corner := w.lagrangian()
	k, n := len(e.held), len(e.candidates)
	e.reserve(k+1, n)
	block, cross := e.block.View(0, 0, k+1, k+1), e.cross.View(0, 0, k+1, n)
	for a := range k + 1 {
		source := e.linear
		if a < k {
			source = h.Row(e.held[a])
		}
		gather(block.Row(a), source, e.held)
		gather(cross.Row(a), source, e.candidates)
	}
	block.Set(k, k, corner)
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
	for i, j := range e.candidates {
		row := e.levels[0].Row(i)[i:n]
		gather(row, h.Row(j), e.candidates[i:])
		for a := range k + 1 {
			e.scaled[a] = -cross.At(a, i)
		}
		kernel.AddMulVecT(row, cross.View(0, i, k+1, n-i), e.scaled[:k+1])
	}
	return true
}

func gather(dst, source []float64, index []int) {
	for i, j := range index {
		dst[i] = source[j]
	}
}

func (e *enumerator) reserve(held, candidates int) {
	if e.cross.Rows < held || e.cross.Cols < candidates {
		held, candidates := max(held+8, e.cross.Rows), max(candidates, e.cross.Cols)
		e.block, e.cross = kernel.NewMatrix(held, held), kernel.NewMatrix(held, candidates)
		e.pivot, e.diagonal, e.scaled = make([]float64, candidates), make([]float64, candidates), make([]float64, held)
	}
	for level := range max(1, e.places-2) {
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
func (e *enumerator) testMinors(level, from int) bool {
	b, n, left := e.levels[level], len(e.candidates), e.places-len(e.chosen)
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
		case !(row[p] > 0) || n-p > quickScan && e.stop():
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
func (e *enumerator) descend(level, from int) bool {
	n := len(e.candidates)
	for i := from; i < n; i++ {
		row := e.levels[level+1].Row(i)[i:n]
		copy(row, e.levels[level].Row(i)[i:n])
		kernel.Axpy(-e.pivot[i], e.pivot[i:n], row)
	}
	return e.testMinors(level+1, from)
}

// testPairs tests the 2×2 minors of b − pivot·pivotᵀ.
func (e *enumerator) testPairs(b kernel.Matrix, from int) bool {
	n := len(e.candidates)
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
			if s := b.At(i, j) - u[i]*u[j]; !(s*s*(1+enumerationMargin) < d[i]*d[j]) && !e.suspect(i, j) {
				return false
			}
		}
	}
}

func (e *enumerator) suspect(last ...int) bool {
	e.suspects = append(append(e.suspects, e.chosen...), last...)
	return len(e.suspects) <= maxSuspects*e.places
}
