package account

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/portfolio"
)

const (
	// sideEffort is the part of the caller's effort that a solve beside the main one may use.
	sideEffort = 0.1
	// sideTime is the part of a time limit that the main solve leaves for those.
	sideTime = 0.05
)

// Rebalance returns the best orders that it finds for an account. Every rule of
// the mandate applies to the weights after them. Its TradeCost is paid from cash,
// and a zero RiskAversion means one that suits an account, which Result.Mandate
// gives. Current and Net must be unset, as the account and the rules take their
// place. Short positions and MaxSharpe are refused.
//
// Fractional shares have six decimals, or more where a rule leaves no room for
// that, and no such order is worth less than a cent.
//
// As with [portfolio.Optimize], an error means misuse, infeasibility is a status,
// and when ctx ends the best orders so far are returned.
func Rebalance(ctx context.Context, market *portfolio.Market, mandate portfolio.Mandate, a Account, rules Rules, o ellzero.Options) (_ *Result, err error) {
	defer memory.Recover(&err)
	began := time.Now()
	b, err := newBook(market, mandate, a, rules)
	if err != nil {
		return nil, err
	}
	o.SkipConflict = true // it is found below, in the account's terms
	p := b.problem()
	main := o
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(o.TimeLimit))
		defer cancel()
		main.TimeLimit = max(time.Duration((1-sideTime)*float64(o.TimeLimit))-time.Since(began), 1)
	}
	solved, orders, err := b.solve(ctx, p, main)
	if err != nil {
		return nil, err
	}
	r := b.result(solved, orders)
	r.Warnings = append(r.Warnings, b.surprises(r.Orders)...)
	switch {
	case r.Status == ellzero.Infeasible:
		b.terms.Explain(ctx, &r.Result, o)
	case r.Status == ellzero.Unknown && r.Stop != ellzero.StopInterrupted:
		r.Warnings = append(r.Warnings, b.narrowCashWarning()...)
	case b.costs == nil && b.taxes == nil:
		b.terms.Review(ctx, &r.Result, nil, o)
	default:
		b.terms.Review(ctx, &r.Result, p, o)
	}
	r.Elapsed = time.Since(began)
	return r, nil
}

// Problem returns the problem that [Rebalance] solves, with the weight of each
// asset as a variable. It shares data with the market, so its slices and matrices
// must not be changed.
func Problem(market *portfolio.Market, mandate portfolio.Mandate, a Account, rules Rules) (_ *model.Problem, err error) {
	defer memory.Recover(&err)
	b, err := newBook(market, mandate, a, rules)
	if err != nil {
		return nil, err
	}
	return b.problem(), nil
}

// solve is ellzero.Solve, but X and Objective are those of the orders, which are nil without a solution.
func (b *book) solve(ctx context.Context, p *model.Problem, o ellzero.Options) (*ellzero.Result, []exact, error) {
	if _, err := p.Verify(b.currentWeights()); err == nil {
		p.Start = b.currentWeights()
	}
	r, err := ellzero.Solve(ctx, p, o)
	if err != nil || r.X == nil {
		return r, nil, err
	}
	// closed is the highest objective that the bound shows to be optimal.
	gap, closed := cmp.Or(o.Gap, method.DefaultGap), r.Objective+objectiveRoundOff*math.Abs(r.Objective)+objectiveFloor
	closed = max(closed, r.Bound+gap/(1+gap)*math.Abs(r.Bound))
	enough := r.Objective + roundingLoss*math.Abs(r.Objective) + objectiveFloor
	if r.Status == ellzero.Optimal {
		enough = min(enough, closed)
	}
	settled := b.settle(p, r.X, enough)
	if settled == nil {
		settled = b.settleWithMargins(ctx, p, r.X, o)
	}
	if settled == nil && p.Start != nil {
		settled = b.settle(p, p.Start, math.Inf(1))
	}
	if settled == nil {
		r.Status, r.Stop, r.X, r.Objective, r.Gap = ellzero.Unknown, ellzero.StopNumerical, nil, math.Inf(1), math.Inf(1)
		r.Warnings = append(r.Warnings, "the rules were met only by an order worth almost nothing or by passing a limit on cash or gains by a hair: widen it")
		return r, nil, nil
	}
	if settled.objective != r.Objective {
		r.Objective, r.Bound = settled.objective, min(r.Bound, settled.objective)
		if r.Status == ellzero.Optimal && r.Objective > closed {
			r.Status, r.Stop = ellzero.Feasible, ellzero.StopNumerical
		}
		if left := (r.Objective - r.Bound) / math.Abs(r.Objective); r.Status != ellzero.Optimal || left <= gap {
			r.Gap = left
		}
	}
	r.X = settled.x
	return r, settled.shares, nil
}

// settleWithMargins solves again, for when the best point owes its place to the
// verifier's tolerance or to dust, such as an order made only to spend its fee.
// It keeps a little cash back, stays clear of each limit on money that the point
// has passed, and bars dust. Its bound says nothing of the account.
func (b *book) settleWithMargins(ctx context.Context, p *model.Problem, start []float64, o ellzero.Options) *plan {
	tight := *p
	tight.Start, tight.Rows, tight.Domains = start, slices.Clone(p.Rows), slices.Clone(p.Domains)
	for i := range tight.Rows {
		row := &tight.Rows[i]
		if row.Name != cashRow && row.Name != ruleMaxGain {
			continue
		}
		value, margin := row.Value(start), min(rowMargin, (row.Hi-row.Lo)/3)
		if value < row.Lo {
			row.Lo += margin
		}
		if value > row.Hi || row.Name == cashRow {
			row.Hi -= margin
		}
	}
	if b.Fractional {
		for j := range b.positions {
			tight.Domains[j] = b.domain(&b.positions[j], p.Domains[j], orderLimits{least: 2 * b.dust()})
			if tight.Domains[j] == nil {
				return nil
			}
		}
	}
	r, err := ellzero.Solve(ctx, &tight, ellzero.Options{Seed: o.Seed, Threads: o.Threads, Gap: o.Gap, SkipConflict: true, Effort: sideEffort * cmp.Or(o.Effort, 1)})
	if err != nil || r.X == nil {
		return nil
	}
	return b.settle(p, r.X, r.Objective+roundingLoss*math.Abs(r.Objective))
}
