package portfolio

import "github.com/ellzero/ellzero"

// A Result is a solve in an investor's terms. Its X has a weight per asset of
// the market, and then one per current holding that the market lacks, by name.
// Its Conflict names rules by their settings, such as
// "max-assets", "max-turnover" or "group Tech min-weight", and exposures by their own names.
//
// With Mandate.MaxSharpe, Objective is −Sharpe, here and in the Trace. So no
// portfolio has a ratio above −Bound, and Gap is relative to the ratio.
type Result struct {
	ellzero.Result

	// Holdings are the nonzero weights: longs, then shorts, each by falling size.
	Holdings []Holding
	// Variance, Volatility and Return are in the market's units. They are NaN
	// without a portfolio, and so is Return without mean returns. What is
	// estimated from a history is in-sample, and tends to flatter: see [HoldOut].
	Variance, Volatility, Return float64
	// ExcessReturn is Return less the Benchmark's, or else less the index's
	// average. It is NaN without one of those.
	ExcessReturn float64

	// Sharpe is the return over Mandate.RiskFree, less the cost of trading (and,
	// with MaxSharpe, of holding), per unit of volatility. TrackingError is the
	// volatility of the active weights if there is a Benchmark, and else the root
	// mean square of the difference from the index. Each is NaN where it cannot
	// be known.
	Sharpe, TrackingError float64
	// Net is the sum of the weights and Gross that of their sizes. They are NaN
	// without a portfolio, and so is CVaR unless it is minimised or capped.
	Net, Gross, CVaR float64
	// CashRiskShare is the part of the risk that is due to cash, which follows no
	// index or benchmark. It is 0 without one of those.
	CashRiskShare float64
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
	// Before has the figures of Mandate.Current, which need not meet the rules. Of its
	// ellzero.Result only X is set. It is nil without Current, and along a frontier.
	Before *Result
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
	// RiskShare is its part of the variance, or of the squared tracking error or
	// the CVaR when that is the mandate's risk. With Result.CashRiskShare the
	// shares sum to 1, or are all 0 if there is no risk to share.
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
