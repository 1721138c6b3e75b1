package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/nodes"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

const (
	// A column's pseudocosts are trusted after reliable observations each way.
	reliable = 2
	// A node tries at most maxTrials candidates, and no more after lookahead have failed to beat the best.
	maxTrials = 12
	lookahead = 4
	// trialNodes is the work that one side of a trial may take, in average nodes.
	trialNodes = 2
)

// The sides of a candidate.
const (
	down = iota
	up
)

// A candidate for branching divides the range of a column in two, so that neither side holds the relaxed point.
type candidate struct {
	j        int
	ends     [2]float64     // the greatest value of the lower side, and the least of the upper
	distance [2]float64     // of the relaxed point from each side, as a part of the whole way
	bounds   [2]proof.Bound // of each side, as far as known
	score    float64
}

func (c *candidate) side(side int) change {
	if side == down {
		return change{c.j, -inf, c.ends[down]}
	}
	return change{c.j, c.ends[up], inf}
}

// nearer returns the side that is nearer to the relaxed point.
func (c *candidate) nearer() int {
	if c.distance[down] < c.distance[up] {
		return down
	}
	return up
}

func newCandidate(j int, below, above, toBelow, toAbove float64) candidate {
	return candidate{j: j, ends: [2]float64{below, above},
		distance: [2]float64{max(toBelow, leastDistance), max(toAbove, leastDistance)}}
}

// violations lists the candidates that cut off x, which misses a domain or an indicator by more than tolerance.
func (w *worker) violations(x []float64, tolerance float64) []candidate {
	candidates := w.candidates[:0]
	for _, j := range w.discrete {
		if d := &w.domains[j]; j < w.source.Dim && !d.convex() {
			below, above := d.floor(x[j]), d.ceil(x[j])
			if gap := above - below; min(x[j]-below, above-x[j]) > tolerance*gap {
				candidates = append(candidates, newCandidate(j, below, above, (x[j]-below)/gap, (above-x[j])/gap))
			}
		}
	}
	for _, ind := range w.indicators {
		away, z := math.Abs(x[ind.x]-ind.center)/ind.span, x[ind.z]
		switch d := &w.domains[ind.x]; {
		case w.lo[ind.z] < w.hi[ind.z]:
			if away > tolerance*centerFactor && z < 1-tolerance || ind.isolated && away <= tolerance && z > tolerance {
				candidates = append(candidates, newCandidate(ind.z, 0, 1, max(z, away), 1-z))
			}
		case z == 1 && ind.isolated && away <= tolerance && w.lo[ind.x] < ind.center && ind.center < w.hi[ind.x]:
			candidates = append(candidates, newCandidate(ind.x, d.below(ind.center), d.above(ind.center), 0.5, 0.5))
		}
	}
	w.candidates = candidates
	w.overhead += columnWork * int64(len(w.discrete))
	return candidates
}

// An observation is the rise of the bound, per unit of distance, on one side of a candidate.
type observation struct {
	j, side int
	rise    float64
}

type mean struct{ sum, count float64 }

// pseudocosts hold the mean observation of each column and side, and last that of all columns.
type pseudocosts [][2]mean

func (p pseudocosts) add(o observation) {
	for _, j := range [...]int{o.j, len(p) - 1} {
		p[j][o.side].sum += o.rise
		p[j][o.side].count++
	}
}

func (p pseudocosts) expect(c *candidate, side int) float64 {
	for _, j := range [...]int{c.j, len(p) - 1} {
		if m := p[j][side]; m.sum > 0 || m.count > 0 && j == c.j {
			return c.distance[side] * m.sum / m.count
		}
	}
	return c.distance[side]
}

// observe records that a side, at the given distance, raised the relaxation's cost.
func (w *worker) observe(j, side int, distance, rise float64) {
	if math.Abs(rise) < inf {
		o := observation{j, side, max(rise, 0) / distance}
		w.pseudocosts.add(o)
		w.observations = append(w.observations, o)
	}
}

// choose returns the candidate that promises most, by reliability branching
// (Achterberg, Koch and Martin, "Branching rules revisited"). value and basis
// are those of the node's relaxation. Strong branching, at two short solves for
// a candidate, stands in for pseudocosts until they are reliable.
func (w *worker) choose(candidates []candidate, value float64, basis lp.Basis) candidate {
	for i := range candidates {
		c := &candidates[i]
		c.score = nodes.Score(w.pseudocosts.expect(c, down), w.pseudocosts.expect(c, up), leastRise)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	w.overhead += 4 * columnWork * int64(len(candidates))
	best, trials, failures := &candidates[0], 0, 0
	for i := 0; len(candidates) > 1 && value > -inf && i < len(candidates) && trials < maxTrials && failures < lookahead && !w.spent(); i++ {
		c := &candidates[i]
		if seen := w.pseudocosts[c.j]; min(seen[down].count, seen[up].count) < reliable {
			trials++
			c.score = nodes.Score(w.strongBranch(c, down, value, basis), w.strongBranch(c, up, value, basis), leastRise)
			if w.closes(proof.Max(c.bounds[down], c.bounds[up])) {
				return *c
			}
		}
		failures++
		if c.score > best.score {
			best, failures = c, 0
		}
	}
	return *best
}

// strongBranch solves one side of a candidate for a short while, and returns by how much its cost rises.
func (w *worker) strongBranch(c *candidate, side int, value float64, basis lp.Basis) float64 {
	defer w.undo(len(w.trail))
	if !w.narrow(c.side(side)) || !w.propagate() {
		c.bounds[side] = proof.Vacuous()
		return inf
	}
	status := w.solve(trialNodes * w.nodeWork)
	rise := max(w.solver.Estimate()-value, 0)
	c.bounds[side] = w.prove(status, false)
	w.observe(c.j, side, c.distance[side], rise)
	w.solver.Restore(basis)
	return rise
}
