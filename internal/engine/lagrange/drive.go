package lagrange

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/forecast"
	"github.com/ellzero/ellzero/internal/engine/method"
)

// alternate runs rounds of the heuristics and steps of the tree. The tree's share
// grows while the heuristics find nothing new, and shrinks when a proof is out of reach.
func alternate(t *tree) method.Stop {
	run, h, proof := t.run, newHeuristics(t), forecast.New(t.run)
	for !run.Over() {
		searching := !h.exhausted() && (!t.done() || run.Record().X == nil)
		proving := !t.done() && (searching || t.work < smallTree*t.root.Work && t.small() || proof.WorthGoingOn(t.run.WorkLeft()) && !proof.Stalled())
		switch {
		case h.rounds == 0 && searching:
			h.round()
		case !searching && t.done():
			return method.Numerical
		case t.spent():
			return method.Budget
		case !searching && !proving:
			return method.Converged
		case proving && (!searching || t.small() && t.work < forecast.HeadStart || float64(t.work) < proof.Allowance(h.work, h.stale)):
			t.step()
			proof.Observe(t.work, t.nodes, true)
		default:
			h.round()
		}
	}
	return method.GapClosed
}

// prove runs the tree alone.
func prove(t *tree) method.Stop {
	for !t.run.Over() {
		switch {
		case t.done():
			return method.Numerical
		case t.nodes >= t.maxNodes:
			return method.Iterations
		case t.spent():
			return method.Budget
		}
		t.step()
	}
	return method.GapClosed
}

// search runs the heuristics, and the tree only while they have no point.
func search(t *tree) method.Stop {
	run, h := t.run, newHeuristics(t)
	for !run.Over() {
		plunging := math.IsInf(run.Cutoff(), 1) && !t.done()
		switch {
		case h.rounds > 0 && t.spent():
			return method.Budget
		case plunging && (h.exhausted() || t.work < h.work):
			t.step()
		case h.exhausted():
			return method.Converged
		default:
			h.round()
		}
	}
	return method.GapClosed
}
