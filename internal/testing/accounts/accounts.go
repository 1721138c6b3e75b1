// Package accounts makes problems in whole shares, with fees and tax lots, for tests and benchmarks of the engine.
package accounts

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// An Account is holdings and cash that should track a benchmark, and the rules for trading them.
type Account struct {
	Assets []Asset
	// The squared tracking error of weights w is ‖Σ w·Loadings − Target‖² + Σ Specific·(w − Benchmark)².
	Target []float64
	Rules
}

// Rules are in money, but for MaxCash, which is a part of the account's value. A zero MaxGain or MaxAssets is no rule.
type Rules struct {
	RiskAversion, Cash, Withdraw float64
	Lot, Fee, TradeCost          float64
	MinOrder, MinCash, MaxCash   float64
	MaxGain                      float64
	MaxAssets                    int
}

// An Asset may be held in tax lots, which are listed in the order in which they are sold.
type Asset struct {
	Price, Benchmark, Specific float64
	Loadings                   []float64
	Lots                       []Lot
	NoBuy, NoSell              bool
}

// A Lot is shares, with the gain and the tax on selling each.
type Lot struct{ Shares, Gain, Tax float64 }

func (a *Asset) shares() (sum float64) {
	for _, lot := range a.Lots {
		sum += lot.Shares
	}
	return sum
}

// Value returns what is left to invest after the withdrawal.
func (a *Account) Value() float64 {
	value := a.Cash - a.Withdraw
	for _, asset := range a.Assets {
		value += asset.Price * asset.shares()
	}
	return value
}

// Problem states the account in weights. It minimises half the risk aversion
// times the squared tracking error, plus costs and tax as a part of the value.
func (a *Account) Problem() *model.Problem {
	n, value, root := len(a.Assets), a.Value(), math.Sqrt(a.RiskAversion)
	f := mat.NewDense(len(a.Target), n, nil)
	q := &model.Quadratic{F: f}
	for _, t := range a.Target {
		q.Target = append(q.Target, root*t)
	}
	p := &model.Problem{Dim: n, Objective: q}
	cash := model.Row{Name: "cash", Lo: 1 - a.MaxCash, Hi: 1 - a.MinCash/value}
	gain := model.Row{Name: "gain", Coef: make([]float64, n), Lo: math.Inf(-1), Hi: a.MaxGain / value}
	for j, asset := range a.Assets {
		for i, loading := range asset.Loadings {
			f.Set(i, j, root*loading)
		}
		d := a.RiskAversion * asset.Specific
		q.Diagonal, q.Linear = append(q.Diagonal, d), append(q.Linear, -d*asset.Benchmark)
		q.Constant += d * asset.Benchmark * asset.Benchmark / 2

		step := model.Step{Origin: asset.Price * asset.shares() / value, Size: a.Lot * asset.Price / value}
		p.Steps, p.Domains = append(p.Steps, step), append(p.Domains, a.domain(&asset, step))
		cash.Coef = append(cash.Coef, 1)
		if a.Fee > 0 || a.TradeCost > 0 {
			fee := a.Fee / value
			costs := model.Term{Variable: j, Pieces: []model.Piece{
				{Lo: step.Origin, Hi: step.Origin},
				{Lo: step.Origin, Hi: math.Inf(1), Slope: a.TradeCost, Offset: fee - a.TradeCost*step.Origin},
				{Lo: math.Inf(-1), Hi: step.Origin, Slope: -a.TradeCost, Offset: fee + a.TradeCost*step.Origin},
			}}
			p.Terms, cash.Terms = append(p.Terms, costs), append(cash.Terms, costs)
		}
		if len(asset.Lots) > 0 {
			p.Terms = append(p.Terms, sales(j, &asset, value, func(l Lot) float64 { return l.Tax }))
			gain.Terms = append(gain.Terms, sales(j, &asset, value, func(l Lot) float64 { return l.Gain }))
		}
	}
	p.Rows = []model.Row{cash}
	if a.MaxGain != 0 {
		p.Rows = append(p.Rows, gain)
	}
	if a.MaxAssets != 0 {
		p.Limits = []model.Limit{model.AtMost(a.MaxAssets)}
	}
	return p
}

// domain allows selling out, holding, and orders of at least the minimum.
func (a *Account) domain(asset *Asset, step model.Step) (domain sets.Domain) {
	least := max(1, math.Ceil(a.MinOrder/(a.Lot*asset.Price)))
	after := func(lots float64) float64 { return math.FMA(lots, step.Size, step.Origin) }
	if held := asset.shares(); held > 0 && !asset.NoSell {
		domain = append(domain, sets.Interval{})
		if most := math.Ceil(held/a.Lot) - 1; most >= least {
			domain = append(domain, sets.Interval{Lo: after(-most), Hi: after(-least)})
		}
	}
	domain = append(domain, sets.Interval{Lo: step.Origin, Hi: step.Origin})
	if !asset.NoBuy && after(least) < 1 {
		domain = append(domain, sets.Interval{Lo: after(least), Hi: 1})
	}
	return domain
}

// sales returns the sum of each(lot) over the shares that are sold, as a part of the value.
func sales(j int, asset *Asset, value float64, each func(Lot) float64) model.Term {
	term, left, sum := model.Term{Variable: j}, asset.shares(), 0.0
	for _, lot := range asset.Lots {
		hi, lo, slope := asset.Price*left/value, asset.Price*(left-lot.Shares)/value, -each(lot)/asset.Price
		term.Pieces = append(term.Pieces, model.Piece{Lo: lo, Hi: hi, Slope: slope, Offset: sum - slope*hi})
		left, sum = left-lot.Shares, sum+lot.Shares*each(lot)/value
	}
	return term
}
