package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/solve/pace"
	"github.com/ellzero/ellzero/internal/solve/refuse"
)

// A walk is a backtest under way. A time is the number of periods that have
// ended, and what is decided at time now reads only rows below now.
type walk struct {
	Simulation
	history  History
	mandate  Mandate
	schedule Schedule
	names    []string

	own, equal *account
	invested   bool  // whether a portfolio has been found yet
	unfit      error // the first complaint about one window that need not hold of others

	surprises surprises
	// tradable counts the solves that might have traded what was held, idle those
	// of them that did not, and token those that all but did not. lastIdle is the last idle one.
	tradable, idle, token int
	lastIdle              choice
}

func newWalk(h History, mandate Mandate, s Schedule) (*walk, error) {
	if err := s.validate(h); err != nil {
		return nil, err
	}
	if mandate.Benchmark != nil {
		return nil, refuse.Setting("benchmark", "has no dates, so a backtest would look ahead: give the returns of an index, and add track")
	}
	// The mandate is checked against all the assets, in a market of names alone.
	_, n := h.Returns.Dims()
	blank := History{Returns: mat.NewDense(2, n, nil), Names: h.Names, PeriodsPerYear: h.PeriodsPerYear}
	if h.Index != nil {
		blank.Index = make([]float64, 2)
	}
	all, err := FromHistory(blank)
	if err != nil {
		return nil, err
	}
	if outside := mandate.outsideHoldings(all); outside != nil {
		return nil, refuse.Setting("current", "names %q, whose value a backtest cannot follow: add its data, or remove it to count it as cash", outside[0])
	}
	t := &terms{Mandate: mandate, Market: all}
	if t.Current == nil {
		t.Current = map[string]float64{} // the walk will give holdings to the trading rules
	}
	if err := t.validate(); err != nil {
		return nil, err
	}
	w := &walk{history: h, mandate: mandate, schedule: s, names: all.names, own: newAccount(all.forEach(0)), equal: newAccount(all.forEach(0))}
	for name, weight := range mandate.Current {
		w.own.weights[all.position[name]] = weight
	}
	copy(w.equal.weights, w.own.weights)
	w.Measure, w.surprises.drifting = mandate.measure(), true
	return w, nil
}

// A choice is a solve among the assets that are eligible at one time.
type choice struct {
	*Result
	terms      *terms // nil unless there is a portfolio
	eligible   []int
	estimating time.Duration // the time before the solve
	cut        bool          // the backtest ended before the search began
}

// choose takes the first of the turns that are left.
func (w *walk) choose(ctx context.Context, now int, series pace.Pace, turns int) (choice, error) {
	began := time.Now()
	w.delist(now)
	c := choice{Result: unsolved(ellzero.Infeasible, ellzero.StopProved), eligible: w.eligible(now)}
	if len(c.eligible) == 0 {
		return c, nil
	}
	var market *Market
	var err error
	team := kernel.Team{Threads: 1, Stop: func() bool { return series.Stop(ctx) != "" }}
	if !kernel.Finishes(func() { market, err = fromHistory(w.window(now, c.eligible), team) }) {
		return choice{cut: true}, nil
	}
	c.estimating = time.Since(began)
	on := w.date(c.eligible, market)
	mandate := on.restate(w.mandate)
	if on.conflict != nil {
		c.Conflict = on.conflict
		return c, nil
	}
	if err == nil {
		var start []float64
		if !w.own.inCash() {
			start = order.Gather(w.own.weights, c.eligible)
		}
		var searched bool
		searched, err = series.Take(ctx, turns, func(o ellzero.Options) (_ *ellzero.Result, err error) {
			if c.Result, err = optimize(ctx, market, mandate, o, start, true); err != nil {
				return nil, err
			}
			c.terms, _ = newTerms(market, mandate) // it has just been solved
			return &c.Result.Result, nil
		})
		c.cut = !searched && err == nil
		if _, ofMandate := errors.AsType[*ellzero.SettingError](err); !ofMandate {
			return c, err
		}
	}
	if len(c.eligible) == len(w.names) && !errors.Is(err, errNoExcess) {
		return c, err
	}
	// What suits all the assets, such as a number of factors, may not suit a few,
	// and after a fall in prices there may be no positive Sharpe ratio for a while.
	w.unfit = cmp.Or(w.unfit, err)
	c.Result = unsolved(ellzero.Unknown, ellzero.StopFailed)
	c.Warnings = []string{err.Error()}
	return c, nil
}

func unsolved(status ellzero.Status, stop ellzero.Stop) *Result {
	return &Result{Result: ellzero.Result{Status: status, Stop: stop, Objective: math.Inf(1), Gap: math.Inf(1)}}
}

// date returns the state of the walk for the rules. market is nil if the window
// gives no estimate.
func (w *walk) date(eligible []int, market *Market) *date {
	weights := order.Gather(w.own.weights, eligible)
	on := &date{
		eligible: order.Gather(w.names, eligible), weights: weights,
		proceeds:      w.own.freed + floats.Sum(w.own.weights) - floats.Sum(weights),
		firstPurchase: !w.invested && w.mandate.Current == nil,
	}
	if w.schedule.MeanReturn && market != nil {
		on.meanReturn = new(stat.Mean(market.mean, nil))
	}
	return on
}

// delist cashes in the holdings that have no price at time now.
func (w *walk) delist(now int) {
	for j, name := range w.names {
		if w.priced(now-1, j) {
			continue
		}
		w.equal.cashIn(j)
		if weight := w.own.cashIn(j); weight != 0 {
			last := now - 1
			for last > 0 && !w.priced(last-1, j) {
				last--
			}
			w.Delistings = append(w.Delistings, Delisting{name, last, weight})
		}
	}
}

func (w *walk) rebalance(now int, c choice) {
	r := Rebalancing{
		Period: now, Eligible: len(c.eligible), Kept: c.X == nil, Conflict: c.Conflict,
		Status: c.Status, Stop: c.Stop, Objective: c.Objective, Gap: c.Gap, Promised: w.Measure.of(c.Result),
	}
	cash := (&terms{Mandate: Mandate{Net: w.mandate.Net}, current: order.Gather(w.own.weights, c.eligible)}).cashWarning() // expected after a delisting
	for _, warning := range c.Warnings {
		if !slices.Contains(w.Warnings, warning) && !slices.Contains(cash, warning) {
			w.Warnings = append(w.Warnings, warning)
		}
	}
	spread := func(weights []float64) []float64 {
		target := make([]float64, len(w.names))
		for k, j := range c.eligible {
			target[j] = weights[k]
		}
		return target
	}
	if r.Kept {
		for j, weight := range w.own.weights {
			if weight != 0 {
				r.Holdings = append(r.Holdings, Holding{Name: w.names[j], Weight: weight, RiskShare: math.NaN()})
			}
		}
		slices.SortStableFunc(r.Holdings, func(a, b Holding) int { return cmp.Compare(b.Weight, a.Weight) })
	} else {
		w.note(c)
		r.Holdings, w.invested = c.Holdings, true
		r.Trades, r.Turnover, r.Cost = w.own.trade(spread(c.X), w.mandate.TradeCost)
	}
	if n := len(c.eligible); n > 0 {
		w.equal.trade(spread(slices.Repeat([]float64{1 / float64(n)}, n)), w.mandate.TradeCost)
	}
	w.Rebalancings = append(w.Rebalancings, r)
}

// hold lets the weights drift from one time to another, and reports whether
// any wealth is left.
func (w *walk) hold(from, to int) bool {
	returns := make([]float64, len(w.names))
	for t := from; t < to; t++ {
		mat.Row(returns, t, w.history.Returns)
		w.own.grow(returns)
		w.equal.grow(returns)
		if w.own.wealth == 0 {
			w.Warnings = append(w.Warnings, fmt.Sprintf("the portfolio lost all its value in period %d, where the backtest ends", t+1))
			return false
		}
	}
	return true
}

// measure closes the record at the last period that was held.
func (w *walk) measure() {
	first := w.schedule.Window
	now := first + len(w.own.value) - 1
	w.delist(now)
	var index []float64
	if w.history.Index != nil {
		index = w.history.Index[first:now]
		fund := newAccount([]float64{1})
		for t := range index {
			fund.grow(index[t : t+1])
		}
		w.Index = new(w.performance(fund, nil))
		w.Index.Turnover, w.Index.Cost = math.NaN(), math.NaN()
	}
	w.Portfolio, w.EqualWeights = w.performance(w.own, index), w.performance(w.equal, index)
	w.compareRisks()
}
