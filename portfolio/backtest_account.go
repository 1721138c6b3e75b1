package portfolio

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// An account follows wealth through trades and returns.
type account struct {
	weights []float64 // what they leave of 1 is cash
	freed   float64   // the part of that cash that delistings have left since the last trade
	opened  bool      // whether anything has been held yet
	wealth  float64
	value   []float64 // wealth at the start and after each period

	turnover, cost float64 // summed over the trades
}

func newAccount(weights []float64) *account {
	return &account{weights: weights, wealth: 1, value: []float64{1}}
}

func (a *account) inCash() bool { return floats.Norm(a.weights, 1) == 0 && a.freed == 0 }

// trade moves to the target weights and pays rate for each unit bought or sold.
// The payment shrinks all positions alike, so the weights stay on target.
func (a *account) trade(target []float64, rate float64) (trades int, turnover, cost float64) {
	for j, w := range target {
		if w != a.weights[j] {
			trades++
		}
	}
	turnover = floats.Distance(target, a.weights, 1) / 2
	cost = min(2*turnover*rate, 1)
	a.opened = a.opened || !a.inCash()
	if !a.opened { // a first purchase is paid for, but turns nothing over
		turnover, a.opened = 0, trades > 0
	}
	a.turnover += turnover
	a.cost += cost
	a.wealth *= 1 - cost
	a.weights, a.freed = target, 0
	return trades, turnover, cost
}

// grow lets one period pass. A position whose return is NaN keeps its value.
// Wealth that is lost stays lost.
func (a *account) grow(returns []float64) {
	growth := 1.0
	for j, r := range returns {
		if !math.IsNaN(r) {
			growth += a.weights[j] * r
			a.weights[j] *= 1 + r
		}
	}
	a.wealth = max(a.wealth*growth, 0)
	if a.wealth > 0 {
		floats.Scale(1/growth, a.weights)
		a.freed /= growth
	} else {
		clear(a.weights)
	}
	a.value = append(a.value, a.wealth)
}

// cashIn turns position j into cash, at no cost, and returns its weight.
func (a *account) cashIn(j int) float64 {
	w := a.weights[j]
	a.weights[j], a.freed = 0, a.freed+w
	return w
}

// returns are those of each period so far.
func (a *account) returns() []float64 {
	returns := make([]float64, len(a.value)-1)
	for t, v := range a.value[1:] {
		if a.value[t] > 0 {
			returns[t] = v/a.value[t] - 1
		}
	}
	return returns
}

// performance sums up the account. index has a return for each of its periods,
// or is nil.
func (a *account) performance(index []float64, perYear, riskFree float64) Performance {
	nan := math.NaN()
	p := Performance{Value: a.value, Return: nan, Volatility: nan, Sharpe: nan, MaxDrawdown: nan, Turnover: nan, Cost: nan, TrackingError: nan, CVaR: nan}
	returns := a.returns()
	if len(returns) == 0 {
		return p
	}
	peak := 1.0
	p.MaxDrawdown = 0
	for _, v := range a.value[1:] {
		peak = max(peak, v)
		p.MaxDrawdown = max(p.MaxDrawdown, 1-v/peak)
	}
	perYear = cmp.Or(perYear, 1)
	years := float64(len(returns)) / perYear
	p.Return = math.Pow(a.value[len(returns)], 1/years) - 1
	p.Turnover, p.Cost = a.turnover/years, a.cost/years
	if len(returns) > 1 {
		p.Volatility = stat.StdDev(returns, nil) * math.Sqrt(perYear)
	}
	if p.Volatility > 0 {
		p.Sharpe = (stat.Mean(returns, nil)*perYear - riskFree) / p.Volatility
	}
	if index != nil {
		p.TrackingError = floats.Distance(returns, index, 2) / math.Sqrt(years)
	}
	return p
}
