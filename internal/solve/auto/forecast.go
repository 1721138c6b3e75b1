package auto

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/method"
)

// A forecaster follows how fast the bound closes on the objective, to decide how much
// work the proof deserves. Bounds rise about linearly in the logarithm of the
// work, so the rise over the last doublings says how many more are needed.
type forecaster struct {
	run     *method.Run
	tree    *exact.Tree
	samples []sample // at each doubling of the work
	latest  sample
}

type sample struct {
	work  int64
	bound float64
}

const (
	// trial is the work that any proof is given before it is judged.
	trial = 0.5e9
	// reach is the most work that a proof may be expected to take and still be given the larger share.
	reach = 1e4 * method.WorkBudget
	// A proof that is out of reach gets leastShare of the search's work, and
	// shareGrowth more for each round in which the search gains nothing.
	leastShare, shareGrowth = 0.1, 0.001
)

func newForecaster(run *method.Run, tree *exact.Tree) *forecaster {
	return &forecaster{run: run, tree: tree}
}

func (f *forecaster) observe(work int64) {
	f.latest = sample{work, f.run.Record().Bound}
	if !f.tree.Strengthened() {
		f.samples = nil
	}
	if len(f.samples) == 0 || work >= 2*f.samples[len(f.samples)-1].work {
		f.samples = append(f.samples, f.latest)
	}
}

// forecast returns the work at which the gap is expected to close.
func (f *forecaster) forecast() float64 {
	cutoff := f.run.Cutoff()
	if f.latest.work < trial || len(f.samples) < 3 || math.IsInf(cutoff, 1) {
		return 0
	}
	earlier := f.samples[len(f.samples)-3]
	rate := (f.latest.bound - earlier.bound) / math.Log2(float64(f.latest.work)/float64(earlier.work))
	if !(rate > 0) {
		return math.Inf(1)
	}
	// Bounds speed up towards the end, when the tree stops growing.
	return float64(f.latest.work) * math.Exp2((cutoff-f.latest.bound)/rate/2)
}

// worthProving reports whether the tree should go on. Within a budget it does
// not once the proof is out of reach, but for a small share beside the search.
func (f *forecaster) worthProving(spent, searched int64, searching bool) bool {
	return searching || spent < trial || f.forecast() <= 4*(f.run.Budget()-float64(searched))
}

// share returns the work that the tree may spend per unit of the search's,
// given the rounds since the search last improved.
func (f *forecaster) share(stale int) float64 {
	if f.forecast() > min(reach, 4*f.run.Budget()) {
		return leastShare + shareGrowth*float64(stale)
	}
	return min(0.3+float64(stale)/4, 20)
}
