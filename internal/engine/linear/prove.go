package linear

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

const (
	// correctingShare is the part of the work that goes to corrections which close no node.
	correctingShare = 0.1
	// A correction may take the work of correctionRoots solves of the root and
	// correctionPasses passes over the rows, and always leastCorrection.
	correctionRoots  = 2
	correctionPasses = 1000
	leastCorrection  = 1e8
)

// A prover turns the solves of a worker into bounds.
type prover struct {
	dual    proof.Dual
	checked proof.Program // the plain program, within the box and the tree's enclosure
	y       []float64

	passWork     int64 // of the last proof without its correction
	incorrigible bool  // whether its correction failed
}

func newProver(p *program, stop func() bool) prover {
	return prover{
		dual:    proof.Dual{Budget: proof.Budget{Stop: stop}},
		checked: proof.Program{Problem: p.plain(), Constant: p.constant},
		y:       make([]float64, len(p.rows)),
	}
}

// stepped rounds a bound up to the next value that the objective can take.
func (p *program) stepped(b proof.Bound) proof.Bound {
	if p.granularity == 0 {
		return b
	}
	return b.Stepped(p.constant, p.granularity)
}

// closes reports whether a part of the tree with the given bound needs no more work.
func (w *worker) closes(b proof.Bound) bool { return b.Value() >= w.cutoff }

// load hands the box and the last solve to the prover, and returns the point. It
// returns nil if the box is outside the enclosure, and so holds no point that matters.
func (w *worker) load() []float64 {
	least, most := w.tree.enclosure.least, w.tree.enclosure.most
	for j := range w.lo {
		lo, hi := max(w.lo[j], least[j]), min(w.hi[j], most[j])
		if lo > hi {
			return nil
		}
		w.checked.Lower[j], w.checked.Upper[j] = lo, hi
	}
	w.multipliers(w.y)
	return w.solver.X()[:len(w.lo)]
}

// limitCorrection sets the work that the next correction may take.
func (w *worker) limitCorrection() {
	work := correctionRoots*max(w.tree.rootWork, w.solving) + correctionPasses*w.tree.verifyWork + leastCorrection
	w.dual.MaxWork = w.dual.Work + max(min(work, w.allowance-w.used()), 1)
}

// prove returns the bound on the box that the last solve gives, in one pass over
// the rows. The multipliers are corrected if that would close the box or, if
// eager, raise its bound.
func (w *worker) prove(status lp.Status, eager bool) proof.Bound {
	x := w.load()
	if x == nil {
		return proof.Vacuous()
	}
	w.incorrigible = false
	if status == lp.Infeasible {
		before := w.dual.Work
		w.limitCorrection()
		refuted := w.dual.Refute(&w.checked, w.y)
		w.correcting += max(w.dual.Work-before-w.passWork, 0)
		if w.closes(refuted) {
			return refuted
		}
		clear(w.y)
	}
	before := w.dual.Work
	w.dual.Set(&w.checked, x, w.y)
	w.passWork = w.dual.Work - before
	bound, hope := w.stepped(w.dual.Bound()), w.dual.Hope()
	if w.closes(bound) || status == lp.Unbounded || status == lp.Infeasible {
		return bound
	}
	if w.promises(hope) || eager && hope-w.dual.Bound().Value() > leastGain*math.Abs(hope) {
		return proof.Max(bound, w.corrected(w.dual.Correct))
	}
	return bound
}

// promises reports whether a bound of about the given value would close the box.
func (w *worker) promises(value float64) bool {
	if w.granularity > 0 {
		value = w.constant + w.granularity*math.Ceil((value-w.constant)/w.granularity-ceilTolerance)
	}
	return value >= w.cutoff
}

// corrected returns the bound after a correction of the last proof.
func (w *worker) corrected(correct func() bool) proof.Bound {
	before := w.dual.Work
	w.limitCorrection()
	w.incorrigible = !correct()
	w.correcting += w.dual.Work - before
	return w.stepped(w.dual.Bound())
}

// settle returns the best that can be made of the last proof, for a box that has
// nothing left to branch on or that has been overtaken by a new cutoff.
func (w *worker) settle(bound proof.Bound) proof.Bound {
	if !w.closes(bound) && !w.incorrigible && w.dual.Hope() > w.dual.Bound().Value() {
		bound = proof.Max(bound, w.corrected(w.dual.Correct))
	}
	if !w.closes(bound) && !w.incorrigible {
		bound = proof.Max(bound, w.corrected(func() bool { return w.dual.Sharpen(w.x[:len(w.lo)]) }))
	}
	return bound
}

// solveAfresh returns the bound from a new solve of the box without its fixed
// columns, and offers that solve's point. It is the last resort for a box with
// nothing to branch on, where big coefficients of those columns may have swamped the rest.
//
// Substitution also hides the terms by which a clash is told from the rounding of
// decimals, so a certificate of infeasibility is checked on the box as it was.
func (w *worker) solveAfresh() proof.Bound {
	rest := w.checked.Substituted()
	if rest == nil {
		return proof.Bound{}
	}
	solver := lp.New(rest.Problem)
	solver.Stop, solver.MaxWork = w.solver.Stop, max(w.allowance-w.used(), 1)
	status := solver.Solve()
	w.overhead += solver.Work + w.tree.verifyWork
	copy(w.y, solver.Y())
	kernel.Scale(-1, w.y)
	w.limitCorrection()
	if status == lp.Infeasible {
		return w.dual.Refute(&w.checked, w.y)
	}
	if hasPoint(status) && w.offer(solver.X()) && status == lp.Unbounded {
		w.tryRay(solver.Ray())
	}
	return w.stepped(w.dual.Prove(rest, solver.X(), w.y, 0))
}
