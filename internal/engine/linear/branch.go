package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

const (
	// A column's pseudocosts are trusted after reliable observations each way.
	reliable = 2
	// A node tries at most maxTrials splits, and no more after lookahead have failed to beat the best.
	maxTrials = 12
	lookahead = 4
	// trialNodes is the work that one side of a trial may take, in average nodes.
	trialNodes = 2
)

// The sides of a split.
const (
	down = iota
	up
)

// A split divides the range of a column in two, so that neither side holds the relaxed point.
type split struct {
	j        int
	ends     [2]float64 // the greatest value of the lower side, and the least of the upper
	distance [2]float64 // of the relaxed point from each side, as a part of the whole way
	bounds   [2]float64 // of each side, as far as known
	score    float64
}

func (s *split) side(side int) change {
	if side == down {
		return change{s.j, -inf, s.ends[down]}
	}
	return change{s.j, s.ends[up], inf}
}

// nearer returns the side that is nearer to the relaxed point.
func (s *split) nearer() int {
	if s.distance[down] < s.distance[up] {
		return down
	}
	return up
}

func newSplit(j int, below, above, toBelow, toAbove float64) split {
	const least = 1e-6
	return split{j: j, ends: [2]float64{below, above}, distance: [2]float64{max(toBelow, least), max(toAbove, least)}, bounds: [2]float64{-inf, -inf}}
}

// violations lists the splits that cut off x, which misses a domain or a switch by more than tolerance.
func (w *worker) violations(x []float64, tolerance float64) []split {
	splits := w.splits[:0]
	for _, j := range w.discrete {
		if d := &w.domains[j]; j < w.source.Dim && !d.convex() {
			below, above := d.floor(x[j]), d.ceil(x[j])
			if gap := above - below; min(x[j]-below, above-x[j]) > tolerance*gap {
				splits = append(splits, newSplit(j, below, above, (x[j]-below)/gap, (above-x[j])/gap))
			}
		}
	}
	for _, s := range w.switches {
		away, z := math.Abs(x[s.x]-s.center)/s.span, x[s.z]
		switch d := &w.domains[s.x]; {
		case w.lo[s.z] < w.hi[s.z]:
			if away > tolerance*dust && z < 1-tolerance || s.isolated && away <= tolerance && z > tolerance {
				splits = append(splits, newSplit(s.z, 0, 1, max(z, away), 1-z))
			}
		case z == 1 && s.isolated && away <= tolerance && w.lo[s.x] < s.center && s.center < w.hi[s.x]:
			splits = append(splits, newSplit(s.x, d.below(s.center), d.above(s.center), 0.5, 0.5))
		}
	}
	w.splits = splits
	w.overhead += columnWork * int64(len(w.discrete))
	return splits
}

// dust scales the tolerance for a variable beside its center, where the span may be far above its real size.
const dust = 1e-4

// An observation is the rise of the bound, per unit of distance, on one side of a split.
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

func (p pseudocosts) expect(s *split, side int) float64 {
	for _, j := range [...]int{s.j, len(p) - 1} {
		if m := p[j][side]; m.sum > 0 || m.count > 0 && j == s.j {
			return s.distance[side] * m.sum / m.count
		}
	}
	return s.distance[side]
}

// observe records that a side, at the given distance, raised the relaxation's cost.
func (w *worker) observe(j, side int, distance, rise float64) {
	if math.Abs(rise) < inf {
		o := observation{j, side, max(rise, 0) / distance}
		w.pseudocosts.add(o)
		w.observations = append(w.observations, o)
	}
}

// score is the product rule, kept from vanishing where only one side rises.
func score(a, b float64) float64 {
	least := 1e-6 * max(a, b, 0)
	return max(a, least) * max(b, least)
}

// choose returns the split that promises most, by reliability branching
// (Achterberg, Koch and Martin, "Branching rules revisited"). value and basis
// are those of the node's relaxation.
func (w *worker) choose(splits []split, value float64, basis lp.Basis) split {
	for i := range splits {
		s := &splits[i]
		s.score = score(w.pseudocosts.expect(s, down), w.pseudocosts.expect(s, up))
	}
	slices.SortStableFunc(splits, func(a, b split) int { return cmp.Compare(b.score, a.score) })
	w.overhead += 4 * columnWork * int64(len(splits))
	best, trials, failures := &splits[0], 0, 0
	for i := 0; len(splits) > 1 && value > -inf && i < len(splits) && trials < maxTrials && failures < lookahead && !w.spent(); i++ {
		s := &splits[i]
		if seen := w.pseudocosts[s.j]; min(seen[down].count, seen[up].count) < reliable {
			trials++
			s.score = score(w.try(s, down, value, basis), w.try(s, up, value, basis))
			if max(s.bounds[down], s.bounds[up]) >= w.cutoff {
				return *s
			}
		}
		if failures++; s.score > best.score {
			best, failures = s, 0
		}
	}
	return *best
}

// try solves one side of a split for a short while, and returns by how much its cost rises.
func (w *worker) try(s *split, side int, value float64, basis lp.Basis) float64 {
	defer w.undo(len(w.trail))
	if !w.narrow(s.side(side)) || !w.propagate() {
		s.bounds[side] = inf
		return inf
	}
	w.solve(trialNodes * w.nodeWork)
	rise := max(w.solver.Bound()-value, 0)
	s.bounds[side] = w.bound()
	w.observe(s.j, side, s.distance[side], rise)
	w.solver.Restore(basis)
	return rise
}
