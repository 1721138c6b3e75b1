package portfolio

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
)

// A Result is a solve in an investor's terms. Its X has a weight per asset of
// the market, and its Conflict names rules by their settings, such as
// "max-assets", "max-turnover" or "group Tech min-weight".
//
// With Mandate.MaxSharpe, Objective is −Sharpe, here and in the Trace. So no
// portfolio has a ratio above −Bound, and Gap is relative to the ratio.
type Result struct {
	ellzero.Result

	// Holdings are the nonzero weights: longs, then shorts, each by falling size.
	Holdings []Holding
	// Variance, Volatility and Return are in the market's units. They are NaN
	// without a portfolio, and so is Return without expected returns.
	Variance, Volatility, Return float64

	// Sharpe is the return over Mandate.RiskFree, less the cost of trading (and,
	// with MaxSharpe, of holding), per unit of volatility. TrackingError is the
	// volatility of the active weights if there is a Benchmark, and else the root
	// mean square of the difference from the index. Each is NaN where it cannot
	// be known.
	Sharpe, TrackingError float64
	// Net is the sum of the weights and Gross that of their sizes. They are NaN
	// without a portfolio, and so is CVaR unless it is minimised or capped.
	Net, Gross, CVaR float64
	// Active has each asset that is held or in the Benchmark, by the falling size
	// of its active weight. It is nil without a Benchmark.
	Active []ActiveWeight
	// Exposures has each of Mandate.Exposures, by name.
	Exposures []ExposureTotal
	// FactorShare and SpecificShare divide the variance, of the active weights if
	// there is a Benchmark, and Factors divides FactorShare, in the model's order.
	// They are NaN and nil unless the market is [FromFactors].
	FactorShare, SpecificShare float64
	Factors                    []FactorRisk
	// Binding lists the limits that the portfolio has reached.
	Binding []BindingRule
	// Trades lead from Mandate.Current to the holdings, by falling size, and
	// Turnover is half the sum of their sizes.
	Trades   []Trade
	Turnover float64
	// Groups has the totals of each group, by name.
	Groups []GroupTotal
	// Demands puts each rule of Conflict in words, such as "hold at most 3 assets".
	Demands []string
	// Advice says, in sentences, what an infeasible mandate could ask for instead.
	Advice []string
}

// A Holding is one position; a short one has a negative weight.
type Holding struct {
	Name   string
	Weight float64
	// RiskShare is its part of the variance, or of the squared tracking error
	// when that is what is minimised. The shares sum to 1, or are all 0 if
	// there is no risk to share.
	RiskShare float64
}

// A Trade is a change in one weight.
type Trade struct {
	Name     string
	From, To float64
}

// A GroupTotal is what a portfolio holds of one group.
type GroupTotal struct {
	Name   string
	Weight float64
	Assets int
	// Active is Weight less the Benchmark's, or 0 without one.
	Active float64
}

// An ActiveWeight compares a weight with the Benchmark's.
type ActiveWeight struct {
	Name string
	// Active is Weight − Benchmark.
	Weight, Benchmark, Active float64
	// RiskShare is the active weight's part of the risk. The shares sum to 1, or
	// are all 0 if there is no risk to share.
	RiskShare float64
}

// An ExposureTotal is a portfolio's exposure, beside the limits on it.
type ExposureTotal struct {
	Name string
	// Active is Total less the Benchmark's, or NaN without one.
	Total, Active           float64
	TotalLimit, ActiveLimit Range
}

// A FactorRisk is one factor's part in a portfolio.
type FactorRisk struct {
	Name string
	// Exposure is Σ loading·weight, of the active weights if there is a Benchmark.
	Exposure float64
	// RiskShare is its part of the variance, which is negative if it hedges the others.
	RiskShare float64
}

// A BindingRule is a limit that a portfolio has reached. Name and Demand are as
// in Result.Conflict and Result.Demands.
type BindingRule struct{ Name, Demand string }

func (t *terms) result(solved *ellzero.Result) *Result {
	nan := math.NaN()
	r := &Result{Result: *solved, Variance: nan, Volatility: nan, Return: nan, Sharpe: nan, TrackingError: nan}
	r.Warnings = slices.Concat(t.warnings, t.cashWarning(), r.Warnings)
	x := r.X
	if x == nil {
		return r
	}
	r.Variance = meanSquare(&t.risk, x, nil)
	r.Volatility = math.Sqrt(r.Variance)
	if t.mean != nil {
		r.Return = floats.Dot(t.mean, x)
		if r.Volatility > 0 {
			r.Sharpe = t.excess(x) / r.Volatility
		}
	}
	if t.tracking != nil {
		r.TrackingError = math.Sqrt(meanSquare(t.tracking, x, nil))
	}
	r.Holdings, r.Trades, r.Turnover, r.Groups = t.holdings(x), t.trades(x), t.turnover(x), t.groupTotals(x)
	return r
}

// meanSquare returns twice the risk q at x: a variance or a squared tracking
// error. Unless grad is nil, it stores the gradient of q there.
func meanSquare(q *model.Quadratic, x, grad []float64) float64 {
	half, _ := q.Eval(x, grad) // a Quadratic cannot fail
	return max(2*half, 0)      // a singular covariance can give −1e-20
}

// holdings shares out the risk by Euler's rule. As the weights sum to 1, the
// difference from an index is Σ x[j]·(asset j − index), which moves every
// marginal risk by the same amount.
func (t *terms) holdings(x []float64) []Holding {
	marginal := make([]float64, len(x))
	total := meanSquare(t.minimised(), x, marginal)
	floats.AddConst(total-floats.Dot(marginal, x), marginal)
	var held []Holding
	for j, w := range x {
		if w == 0 {
			continue
		}
		h := Holding{Name: t.names[j], Weight: w}
		if total > 0 {
			h.RiskShare = w * marginal[j] / total
		}
		held = append(held, h)
	}
	slices.SortStableFunc(held, func(a, b Holding) int {
		if a.Weight < 0 && b.Weight < 0 {
			return cmp.Compare(a.Weight, b.Weight)
		}
		return cmp.Compare(b.Weight, a.Weight)
	})
	return held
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

func (t *terms) groupTotals(x []float64) []GroupTotal {
	var totals []GroupTotal
	members := t.members()
	for _, name := range slices.Sorted(maps.Keys(members)) {
		total := GroupTotal{Name: name}
		for _, j := range members[name] {
			if x[j] != 0 {
				total.Weight += x[j]
				total.Assets++
			}
		}
		totals = append(totals, total)
	}
	return totals
}
