package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/solve/pace"
)

// A Simulation is the outcome of a backtest.
type Simulation struct {
	Rebalancings []Rebalancing
	// Portfolio follows the mandate. EqualWeights holds every eligible asset
	// alike, trades on the same dates and pays the same rate.
	Portfolio, EqualWeights Performance
	// Index is nil if the history has none.
	Index *Performance
	// Promised is the Measure that the solves expected of their portfolios, and
	// Realised what followed, over the periods after a solve that found one. The
	// promises are averaged over those periods: as squares, unless they are CVaRs.
	Measure            Measure
	Promised, Realised float64
	// Delistings are the holdings that were sold for want of a price.
	Delistings []Delisting
	// Stop is StopInterrupted or StopTimeLimit if the simulation ends before the
	// history does, and otherwise empty.
	Stop     ellzero.Stop
	Elapsed  time.Duration
	Warnings []string
}

// A Rebalancing is one date on which a backtest chose its weights.
type Rebalancing struct {
	// Period is the number of periods of the history that had ended.
	Period int
	// Eligible counts the assets with a return in every period of the window.
	Eligible int
	// Status, Stop, Objective and Gap are those of the solve.
	Status         ellzero.Status
	Stop           ellzero.Stop
	Objective, Gap float64
	// Kept says that no portfolio was found, so that nothing was traded.
	// Conflict is then as in [Result], if there is proved to be none.
	Kept     bool
	Conflict []string
	// Holdings are the weights after trading. What they leave of 1 is cash.
	Holdings []Holding
	// Trades counts the weights that changed, Turnover is half the sum of the
	// sizes of the changes, or 0 for a first purchase from cash, and Cost is the
	// share of wealth paid for them.
	Trades         int
	Turnover, Cost float64
	// Held counts the periods until the next rebalancing, or the end.
	Held int
	// Promised is the Simulation's Measure of these weights in the window, or NaN
	// if they were Kept. Realised is that of the periods held, after costs, or NaN
	// if they are too few: one for a volatility, or less than one in a CVaR's tail.
	Promised, Realised float64
}

// A Delisting is a holding that became cash at its last price.
type Delisting struct {
	Name string
	// Period is the number of periods that had ended at that price.
	Period int
	Weight float64
}

// Performance is the out-of-sample record of one way to invest, after costs.
// Rates are yearly if the history has PeriodsPerYear, and else per period. A
// figure that cannot be known is NaN.
type Performance struct {
	// Value is what 1 has become: Value[i] is at the end of period Window+i,
	// counting from 1, before any trade on that date.
	Value []float64
	// Return is the compound rate of growth.
	Return float64
	// Volatility is the sample standard deviation of the returns, and Sharpe is
	// their mean over Mandate.RiskFree per unit of it.
	Volatility, Sharpe float64
	// MaxDrawdown is the deepest fall from a peak, as a positive fraction.
	MaxDrawdown float64
	// Turnover is the rate of one-way turnover, without a first purchase from
	// cash. Cost is the rate at which wealth was paid for trades, with it.
	Turnover, Cost float64
	// TrackingError is the root mean square of the difference from the index.
	TrackingError float64
	// CVaR is per period, and NaN unless the mandate minimises or caps one.
	CVaR float64
}

// rebalancingEffort is the part of a single solve's budget that each date gets.
const rebalancingEffort = 0.025

// Backtest walks forward through a history of simple returns, in which NaN
// stands for a period without a price. After the first s.Window periods, and
// every s.Every or by s.Calendar from then on, it solves the mandate on the last
// s.Window periods alone, among the assets that have a return in all of them.
//
// Between those dates the weights drift, and the trading rules apply against
// the drifted weights. Unless mandate.Current is given, the first purchase is
// free of these rules. All trades cost mandate.TradeCost per unit.
//
// A holding without a return stands at its last price; if it has none on a
// rebalancing date, it becomes cash at that price. One that has a price but is
// no longer eligible is sold. Neither counts against the trading rules, nor does
// reinvesting the proceeds against MaxTurnover. Cash earns nothing. Where no
// portfolio is found, the holdings are kept. A Benchmark is refused, since its
// weights have no dates and would look ahead.
//
// o.TimeLimit covers all dates together. Without it, each has a fortieth of
// the work that o gives [Optimize], and the result is the same on any number of
// threads. o.Progress is not called. When ctx ends, the record so far is returned.
func Backtest(ctx context.Context, h History, mandate Mandate, s Schedule, o ellzero.Options) (_ *Simulation, err error) {
	defer memory.Recover(&err)
	began := time.Now()
	w, err := newWalk(h, mandate, s)
	if err != nil {
		return nil, err
	}
	periods, _ := h.Returns.Dims()
	times := s.times(periods)
	dates, series := len(times), pace.New(o, began).WithEffort(rebalancingEffort)
	var estimating time.Duration // so far
	ends := slices.Concat(times[1:], []int{periods})
	for i, now := range times {
		w.Stop = series.Stop(ctx)
		if w.Stop != "" {
			break
		}
		reserve := estimating / time.Duration(max(i, 1)) * time.Duration(dates-i-1)
		chosen, err := w.choose(ctx, now, series.Reserving(reserve), dates-i)
		if err != nil {
			return nil, err
		}
		estimating += chosen.estimating
		if chosen.cut || ctx.Err() != nil { // a solve cut short is not what the mandate would have held
			w.Stop = series.Stop(ctx)
			break
		}
		w.rebalance(now, chosen)
		if s.Progress != nil {
			s.Progress(i+1, dates)
		}
		if !w.hold(now, ends[i]) {
			break
		}
	}
	if w.unfit != nil && !w.invested {
		return nil, w.unfit
	}
	w.measure()
	w.review(ctx, series)
	w.Elapsed = time.Since(began)
	return &w.Simulation, nil
}

func (s Schedule) validate(h History) error {
	if check.IsNil(h.Returns) {
		return errors.New("the history has no Returns: give a row per period and a column per asset")
	}
	periods, n := h.Returns.Dims()
	if err := s.checkTimes(periods); err != nil {
		return err
	}
	if h.Forecast != nil {
		return errors.New("a backtest estimates returns from each window: leave out Forecast")
	}
	for t := range periods {
		for j := range n {
			if r := h.Returns.At(t, j); r < -1 || math.IsInf(r, 0) || r == -1 && s.LogReturns {
				return fmt.Errorf("the return in row %d, column %d is %v: give simple returns above −1, or NaN for none", t, j, r)
			}
		}
	}
	for t, r := range h.Index {
		if r <= -1 {
			return fmt.Errorf("the return of the index in row %d is %v: give simple returns above −1", t, r)
		}
	}
	return check.Finite("Index", h.Index, periods)
}
