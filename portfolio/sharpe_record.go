package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/solve/wording"
)

// A candidate is a portfolio that meets the rules.
type candidate struct {
	x                       []float64
	variance, excess, ratio float64
}

// roundOff holds varianceRoundOff, excessRoundOff and arbitrageExcess in the units of a market.
type roundOff struct{ variance, excess, arbitrage float64 }

func (t *terms) roundOffLevels() roundOff {
	variances := t.forEach(0)
	copy(variances, t.risk.Diagonal)
	for j := range variances {
		if t.risk.Q != nil {
			variances[j] += t.risk.Q.At(j, j)
		}
		if t.risk.F != nil {
			column := mat.Col(nil, j, t.risk.F)
			variances[j] += floats.Dot(column, column)
		}
	}
	returns := floats.Norm(t.mean, math.Inf(1)) + math.Abs(t.RiskFree)
	return roundOff{variance: varianceRoundOff * floats.Max(variances), excess: excessRoundOff * returns, arbitrage: arbitrageExcess * returns}
}

// offer keeps x, which meets the rules, if it is the best so far by a relative
// margin. A portfolio without risk has no ratio; if it earns an excess, the
// ratio has no maximum.
func (s *sharpeSearch) offer(x []float64, margin float64) candidate {
	c := candidate{x: slices.Clone(x), variance: meanSquare(&s.risk, x, nil), excess: s.excess(x)}
	c.ratio = c.excess / math.Sqrt(c.variance)
	switch {
	case c.variance > s.roundOff.variance:
		if c.ratio-margin*math.Abs(c.ratio) > s.best.ratio {
			s.best, s.result.FoundAt = c, time.Since(s.began)
		}
	case c.excess > s.roundOff.arbitrage && s.result.Status != ellzero.Unbounded:
		s.result.Status = ellzero.Unbounded
		s.result.Warnings = append(s.result.Warnings, fmt.Sprintf(
			"the Sharpe ratio has no maximum, as a portfolio without risk earns more than the risk-free rate of %s: "+
				"exclude any riskless asset, raise the rate, or with few periods use shrinkage", wording.Percent(s.RiskFree)))
	}
	return c
}

// trace records the present objective and bound, if either has improved.
func (s *sharpeSearch) trace() {
	r := &s.result
	objective, bound := -s.best.ratio, r.Bound
	if s.best.ratio > 0 {
		bound = min(max(bound, -s.proved.upperBound(s.best.ratio)), objective)
	}
	if objective == r.Objective && bound == r.Bound {
		return
	}
	r.Objective, r.Bound = objective, bound
	r.Trace = append(r.Trace, ellzero.Progress{Elapsed: time.Since(s.began), Objective: objective, Bound: bound})
	if s.options.Progress != nil {
		s.options.Progress(r.Trace[len(r.Trace)-1])
	}
}

func (s *sharpeSearch) finish(ctx context.Context) *ellzero.Result {
	r := &s.result
	r.Elapsed = time.Since(s.began)
	if r.Status == ellzero.Infeasible || r.Status == ellzero.Unbounded {
		r.Stop, r.Objective, r.Bound = ellzero.StopProved, math.Inf(1), math.Inf(-1)
		return r
	}
	r.X = s.best.x
	if r.X != nil {
		r.Status, r.Gap = ellzero.Feasible, (r.Objective-r.Bound)/math.Abs(r.Objective)
	}
	switch {
	case r.Gap <= s.gap():
		r.Status, r.Stop = ellzero.Optimal, ellzero.StopGapClosed
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		r.Stop = ellzero.StopTimeLimit
	case ctx.Err() != nil:
		r.Stop = ellzero.StopInterrupted
	case r.Stop == ellzero.StopGapClosed: // of one solve, not of the ratio
		r.Stop = ellzero.StopNumerical
	}
	return r
}

func (s *sharpeSearch) count(c ellzero.Counts) {
	(*method.Counts)(&s.result.Counts).Add(method.Counts(c))
}
