package linear

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

const (
	// A walk's work doubles with each round, from firstWalk to longestWalk.
	firstWalk, longestWalk = 2e7, 6e8
	// firstPrice is that of a limit or a gap in a pump, as a part of a column's mean share of the objective.
	firstPrice = 0.1
	// pumpNoise is the noise of every pump but the first.
	pumpNoise = 0.5
	// The counted work of a column in a step of the pump, and of an entry of an edge in a walk.
	pumpColumnWork, trialWork = 400, 150
	// headStart is the work that a tree does alone, in which it settles most easy problems.
	headStart = 1e8
	// firstStream keeps the random streams apart from those of other methods in the run.
	firstStream = 1 << 30
)

// schedules has one entry for each attempt of a round. The first round is the first alone.
var schedules = [...]schedule{
	{softness: 0.8, price: 0.3, growth: 1e3},
	{softness: 0, price: 0.1, growth: 1e3},
	{softness: 0, price: 0.3, growth: 1e5},
	{softness: 0.15, price: 2, growth: 1e2, fromBest: true},
}

// Heuristics looks for points of a problem whose rows make swaps hard, by pumps and
// walks among vertices. It gives no bound. Of a quadratic objective it sees only the
// linear part, so its points are then starts for a method that sees the rest.
//
// Attempts run in rounds, and each depends only on its number and on the best point
// before the round, so the result is the same on any number of threads.
type Heuristics struct {
	// Work counts multiplications, roughly, over all rounds.
	Work int64

	run      *method.Run
	polytope *polytope // made by the first round
	split    split
	linear   bool // whether the objective is
	idle     bool // whether there is nothing to choose, or no value for some variable
	rounds   int
	stale    int // the rounds since one improved the run's point
}

// NewHeuristics prepares for the run's problem, which miqp.Form must accept.
func NewHeuristics(run *method.Run) *Heuristics {
	return &Heuristics{run: run, linear: isLinear(run.Problem), idle: !cell.Branches(run.Problem)}
}

// Due reports whether a round should come next, when other methods have done the given work.
func (h *Heuristics) Due(others int64) bool {
	return !h.idle && float64(others) >= min(headStart, h.run.Budget()/10) && float64(h.Work) < h.share()*float64(others)
}

// share returns the work that the heuristics deserve for each unit of the others'. It falls
// with each round that gains nothing, and more slowly while there is no point. Where they
// see the whole objective, a wide gap holds it up, for a proof is then far off.
func (h *Heuristics) share() float64 {
	best, stale := h.run.Record(), float64(h.stale)
	if best.X == nil {
		return 2 / (1 + stale/2)
	}
	share := 2 / ((1 + stale) * (1 + stale))
	if gap := best.Objective - best.Bound; gap > 0 && h.linear {
		share = max(share, 0.5/(1+math.Abs(best.Objective)/gap))
	}
	return share
}

// prepare makes the polytope, unless that is done, and reports whether there is anything to look for.
func (h *Heuristics) prepare() bool {
	if h.polytope == nil && !h.idle {
		h.polytope = newPolytope(h.run.Problem, h.run.Cancelled)
		h.split = h.polytope.split(h.run.Cancelled)
		h.idle = h.polytope.empty()
	}
	return !h.idle && !h.run.Cancelled()
}

// Round makes a few attempts, within about the given work. It offers their points to the run, and returns them.
func (h *Heuristics) Round(work float64) (points [][]float64) {
	if !h.prepare() {
		return nil
	}
	before := h.run.Record()
	attempts := make([]*attempt, len(schedules))
	if h.rounds == 0 {
		attempts = attempts[:1]
	}
	allowance := int64(min(work, method.WorkBudget)/float64(len(attempts))) + 1
	walkWork := int64(min(math.Ldexp(firstWalk, h.rounds), longestWalk))
	parallel.For(h.run.Threads, len(attempts), func(i int) {
		a := h.newAttempt(h.rounds*len(schedules)+i, allowance)
		var start []float64
		if schedules[i].fromBest && before.X != nil {
			start = a.polish(before.X)
		}
		if start == nil {
			start = a.pump(h.split, pumpNoise*float64(min(h.rounds, 1)))
		}
		if start != nil && !a.halted() {
			a.anneal(start, schedules[i], min(walkWork, allowance-a.work))
		}
		a.finish()
		attempts[i] = a
	})
	for _, a := range attempts {
		h.Work += a.work
		h.run.Count(method.Counts{Work: a.work})
		if a.best != nil {
			points = append(points, a.best[:h.run.Problem.Dim])
		}
	}
	h.rounds++
	h.stale++
	if after := h.run.Record().Objective; after+leastGain*math.Abs(after) < before.Objective {
		h.stale = 0
	}
	return points
}

// An attempt is one pump and one walk, and the best point that they pass.
type attempt struct {
	*polytope
	run             *method.Run
	rng             *rand.Rand
	fixed           *lp.Solver // for solves within the pieces of a point
	prices          []float64  // of a place under each limit
	gapPrice        float64    // of a column that is outside its domain
	best            []float64
	bestValue       float64
	work, allowance int64
}

func (h *Heuristics) newAttempt(number int, allowance int64) *attempt {
	p := h.polytope
	price := firstPrice * (p.meanGain + p.meanCost)
	a := &attempt{polytope: p, run: h.run, rng: h.run.Rand(firstStream + number), fixed: p.solver.Clone(),
		prices: slices.Repeat([]float64{price}, len(p.limits)), gapPrice: price, bestValue: inf,
		work: pumpColumnWork * int64(len(p.cost)+len(p.rows)), allowance: allowance}
	a.fixed.Stop = h.run.Cancelled
	return a
}

func (a *attempt) halted() bool { return a.work >= a.allowance || a.run.Cancelled() }

func (a *attempt) price(c charge) float64 {
	if c.limit == noLimit {
		return c.cost
	}
	return a.prices[c.limit]
}

// solve runs a solver within the allowance, and reports whether it has a point.
func (a *attempt) solve(solver *lp.Solver) bool {
	before := solver.Work
	solver.MaxWork = before + max(a.allowance-a.work, 1)
	status := solver.Solve()
	a.work += solver.Work - before
	return hasPoint(status)
}

// consider keeps x, whose tally is t, if it is the best so far. It reports whether x is feasible.
func (a *attempt) consider(x []float64, t *tally) bool {
	feasible := a.feasible(t)
	if feasible && t.value+stopTolerance*math.Abs(t.value) < a.bestValue {
		a.best, a.bestValue = append(a.best[:0], x[:len(a.cost)]...), t.value
		a.work += int64(len(x))
	}
	return feasible
}

// polish returns the best vertex that has the variables of x in the same pieces and at the same centers, or nil.
func (a *attempt) polish(x []float64) []float64 {
	for j, v := range x[:a.source.Dim] {
		piece := a.domains[j].piece(a.domains[j].nearest(v))
		if slices.ContainsFunc(a.charges[j], func(c charge) bool { return c.center == v }) {
			piece.Lo, piece.Hi = v, v
		}
		a.fixed.SetBounds(j, piece.Lo, piece.Hi)
	}
	if !a.solve(a.fixed) {
		return nil
	}
	return slices.Clone(a.fixed.X())
}

// finish offers the best point, as it is and polished. The polish may go a little beyond the allowance.
func (a *attempt) finish() {
	if a.best == nil {
		return
	}
	a.allowance = max(a.allowance, a.work+a.allowance/8)
	for _, x := range [...][]float64{a.best, a.polish(a.best)} {
		if x != nil {
			clearSigns(x)
			a.run.Offer(x[:a.source.Dim], nil)
		}
	}
}
