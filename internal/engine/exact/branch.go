package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// branch stacks two children that share out the open cells of one variable.
// The one explored first, which starts from the solver as it is, is on top.
func (w *worker) branch(bound proof.Bound) {
	j, later, first := w.choose()
	switch {
	case j >= 0:
		b := w.push(bound, change{j, later})
		if b.saved = w.Size()*w.Size()*len(w.stack) <= maxSaved; b.saved {
			w.Save(&b.state)
		}
		w.push(bound, change{j, first})
	case !slices.Equal(w.built, w.relaxation.open) || slices.ContainsFunc(w.lambda, func(v float64) bool { return v != 0 }):
		clear(w.proposal) // all is decided now, so the limits need no price
		w.push(bound)
	default:
		w.closeLeaf(bound)
	}
}

// choose returns the variable to branch on, or −1 if all are decided.
func (w *worker) choose() (j int, later, first cellSet) {
	if j := w.dependent; j >= 0 && !w.relaxation.open[j].decided() { // there is no bound until such variables are gone
		later, first = w.peel(j)
		return j, later, first
	}
	var best *fractional
	bestScore := -1.0
	for i := range w.fractionals {
		f := &w.fractionals[i]
		if open := w.relaxation.open[f.j]; open.has(f.left) && open.has(f.right) {
			if score := w.score(f); score > bestScore {
				best, bestScore = f, score
			}
		}
	}
	if best != nil {
		later, first = w.partition(best.j, best.left, best.right)
		return best.j, later, first
	}
	// The multipliers are short of their best, or the solve failed.
	j, bestScore = -1, -1
	for i, open := range w.relaxation.open {
		score := math.Abs(w.X()[i])
		if w.status == qp.Unbounded {
			score = math.Abs(w.Ray()[i])
		}
		if !open.decided() && (j < 0 || score > bestScore) { // even a NaN must not pass for a leaf
			j, bestScore = i, score
		}
	}
	if j >= 0 {
		later, first = w.peel(j)
	}
	return j, later, first
}

// peel separates the first two open cells of variable j.
func (w *worker) peel(j int) (later, first cellSet) {
	open := w.relaxation.open[j]
	return w.partition(j, int(open.first), int(open.without(int(open.first)).first))
}

// score estimates by how much the bound rises if the variable goes to the end
// of its line that is a point, or else to the right end.
func (w *worker) score(f *fractional) float64 {
	distance := f.hi - w.X()[f.j]
	if w.Cells[f.j][f.left].IsPoint() {
		distance = w.X()[f.j] - f.lo
	}
	return distance * distance / (w.Compliance(f.j) + leastCompliance)
}

// partition separates two open cells of variable j. A point that counts for less
// is set against all the other cells, which go first: that uses up a limit and
// keeps the stack short. Otherwise the cells are divided between the two.
func (w *worker) partition(j, a, b int) (later, first cellSet) {
	open, cells := w.relaxation.open[j], w.Cells[j]
	for _, pair := range [...][2]int{{a, b}, {b, a}} {
		point, other := &cells[pair[0]], &cells[pair[1]]
		apart := point.Cost != other.Cost || !slices.Equal(point.Counts, other.Counts)
		if rest := open.without(pair[0]); point.IsPoint() && apart && rest != open {
			return only(pair[0]), rest
		}
	}
	a, b = min(a, b), max(a, b)
	low, high := open.between(int(open.first), a), open.between(a+1, int(open.last))
	if x := w.X()[j]; x-cells[a].Hi < cells[b].Lo-x {
		return high, low
	}
	return low, high
}
