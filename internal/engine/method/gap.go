package method

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"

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
// One that beats an objective of zero may have terms of any size, so there no part is safe.
func (r *Run) PruningCutoff() float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.record.X == nil {
		return math.Inf(1)
	}
	return r.cutoff(r.record.Objective, r.floor, prunable(r.record.Objective))
}

// PruningCutoffAt is to PruningCutoff as CutoffAt is to Cutoff.
func (r *Run) PruningCutoffAt(x []float64, objective float64) float64 {
	return r.cutoff(objective, absoluteGap(r.Problem, x), prunable(objective))
}

func prunable(objective float64) float64 {
	if objective == 0 {
		return 0
	}
	return pruningShare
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

// Over reports whether a method has nothing left to do: the run is settled or cancelled.
func (r *Run) Over() bool { return r.Settled() || r.Cancelled() }

// absoluteGap returns the absolute tolerance of the objective at x: a part of the size
// of its terms. Where no square is in play and the others vanish or cancel, the point gives
// no scale, so the variables do. The cheapest stands in for the value in widestGap and, down to
// the round-off of the dearest, for a size of zero, so that one huge penalty cannot hide the other costs.
func absoluteGap(p *model.Problem, x []float64) float64 {
	q, ok := p.Objective.(*model.Quadratic)
	if !ok {
		return 0
	}
	value, size := piecewisePart(p, x)
	value += q.Constant + kernel.Dot(q.Linear, x[:len(q.Linear)])
	targets, spread, loose := kernel.Dot(q.Target, q.Target)/2, 0.0, 0.0
	size += math.Abs(q.Constant) + targets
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
	squares := (spread + loose) * (spread + loose) / 2
	size += squares
	unknown := valueRoundOff * size
	if targets+squares > 0 || math.Abs(value) > unknown {
		return boundRoundOff * size
	}
	dearest, cheapest := alone(p, q, cmp.Or(kernel.MaxAbs(x), 1))
	size = cmp.Or(size, min(dearest, max(cheapest, dearest*valueRoundOff/boundRoundOff)))
	return min(boundRoundOff*size, max(unknown, widestGap*cheapest))
}

// alone measures the objective with one variable at a time away from zero. dearest is the
// largest size of a term, at v or, up to 1, at the end of its range. cheapest is the least change
// other than none: at 1 or, if the term curves, at its own minimum, where a slight slope gains little.
func alone(p *model.Problem, q *model.Quadratic, v float64) (dearest, cheapest float64) {
	cheapest = math.Inf(1)
	changes := func(by float64) {
		if by != 0 {
			cheapest = min(cheapest, math.Abs(by))
		}
	}
	term := func(j int, slope, curvature float64) {
		dearest = max(dearest, v*(slope+curvature*v/2))
		hull := p.Domain(j).Hull()
		for _, end := range [...]float64{hull.Lo, hull.Hi} {
			if !math.IsInf(end, 0) {
				dearest = max(dearest, min(slope*math.Abs(end), 1))
			}
		}
		if curvature > 0 {
			slope *= slope / (2 * curvature)
		}
		changes(slope)
	}
	for j := range p.Dim {
		slope, curvature := termsOf(q, j)
		term(j, slope, curvature)
		if p.CVaR != nil {
			term(j, kernel.MaxAbs(mat.Col(nil, j, p.CVaR.Loss)), 0)
		}
	}
	for _, t := range p.Terms {
		for _, piece := range t.Pieces {
			term(t.Variable, math.Abs(piece.Slope), 0)
			dearest = max(dearest, math.Abs(piece.Offset))
			changes(piece.Offset)
		}
	}
	for _, cost := range p.Costs {
		changes(cost)
	}
	return dearest, cheapest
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
