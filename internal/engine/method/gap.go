package method

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// Cutoff returns the least bound that proves the best point optimal, or +Inf
// if there is no point yet.
func (r *Run) Cutoff() float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.record.X == nil {
		return math.Inf(1)
	}
	return r.cutoff(r.record.Objective, r.floor, 1)
}

// PruningCutoff is Cutoff with only a part of the absolute tolerance. A better point
// may have smaller terms and so less tolerance, and what was pruned must stay so.
func (r *Run) PruningCutoff() float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.record.X == nil {
		return math.Inf(1)
	}
	return r.cutoff(r.record.Objective, r.floor, pruningShare)
}

// PruningCutoffAt is to PruningCutoff as CutoffAt is to Cutoff.
func (r *Run) PruningCutoffAt(x []float64, objective float64) float64 {
	return r.cutoff(objective, absoluteGap(r.Problem, x), pruningShare)
}

// CutoffAt returns what Cutoff would be if x, with the given objective, were the best point.
func (r *Run) CutoffAt(x []float64, objective float64) float64 {
	return r.cutoff(objective, absoluteGap(r.Problem, x), 1)
}

func (r *Run) cutoff(objective, floor, share float64) float64 {
	if unknown := floor * valueRoundOff / boundRoundOff; math.Abs(objective) > unknown {
		floor = min(floor, max(unknown, widestGap*math.Abs(objective)))
	}
	return objective - max(r.Gap*math.Abs(objective), share*floor)
}

// Settled reports whether the problem is proved optimal, infeasible or unbounded.
func (r *Run) Settled() bool {
	record := r.Record()
	return record.Unbounded || record.Bound >= r.Cutoff()
}

// absoluteGap returns the absolute tolerance of the objective at x.
func absoluteGap(p *model.Problem, x []float64) float64 {
	q, ok := p.Objective.(*model.Quadratic)
	if !ok {
		return 0
	}
	piecewise, piecewiseSize := piecewisePart(p, x)
	size, spread, loose := math.Abs(q.Constant)+piecewiseSize, 0.0, 0.0
	for _, t := range q.Target {
		size += t * t / 2
	}
	for j, v := range x {
		if v == 0 {
			continue
		}
		slope, curvature := termsOf(q, j)
		size += slope * math.Abs(v)
		if hull := p.Domain(j).Hull(); math.IsInf(hull.Hi-hull.Lo, 1) {
			loose += math.Sqrt(curvature) * math.Abs(v)
		} else {
			spread += math.Sqrt(curvature) * math.Abs(v)
		}
	}
	if size > 0 { // or a point far along a flat valley would pass for optimal whatever its value
		loose = min(loose, maxCancellation*math.Sqrt(size))
	}
	spread += loose
	size += spread * spread / 2
	switch {
	case hessian.IsZero(q):
		return linearGap(p, q, q.Constant+kernel.Dot(q.Linear, x[:len(q.Linear)])+piecewise, size)
	case size == 0:
		return min(boundRoundOff*leastTerm(q, len(x), cmp.Or(kernel.MaxAbs(x), 1)), widestGap*leastGain(q, len(x)))
	}
	return boundRoundOff * size
}

// piecewisePart returns what the Terms and the CVaR add at x, and the size of their terms.
func piecewisePart(p *model.Problem, x []float64) (value, size float64) {
	for i := range p.Terms {
		v := x[p.Terms[i].Variable]
		piece := p.Terms[i].At(v)
		value, size = value+piece.Slope*v+piece.Offset, size+math.Abs(piece.Slope*v)+math.Abs(piece.Offset)
	}
	if p.CVaR == nil {
		return value, size
	}
	slopes := make([]float64, len(x))
	tail, _ := p.CVaR.Eval(x, slopes) // x is verified
	for j, slope := range slopes {
		size += math.Abs(slope * x[j])
	}
	return value + tail, size + math.Abs(tail-kernel.Dot(slopes, x))
}

// pieceCosts returns the slopes and offsets of the objective's Terms.
func pieceCosts(p *model.Problem) (costs []float64) {
	for _, t := range p.Terms {
		for _, piece := range t.Pieces {
			costs = append(costs, piece.Slope, piece.Offset)
		}
	}
	return costs
}

// leastTerm stands for the size of a quadratic objective whose every term is zero:
// the least size, other than zero, that its terms have with one variable alone at v.
func leastTerm(q *model.Quadratic, n int, v float64) float64 {
	least := 0.0
	for j := range n {
		slope, curvature := termsOf(q, j)
		if size := v * (slope + curvature*v/2); size > 0 && (size < least || least == 0) {
			least = size
		}
	}
	return least
}

// leastGain returns the least, other than zero, that one variable alone would gain
// by leaving zero for its own minimum. A slight slope beside a curvature makes it
// far less than any term at 1. It is +Inf if no variable has both.
func leastGain(q *model.Quadratic, n int) float64 {
	least := math.Inf(1)
	for j := range n {
		slope, curvature := termsOf(q, j)
		if gain := slope * slope / (2 * curvature); gain > 0 {
			least = min(least, gain)
		}
	}
	return least
}

// termsOf returns the sizes of the coefficients of x[j] and of ½x[j]².
func termsOf(q *model.Quadratic, j int) (slope, curvature float64) {
	if q.Linear != nil {
		slope = math.Abs(q.Linear[j])
	}
	if q.Q != nil {
		curvature = math.Abs(q.Q.At(j, j))
	}
	if q.F != nil {
		rows, _ := q.F.Dims()
		for i := range rows {
			f := q.F.At(i, j)
			curvature += f * f
		}
	}
	if q.Diagonal != nil {
		curvature += q.Diagonal[j]
	}
	return slope, curvature
}

// linearGap is absoluteGap for a linear objective with the given value and size of
// terms. Where they vanish or cancel, the value gives no scale for widestGap and
// the cheapest variable does, so that one huge penalty cannot hide the other costs.
func linearGap(p *model.Problem, q *model.Quadratic, value, size float64) float64 {
	gap, unknown := boundRoundOff*size, valueRoundOff*size
	if size == 0 {
		gap = boundRoundOff * unitCost(p, q)
	}
	if math.Abs(value) > unknown {
		return gap
	}
	for _, costs := range [...][]float64{q.Linear, p.Costs, pieceCosts(p)} {
		for _, cost := range costs {
			if cost != 0 {
				gap = min(gap, max(unknown, widestGap*math.Abs(cost)))
			}
		}
	}
	return gap
}

// unitCost stands in for the size of a linear objective whose every term is zero.
// It is the cost of a unit of the dearest variable, or of its range if that is more, up to 1.
func unitCost(p *model.Problem, q *model.Quadratic) float64 {
	size := kernel.MaxAbs(pieceCosts(p))
	for j, cost := range q.Linear {
		size = max(size, math.Abs(cost))
		hull := p.Domain(j).Hull()
		for _, end := range [...]float64{hull.Lo, hull.Hi} {
			if !math.IsInf(end, 0) {
				size = max(size, min(math.Abs(cost*end), 1))
			}
		}
	}
	return size
}
