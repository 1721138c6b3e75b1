// Package pick looks for the best cells of a separable problem, with its steps
// relaxed. Use it for good points soon where there are terms, caps or a CVaR; it
// gives no bound.
//
// Four heuristics feed one pool of good points. A dive rounds the relaxation in
// stages. A core is a quadratic in the choices near a point, for a factor model.
// A scout runs the support search on a priced model of the problem, and is
// quick over long distances. A walk swaps cells on the problem itself, and is exact
// over short ones. Each gets less of the work the longer it has found nothing.
//
// What is done depends only on the seed and on counted work, so the result is the
// same on any number of threads.
package pick

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/separable"
)

const (
	eliteSize = 8
	// A turn of the scout or of the walks may spend what the round has left, within these bounds.
	leastTurn, mostTurn = 40e6, 800e6
	// The cores, which are cheap, go first until they have had coreLead times their share.
	coreLead = 200e6
	// mostSides is the most rows and caps for which dense windows and models are worth their cost.
	mostSides = 1000
	// firstStream keeps the random streams apart from those of the run's other parts.
	firstStream = 1 << 24
)

// A point is a value and a cell for each variable. It need not be feasible.
type point struct {
	x      []float64
	cell   []int
	y      []float64 // the multipliers of the rows, and then of the caps
	value  float64
	miss   float64 // of the rules, if a walk has measured it
	walked bool    // whether a walk has begun here
}

// A heuristic is one source of points, with its account.
type heuristic struct {
	turn     func(work float64)
	share    float64 // of the work, while it succeeds
	debt     float64 // its work so far, divided by its share at the time
	failures int     // its turns since it found a best point
}

// A Picker holds the state between rounds.
type Picker struct {
	// Work counts multiplications, roughly, over all rounds. The run is told of them.
	Work int64

	run       *method.Run
	problem   *separable.Problem
	offer     func(x []float64, m *proof.Multipliers)
	variables []variable
	functions []function
	// modelIsExact says that a priced model is the problem, whatever its point.
	modelIsExact bool

	relaxation *separable.Relaxation
	cells      [][]cell.Cell // those that are open to it
	root       *mixture
	tolls      []float64       // the root's multipliers of the limits
	tried      map[uint64]bool // the choices of stretches that have been solved
	elite      []*point        // feasible and unlike, the best first
	nearest    *point          // to the rules, while there is no feasible point
	rejected   *point          // the last whose stretches gave nothing, until a walk has begun there
	fresh      *point          // the last that was solved, until a core has been searched about it
	kicks      []int           // per variable, how often a core has been kicked by it
	heuristics []heuristic
	dive       *dive
	scouting   *scout
	steep      float64

	stale          int // the turns of the scout and the walks since the best point improved
	dives, streams int
}

// New prepares to pick the cells of p, which is compiled from the run's problem.
// Each good point that is below the run's best goes to offer, with its multipliers, on the
// goroutine of Round. It meets all of the problem but its steps. Neither may be changed or kept.
func New(run *method.Run, p *separable.Problem, offer func(x []float64, m *proof.Multipliers)) *Picker {
	k := &Picker{run: run, problem: p, offer: offer, functions: functionsOf(p), modelIsExact: p.Tail == nil && len(p.Caps) == 0,
		relaxation: p.NewRelaxation(run.Team()), cells: make([][]cell.Cell, len(p.Cells)), tried: map[uint64]bool{}, steep: steep}
	hasChoice := false
	for _, cells := range p.Cells {
		v := newVariable(cells, p.Source.Rows)
		k.variables, hasChoice = append(k.variables, v), hasChoice || len(v.stretches) > 1
		if slices.ContainsFunc(cells, func(c cell.Cell) bool { return len(c.Entries) > 0 }) {
			k.modelIsExact = false
		}
	}
	if !hasChoice {
		return k
	}
	k.heuristics = []heuristic{{turn: func(float64) { k.plunge() }, share: 0.25}}
	if k.hasCore() {
		k.heuristics = append(k.heuristics, heuristic{turn: k.exchange, share: 2, debt: -coreLead})
	}
	if len(p.Source.Rows)+len(p.Caps) <= mostSides {
		k.heuristics = append(k.heuristics, heuristic{turn: k.scout, share: 1}, heuristic{turn: k.walk, share: 1})
	}
	return k
}

// Round looks for points, for about the given work. The first rounds the root, however
// little the work. That is a relaxation that has been solved on all cells.
func (p *Picker) Round(root *separable.Relaxation, work int64) {
	if slices.ContainsFunc(p.variables, func(v variable) bool { return len(v.cells) == 0 }) {
		return
	}
	end := p.Work + min(work, math.MaxInt64/2)
	if p.root == nil {
		p.begin(root)
	}
	p.adopt(p.run.Record().X)
	for len(p.heuristics) > 0 && p.Work < end && !p.run.Over() {
		p.turn(end - p.Work)
	}
}

func (p *Picker) begin(root *separable.Relaxation) {
	p.relaxation.Focus(root.X)
	p.root = p.read(root, unfixed(len(p.variables)))
	p.tolls, p.kicks = slices.Clone(root.Multipliers.Limits), make([]int, len(p.variables))
	p.nearest = p.round(p.root)
	p.nearest.miss = math.Inf(1)
	p.try(p.nearest)
	p.adopt(p.problem.Source.Start)
}

// adopt tries the stretches of a point from elsewhere, which may be nil.
func (p *Picker) adopt(x []float64) {
	if x != nil && len(p.heuristics) > 0 && !p.run.Settled() {
		given := p.pointAt(slices.Clone(x), nil)
		p.try(&given)
	}
}

// turn runs the heuristic that is most behind with its share of the work.
func (p *Picker) turn(left int64) {
	h := &p.heuristics[0]
	for i := range p.heuristics {
		if p.heuristics[i].debt < h.debt {
			h = &p.heuristics[i]
		}
	}
	before, best, nearest, dives := p.Work, p.best(), p.nearest.miss, p.dives
	h.turn(min(max(float64(left), leastTurn), mostTurn, max(float64(p.Work), leastTurn)))
	p.spend(1)
	isDive := h == &p.heuristics[0]
	share := h.share / (1 + float64(h.failures)/4)
	if isDive && p.dives == 1 {
		share = 2 // the first dive is the likeliest to gain
	}
	h.debt += float64(p.Work-before) / share
	if !isDive {
		p.stale++
	}
	switch {
	case improves(p.best(), best) || len(p.elite) == 0 && p.nearest.miss < nearest:
		h.failures, p.stale = 0, 0
	case !isDive || p.dives > max(dives, 1):
		h.failures++
	}
}

func (p *Picker) best() float64 {
	if len(p.elite) == 0 {
		return math.Inf(1)
	}
	return p.elite[0].value
}

func (p *Picker) spend(work int64) {
	p.Work += work
	p.run.Count(method.Counts{Work: work})
}

func (p *Picker) rand() *rand.Rand {
	p.streams++
	return p.run.Rand(firstStream + p.streams)
}

// parent draws a point to go on from, the better the likelier.
func (p *Picker) parent(rng *rand.Rand) *point {
	if len(p.elite) == 0 {
		return p.nearest
	}
	if p.stale == 0 {
		return p.elite[0]
	}
	return p.elite[min(rng.IntN(len(p.elite)), rng.IntN(len(p.elite)))]
}
