// Package forecast says how much work a branch and bound deserves beside a search for points.
package forecast

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
)

// A Forecaster follows how fast the bound closes on the objective, to decide how much
// work the tree deserves. Bounds rise about linearly in the logarithm of the
// work, so the rise over the last doublings says what more of them will bring.
type Forecaster struct {
	run     *method.Run
	nodes   int64
	samples []sample // at each doubling of the work, since the relaxation was last strengthened
	latest  sample
	mark    sample  // where the present lap began
	stalled bool    // whether the last lap was in vain
	lead    float64 // work that the tree has beyond its share
}

type sample struct {
	work  int64
	bound float64
}

// HeadStart is the most work that a tree gets beyond its share.
const HeadStart = 2e8

const (
	// trial is the work that a tree is given before it is judged.
	trial = 0.5e9
	// The pace is measured while the work grows at least span times.
	span = 4
	// A bound that is under a tenth of the objective is judged after shortSpan, since waiting costs
	// most where nodes are dear. That only lowers the tree's share, until a better pace restores it.
	vastGap, shortSpan = 0.9, 1.5
	// reach is the most work that a proof may be expected to take and still be given the larger share.
	reach = 1e4 * method.WorkBudget
	// worthNarrowing is the part of the gap whose closing is worth the rest of the budget.
	worthNarrowing = 0.1
	// A lap is this part of the budget.
	lap = 0.1
	// nearGap is the relative gap within which a point is good enough for the search to wait.
	nearGap = 0.05
	// A proof that is out of reach gets leastShare of the search's work, and
	// shareGrowth more for each round in which the search gains nothing. None gets more than mostShare.
	leastShare, shareGrowth, mostShare = 0.1, 0.001, 20
	// farShare is the most until the point is within nearGap. Going from there to mostShare
	// would give the tree 7% more work, and take more than half of the search's.
	farShare = 8
)

// New returns a forecaster of the run's tree.
func New(run *method.Run) *Forecaster { return &Forecaster{run: run} }

// Observe is called after each step of the tree, with its work and nodes so far, and
// whether its relaxation has been strengthened as far as it can be.
func (f *Forecaster) Observe(work, nodes int64, strengthened bool) {
	f.latest, f.nodes = sample{work, f.run.Record().Bound}, nodes
	if float64(work-f.mark.work) >= lap*f.run.Budget() {
		gap := f.run.Cutoff() - f.mark.bound
		f.stalled, f.mark = f.mark.work > 0 && work >= trial && gap < math.Inf(1) && f.latest.bound-f.mark.bound < worthNarrowing*gap, f.latest
	}
	switch {
	case !strengthened:
		f.samples = nil
	case len(f.samples) == 0 || f.latest.work >= 2*f.samples[len(f.samples)-1].work:
		f.samples = append(f.samples, f.latest)
	}
}

// pace returns the part of the gap that a doubling of the work closes, or +Inf if
// it is too soon to say: the work must have grown by the given factor.
func (f *Forecaster) pace(growth float64) float64 {
	cutoff := f.run.Cutoff()
	switch {
	case math.IsInf(cutoff, 1):
		return math.Inf(1)
	case len(f.samples) > 0 && f.nodes == 0: // the root has had its slice, and has not left the floor
		return 0
	case f.latest.work < trial || len(f.samples) == 0 || float64(f.latest.work) < growth*float64(f.samples[0].work):
		return math.Inf(1)
	}
	earlier := f.samples[0]
	for _, s := range f.samples {
		if span*s.work <= f.latest.work {
			earlier = s
		}
	}
	rise := (f.latest.bound - earlier.bound) / math.Log2(float64(f.latest.work)/float64(earlier.work))
	if !(rise > 0) {
		return 0
	}
	return rise / (cutoff - f.latest.bound)
}

// proofWork returns the work at which the gap is expected to close.
// Bounds speed up about twofold towards the end, when the tree stops growing.
func (f *Forecaster) proofWork(growth float64) float64 {
	if pace := f.pace(growth); !math.IsInf(pace, 1) {
		return float64(f.latest.work) * math.Exp2(1/(2*pace))
	}
	return 0
}

// WorthGoingOn reports whether the tree should have the work that the search has
// left: it must be expected to narrow the gap, or to come near to closing it.
func (f *Forecaster) WorthGoingOn(left float64) bool {
	spent := float64(f.latest.work)
	return f.proofWork(span) <= 4*(spent+left) || f.pace(span)*math.Log2(1+left/spent) >= worthNarrowing
}

// Stalled reports whether the last lap closed too little of the gap for the others to close
// it. A pace that is measured over doublings is slow to see a bound that has levelled off.
func (f *Forecaster) Stalled() bool { return f.stalled }

// Allowance returns the work that the tree may have spent, given the search's
// and the rounds since the search last improved.
func (f *Forecaster) Allowance(searched int64, stale int) float64 {
	best := f.run.Record()
	gap, most, growth := (best.Objective-best.Bound)/math.Abs(best.Objective), float64(mostShare), float64(span)
	if gap >= vastGap && best.Bound >= 0 {
		growth = shortSpan
	}
	if f.proofWork(growth) > min(reach, 4*f.run.Budget()) {
		return f.lead + float64(searched)*(leastShare+shareGrowth*float64(stale))
	}
	if gap >= nearGap {
		most = farShare
	}
	even := float64(searched) * min(0.3+float64(stale)/4, most)
	// A small gap mostly means a short proof. That may go ahead once the point is
	// known to be good: it is near the bound, or a round has not improved it.
	if gap < nearGap || stale > 0 && gap < 1 {
		f.lead = max(f.lead, min(even*(1/(gap*gap)-1), HeadStart))
	}
	return f.lead + even
}
