package portfolio

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/solve/pace"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/model"
)

// Optimize returns the best portfolio that it finds for the mandate. As with
// [ellzero.Solve], an error means misuse, infeasibility is a status, and when
// ctx ends the best portfolio so far is returned. A time limit includes the
// search for a conflict.
func Optimize(ctx context.Context, market *Market, mandate Mandate, o ellzero.Options) (_ *Result, err error) {
	defer memory.Recover(&err)
	began := time.Now()
	r, err := optimize(ctx, market, mandate, o, nil, true)
	if err != nil {
		return nil, err
	}
	t, _ := newTerms(market, mandate) // it has just been solved
	ctx, cancel := pace.New(o, began).Within(ctx)
	defer cancel()
	r.Before = t.before()
	t.review(ctx, r, nil, o)
	r.Elapsed = time.Since(began)
	return r, nil
}

// optimize is Optimize from the weights start, which may be nil or break the
// rules. Unless explain is set, an infeasible mandate is left unexplained.
func optimize(ctx context.Context, market *Market, mandate Mandate, o ellzero.Options, start []float64, explain bool) (*Result, error) {
	t, err := newTerms(market, mandate)
	if err != nil {
		return nil, err
	}
	began := time.Now()
	o.SkipConflict = true // it is found below, in the mandate's terms
	solved, err := t.search(ctx, o, start)
	if err != nil {
		return nil, err
	}
	r := t.result(solved)
	if r.Status != ellzero.Infeasible || !explain {
		return r, nil
	}
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(o.TimeLimit))
		defer cancel()
	}
	t.explain(ctx, r, o)
	r.Elapsed = time.Since(began)
	return r, nil
}

// Problem returns the problem that [Optimize] solves, with one variable per
// asset. It shares data with the market, so its slices and matrices must not be
// changed. MaxSharpe is refused, since it takes a sequence of problems.
func Problem(market *Market, mandate Mandate) (_ *model.Problem, err error) {
	defer memory.Recover(&err)
	t, err := newTerms(market, mandate)
	if err != nil {
		return nil, err
	}
	if t.MaxSharpe {
		return nil, refuse.Setting("max-sharpe", "is a ratio, which no one quadratic model states: give risk-tolerance or min-return instead")
	}
	return t.riskProblem(), nil
}

var errNoMarket = errors.New("the market is empty: build one with FromHistory, FromMoments or FromFactors")

func newTerms(market *Market, mandate Mandate) (*terms, error) {
	if market == nil || market.names == nil {
		return nil, errNoMarket
	}
	t := &terms{Mandate: mandate, Market: market.withOutside(mandate.outsideHoldings(market))}
	return t, t.validate()
}

func (t *terms) riskProblem() *model.Problem {
	p := t.problem(t.constraints())
	t.setAim(p)
	return p
}

func (t *terms) search(ctx context.Context, o ellzero.Options, start []float64) (*ellzero.Result, error) {
	if t.MaxSharpe {
		return t.maximiseSharpe(ctx, o, start)
	}
	return t.minimiseRisk(ctx, o, start)
}

func (t *terms) minimiseRisk(ctx context.Context, o ellzero.Options, start []float64) (*ellzero.Result, error) {
	p := t.riskProblem()
	p.Start = start
	return t.solve(ctx, p, o)
}

// solve is ellzero.Solve, but a weight that differs from the current one by
// round-off alone is not traded. Without a start, it takes the benchmark if that
// meets the rules, since a tight cap on tracking error may admit little else.
func (t *terms) solve(ctx context.Context, p *model.Problem, o ellzero.Options) (*ellzero.Result, error) {
	if p.Start == nil && t.Benchmark != nil {
		if _, err := p.Verify(t.benchmarkWeights()); err == nil {
			p.Start = t.benchmarkWeights()
		}
	}
	r, err := ellzero.Solve(ctx, p, o)
	if err != nil || r.X == nil {
		return r, err
	}
	x := slices.Clone(r.X)
	for j, current := range t.currentWeights() {
		if math.Abs(x[j]-current) <= weightRoundOff {
			x[j] = current
		}
	}
	if !slices.Equal(x, r.X) {
		if value, err := p.Verify(x); err == nil && value <= r.Objective+model.Tolerance*math.Abs(r.Objective) {
			r.X, r.Objective, r.Bound = x, value, min(r.Bound, value)
		}
	}
	return r, nil
}
