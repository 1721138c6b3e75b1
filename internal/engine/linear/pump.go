package linear

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

const (
	pumpSteps = 30
	// A charged column is not rounded in the first reweightingSteps, for that would hold it to a wrong support.
	reweightingSteps = 8
	// A charge's ε, in spans, starts at firstSmoothing and shrinks by smoothingDecay a step.
	firstSmoothing, smoothingDecay, leastSmoothing = 0.2, 0.8, 0.01
	// pumpGrowth multiplies the price of a rule at each step that breaks it.
	pumpGrowth = 1.5
)

// A split is the polytope with room for a kink in each column's cost. Column j
// holds the part of its value up to the kink, and column beyond[j] the rest.
// That adds no row, where t ≥ |x| would add two.
type split struct {
	solver *lp.Solver
	beyond []int // or 0, for a column whose kinks are all at the ends of its range
}

// split returns one that is incomplete if stop has returned true.
func (p *polytope) split(stop func() bool) split {
	r, beyond := p.plain(), make([]int, len(p.cost))
	for j := range p.cost {
		if p.nextStop(j, max(p.lo[j], -math.MaxFloat64), 1) < p.hi[j] {
			beyond[j] = len(r.Cost)
			r.Cost, r.Lower, r.Upper = append(r.Cost, 0), append(r.Lower, 0), append(r.Upper, 0)
		}
	}
	for i := 0; i < len(p.rows) && !stop(); i++ {
		row, wider := &p.rows[i], &r.Rows[i]
		wider.Index, wider.Value = make([]int, len(row.Coef)), slices.Clip(row.Coef)
		for k, a := range row.Coef {
			j := row.Variable(k)
			wider.Index[k] = j
			if beyond[j] != 0 {
				wider.Index, wider.Value = append(wider.Index, beyond[j]), append(wider.Value, a)
			}
		}
	}
	return split{lp.New(r), beyond}
}

// A kink is a convex cost that is zero at a value, and rises on either side at its own rate.
type kink struct{ at, down, up float64 }

// pump solves a sequence of linear programs that draw the point towards few
// nonzeros and out of the domains' gaps. It returns the last vertex, or nil. Use it
// where the rows leave no room to swap one variable for another. A step is one warm solve.
//
// The first step minimises the objective plus a weighted ℓ1 norm, which without an
// objective is basis pursuit (Chen, Donoho and Saunders, "Atomic decomposition by
// basis pursuit"). Later ones divide each charge by |x| + ε (Candès, Wakin and Boyd,
// "Enhancing sparsity by reweighted ℓ1 minimization"), and add the distance to the
// last point's rounding (Fischetti, Glover and Lodi, "The feasibility pump"). The price
// of each limit and gap grows for as long as it is broken. noise is the deviation of the
// logarithm of a random factor on each weight, which fades with the steps.
func (a *attempt) pump(s split, noise float64) []float64 {
	solver := s.solver.Clone()
	solver.Stop = a.run.Cancelled
	pulls := slices.Repeat([]float64{a.gapPrice}, len(a.cost))
	var x, previous []float64
	smoothing := firstSmoothing
	for step := 0; step < pumpSteps && !a.halted(); step++ {
		for j := range a.cost {
			if a.charges[j] == nil && a.domains[j].convex() {
				continue
			}
			k := kink{at: a.lo[j]}
			switch {
			case x != nil && !a.domains[j].convex() && (a.charges[j] == nil || step >= reweightingSteps):
				k = a.rounding(j, x[j], previous != nil && previous[j] == x[j], &pulls[j])
			case a.charges[j] != nil:
				k.at = min(max(a.charges[j][0].center, a.lo[j]), a.hi[j])
			case k.at == -inf:
				k.at = min(0, a.hi[j])
			}
			a.reweight(&k, j, x, smoothing, math.Exp(noise*a.rng.NormFloat64()))
			a.impose(solver, s.beyond[j], j, k)
		}
		if !a.solve(solver) {
			break
		}
		previous, x = x, slices.Clone(solver.X()[:len(a.cost)])
		for j, other := range s.beyond {
			if other != 0 {
				x[j] += solver.X()[other]
			}
			x[j], _ = a.snap(j, x[j])
		}
		a.work += pumpColumnWork * int64(len(x))
		t := a.tally(x)
		if a.consider(x, &t) && slices.Equal(x, previous) {
			break
		}
		for i, count := range t.counts {
			if count > a.limits[i].Max {
				a.prices[i] *= pumpGrowth
			}
		}
		smoothing, noise = max(smoothing*smoothingDecay, leastSmoothing), noise*smoothingDecay
	}
	return x
}

// rounding returns the distance from the piece of column j's domain that is nearest
// to x, at the price pull for a gap's width. A column that is stuck in a gap may be sent to its far side.
func (a *attempt) rounding(j int, x float64, stuck bool, pull *float64) kink {
	d := &a.domains[j]
	target := d.nearest(x)
	if target != x {
		*pull *= pumpGrowth
		if stuck && a.rng.IntN(2) == 0 {
			target = d.ceil(x)
			if d.nearest(x) == target {
				target = d.floor(x)
			}
		}
	}
	piece := d.piece(target)
	down, up := *pull/(piece.Lo-d.below(piece.Lo)), *pull/(d.above(piece.Hi)-piece.Hi)
	switch {
	case piece.Lo == piece.Hi:
		return kink{target, down, up}
	case piece.Hi == a.hi[j] || piece.Lo > a.lo[j] && x-piece.Lo < piece.Hi-x:
		return kink{piece.Lo, down, 0}
	}
	return kink{piece.Hi, 0, up}
}

// reweight adds to k the slopes of column j's charges at x, which is nil at the first step.
func (a *attempt) reweight(k *kink, j int, x []float64, smoothing, factor float64) {
	for _, c := range a.charges[j] {
		distance := a.span[j]
		if x != nil {
			distance = math.Abs(x[j]-c.center) + smoothing*a.span[j]
		}
		weight := factor * a.price(c) / distance
		if c.center <= k.at {
			k.up += weight
		}
		if c.center >= k.at {
			k.down += weight
		}
	}
}

// impose adds a kink to the cost of column j, whose other part is column beyond.
func (a *attempt) impose(solver *lp.Solver, beyond, j int, k kink) {
	switch {
	case beyond != 0:
		solver.SetBounds(j, a.lo[j], k.at)
		solver.SetBounds(beyond, 0, a.hi[j]-k.at)
		solver.SetCost(j, a.cost[j]-k.down)
		solver.SetCost(beyond, a.cost[j]+k.up)
	case k.at == a.lo[j]:
		solver.SetCost(j, a.cost[j]+k.up)
	default:
		solver.SetCost(j, a.cost[j]-k.down)
	}
}
