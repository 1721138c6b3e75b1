package lagrange

import (
	"slices"

	"github.com/ellzero/ellzero/internal/engine/lattice"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/pick"
	"github.com/ellzero/ellzero/internal/engine/proof"
)

// The heuristics look for points beside the tree, in rounds of growing length.
type heuristics struct {
	t *tree
	// Each finder does about the given work, counts it in the run and offers what it finds.
	finders []func(work int64)

	work, fruitful int64 // in all, and until the last round that gained
	rounds, stale  int   // in all, and since then
	idle           bool  // whether the last round found nothing to do
}

const (
	// A round may cost firstRound roots, or a part 1/roundGrowth of the rounds before it.
	firstRound, roundGrowth = 8, 4
	// Where roots are dear, longestFirstRound leaves the budget enough rounds to see that they gain nothing.
	longestFirstRound = method.WorkBudget / 24
	// The heuristics end when they have gained nothing in patience rounds, and for
	// a part leastWait of the budget or as much work as their last gain took.
	patience, leastWait = 3, 0.15
	// Steps get a whole round if they explain 1/stepsWeight of the gap, and never less than leastStepsShare of one.
	stepsWeight, leastStepsShare = 4, 0.125
)

func newHeuristics(t *tree) *heuristics {
	h := &heuristics{t: t}
	offer := func(x []float64, _ *proof.Multipliers) { t.run.Offer(x, nil) }
	if lattice.Needed(t.p) {
		steps := lattice.New(t.run, t.p)
		offer = func(x []float64, m *proof.Multipliers) { steps.Round(x, m, method.LeastEndGame) }
		h.finders = append(h.finders, func(work int64) { h.onSteps(steps, work) })
	}
	cells := pick.New(t.run, t.p, offer)
	h.finders = slices.Insert(h.finders, 0, func(work int64) { cells.Round(t.root, work) })
	return h
}

// onSteps rounds the root if the first round has no point. Later it improves
// the best point, with less work if the steps explain little of the gap.
func (h *heuristics) onSteps(steps *lattice.Search, work int64) {
	root, best := h.t.root, h.t.run.Record()
	if best.X == nil && h.rounds == 0 || !steps.HasRounded() {
		steps.Round(root.X, &root.Multipliers, max(firstRound*root.Work, method.LeastEndGame))
		return
	}
	if part := stepsWeight * steps.Loss() / (best.Objective - root.Value); part < 1 {
		work = int64(float64(work) * max(part, leastStepsShare))
	}
	steps.Improve(work)
}

func (h *heuristics) round() {
	run := h.t.run
	before, cutoff := run.Record().Counts.Work, run.Cutoff()
	work := max(min(firstRound*h.t.root.Work, longestFirstRound), h.work/roundGrowth)
	work = int64(min(float64(work), max(h.t.run.WorkLeft(), method.LeastEndGame), method.WorkBudget/roundGrowth))
	for _, find := range h.finders {
		if !run.Over() {
			find(work)
		}
	}
	after := run.Record()
	h.work, h.idle = h.work+after.Counts.Work-before, after.Counts.Work == before
	h.rounds++
	h.stale++
	if after.Objective < cutoff {
		h.fruitful, h.stale = h.work, 0
	}
}

// exhausted reports whether the best point has stood for long enough to stop.
func (h *heuristics) exhausted() bool {
	return h.idle || h.stale >= patience && float64(h.work-h.fruitful) > max(leastWait*h.t.run.Budget(), float64(h.fruitful))
}
