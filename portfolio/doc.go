// Package portfolio finds portfolios with few holdings.
//
// Describe the assets as a [Market], the rules as a [Mandate], and call
// [Optimize]. It minimises
//
//	RiskAversion·risk − RiskTolerance·return + HoldingCost·holdings + TradeCost·Σ|change|
//
// where risk is half the variance, or a CVaR, of the portfolio or of its
// difference from an index or a benchmark. The weights sum to 1 unless Net says
// otherwise. A mandate can instead maximise the return or the Sharpe ratio. It
// can limit holdings, short positions, groups, exposures, active weights and
// risk, and limit or charge the trades from current weights.
// Every rule works with every other. If the rules cannot hold together, the
// [Result] says which of them clash and what is attainable instead.
//
// [FromHistory], [FromMoments] and [FromFactors] build a market. [TraceFrontier]
// and [Backtest] solve a mandate many times. A setting that makes no sense is
// reported as an [ellzero.SettingError].
//
// # The Sharpe ratio
//
// The ratio is maximised by a sequence of solves that trade variance against
// return. Together their bounds limit the ratio, and the status is Optimal only
// when that limit is within the gap. The status is Unbounded if a portfolio
// without risk earns more than the risk-free rate. If one earns exactly that
// rate, no bound is proved. It is an [ellzero.SettingError] if no portfolio
// earns more.
package portfolio
