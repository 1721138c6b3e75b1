package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// With few places left under a limit, trying every way to fill them is cheaper
// than branching. proof.Minors does that, and the few supports that it cannot
// rule out become nodes. It is used when it costs no more than a few relaxations.

const (
	// nodesReplaced is how many relaxations an enumeration may cost.
	nodesReplaced = 20
	// minorWork is the cost of one test, and stepWork that of setting up a scan of pairs, per variable.
	minorWork, stepWork = 1.5, 50
)

// An enumerator is a worker's scratch space for enumeration.
type enumerator struct {
	nodeWork int64 // what the last relaxation cost
	backoff  int   // failures less successes in this plunge
	skipped  int

	held, candidates []int
	cells            []*proof.Cell // of the held variables that are decided
	places           int
	y                []float64
	minors           proof.Minors
}

func (e *enumerator) reset() { e.nodeWork, e.backoff, e.skipped = 0, 0, 0 }

// enumerate reports whether it has dealt with the current node.
func (w *worker) enumerate(bound proof.Bound) bool {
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
	e.skipped, e.cells = 0, e.cells[:0]
	for _, j := range e.held {
		if open := w.relaxation.open[j]; open.decided() {
			e.cells = append(e.cells, w.cell(j, int(open.first)))
		}
	}
	w.overhead += int64(cost)
	supports := proof.Supports{Held: e.held, Cells: e.cells, Candidates: e.candidates, Places: e.places}
	others, suspects := e.minors.Above(w.incumbent, w.region.augmented(), w.statedMultipliers(), supports)
	if others.Value() < w.incumbent {
		e.backoff = min(e.backoff+1, 10)
		return false
	}
	e.backoff = max(e.backoff-1, 0)
	w.close(others)
	for support := range slices.Chunk(suspects, e.places) {
		w.push(bound)
		for at, j := range e.candidates {
			if !slices.Contains(support, at) {
				w.queued = append(w.queued, change{j, only(w.region.zero[j])})
			}
		}
	}
	return true
}

// statedMultipliers returns the rows' multipliers of the last solve, for the stated objective.
func (w *worker) statedMultipliers() []float64 {
	if w.relaxation == w.stated {
		return w.Y()
	}
	e := &w.enumerator
	e.y = append(e.y[:0], w.Y()...)
	for r := range e.y {
		e.y[r] += kernel.Dot(w.region.minorant.shift.Row(r), w.X())
	}
	return e.y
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
	if len(p.Limits) == 0 {
		return 0, nil, false
	}
	for l := range p.Limits {
		if p.Limits[l].Size-p.Limits[l].Max > p.Limits[limit].Size-p.Limits[limit].Max {
			limit = l
		}
	}
	if len(p.Kinks) > 0 || p.Dim() > miqp.MaxDense {
		return limit, nil, false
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
