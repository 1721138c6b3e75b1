package portfolio

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
)

// result reads a solve back. Every figure follows from the weights alone.
func (t *terms) result(solved *ellzero.Result) *Result {
	nan := math.NaN()
	r := &Result{
		Result: *solved, Variance: nan, Volatility: nan, Return: nan, Sharpe: nan, TrackingError: nan,
		ExcessReturn: nan, Net: nan, Gross: nan, CVaR: nan, FactorShare: nan, SpecificShare: nan,
	}
	r.Warnings = slices.Concat(t.warnings, t.cashWarning(), r.Warnings)
	x := r.X
	if x == nil {
		return r
	}
	r.Net, r.Gross = floats.SumCompensated(x), floats.Norm(x, 1)
	r.Variance = meanSquare(&t.risk, x, nil)
	r.Volatility = math.Sqrt(r.Variance)
	if t.mean != nil {
		r.Return = floats.Dot(t.mean, x)
		if t.Benchmark != nil || t.tracking != nil {
			r.ExcessReturn = r.Return - t.followedMean()
		}
		if r.Volatility > 0 {
			r.Sharpe = t.excess(x) / r.Volatility
		}
	}
	if t.Benchmark != nil || t.tracking != nil {
		r.TrackingError = math.Sqrt(t.squaredTracking(x, nil))
	}
	if t.usesCVaR() {
		r.CVaR, _ = t.tail(1).Eval(x, nil) // a CVaR cannot fail
	}
	if t.factors != nil {
		r.Factors, r.FactorShare, r.SpecificShare = t.factorRisks(t.activeWeights(x))
	}
	r.Holdings, r.CashRiskShare = t.holdings(x)
	r.Trades, r.Turnover, r.Groups = t.trades(x), t.turnover(x), t.groupTotals(x)
	r.Active, r.Exposures, r.Binding = t.active(x), t.exposureTotals(x), t.binding(x)
	return r
}

// before returns the figures of the current weights, or nil if they are not given.
func (t *terms) before() *Result {
	if t.Current == nil {
		return nil
	}
	held := *t
	if t.fullyInvested() { // they may leave cash, which follows no index
		held.Net, held.miss = Range{new(0.0), new(1.0)}, nil
	}
	r := held.result(&ellzero.Result{X: slices.Clone(t.currentWeights())})
	r.Warnings, r.Binding = nil, nil
	return r
}

// squaredTracking is meanSquare of trackingRisk, but takes off a benchmark
// first, so that nothing cancels.
func (t *terms) squaredTracking(x, grad []float64) float64 {
	if t.Benchmark != nil {
		return meanSquare(&t.risk, t.activeWeights(x), grad)
	}
	return meanSquare(t.trackingRisk(), x, grad)
}

// holdings also returns the share of risk that is due to cash. The difference
// from an index is Σ x[j]·(asset j − index) + cash·(0 − index), so each unit of
// wealth bears a like part of the short position in it.
func (t *terms) holdings(x []float64) (held []Holding, cashShare float64) {
	total, marginal := t.marginalRisks(x, t.minimisesTracking())
	if t.minimisesTracking() {
		followed := total - floats.Dot(marginal, x)
		floats.AddConst(followed, marginal)
		if !t.fullyInvested() {
			cashShare = shareOf((1-floats.SumCompensated(x))*followed, total)
		}
	}
	for j, w := range x {
		if w != 0 {
			held = append(held, Holding{Name: t.names[j], Weight: w, RiskShare: shareOf(w*marginal[j], total)})
		}
	}
	slices.SortStableFunc(held, func(a, b Holding) int {
		if a.Weight < 0 && b.Weight < 0 {
			return cmp.Compare(a.Weight, b.Weight)
		}
		return cmp.Compare(b.Weight, a.Weight)
	})
	return held, cashShare
}

func (t *terms) active(x []float64) (active []ActiveWeight) {
	if t.Benchmark == nil {
		return nil
	}
	total, marginal := t.marginalRisks(x, true)
	for j, b := range t.benchmarkWeights() {
		if w := x[j]; w != 0 || b != 0 {
			active = append(active, ActiveWeight{Name: t.names[j], Weight: w, Benchmark: b, Active: w - b, RiskShare: shareOf((w-b)*marginal[j], total)})
		}
	}
	slices.SortStableFunc(active, func(a, b ActiveWeight) int { return cmp.Compare(math.Abs(b.Active), math.Abs(a.Active)) })
	return active
}

func (t *terms) trades(x []float64) []Trade {
	var trades []Trade
	for j, from := range t.currentWeights() {
		if x[j] != from {
			trades = append(trades, Trade{t.names[j], from, x[j]})
		}
	}
	slices.SortStableFunc(trades, func(a, b Trade) int { return cmp.Compare(math.Abs(b.To-b.From), math.Abs(a.To-a.From)) })
	return trades
}

func (t *terms) groupTotals(x []float64) (totals []GroupTotal) {
	byGroup := t.members()
	for _, name := range slices.Sorted(maps.Keys(byGroup)) {
		members := byGroup[name]
		total := GroupTotal{Name: name, Weight: sumOver(members, x), Assets: heldAmong(members, x)}
		if t.Benchmark != nil {
			total.Active = total.Weight - sumOver(members, t.benchmarkWeights())
		}
		totals = append(totals, total)
	}
	return totals
}

func (t *terms) exposureTotals(x []float64) (totals []ExposureTotal) {
	active := t.activeWeights(x)
	for _, name := range slices.Sorted(maps.Keys(t.Exposures)) {
		e, values := t.Exposures[name], t.exposureValues(name)
		total := ExposureTotal{Name: name, Total: floats.Dot(values, x), Active: math.NaN(), TotalLimit: e.Total, ActiveLimit: e.Active}
		if t.Benchmark != nil {
			total.Active = floats.Dot(values, active)
		}
		totals = append(totals, total)
	}
	return totals
}

func (t *terms) binding(x []float64) []BindingRule {
	return named(slices.DeleteFunc(t.constraints(), func(c *constraint) bool { return c.binds == nil || !c.binds(x) }))
}
