package portfolio

import (
	"maps"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/extension"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/model"
)

// A Mandate is what a portfolio must meet and what it should aim for. The zero
// value asks for the long-only portfolio of least variance. Weights and
// returns are fractions: 0.02 is 2%.
type Mandate struct {
	// MaxAssets is the most holdings allowed. Zero means any number.
	MaxAssets int
	// MinAssets is the fewest holdings allowed. It needs a positive MinWeight.
	MinAssets int
	// MinWeight and MaxWeight bound the size of a position if it is held. A
	// zero MaxWeight means 1.
	MinWeight, MaxWeight float64
	// Assets overrides the sizes for single assets, by name.
	Assets map[string]Asset
	// AllowShort allows negative positions of the same sizes, in each asset without a Side.
	AllowShort bool
	// MaxShort caps the total size of the short positions, which must be allowed.
	// Nil means no cap.
	MaxShort *float64
	// Net bounds the sum of the weights, and its zero value means exactly 1. What
	// is left of 1 is cash, with no risk and no return. Gross bounds the sum of
	// their sizes. Neither allows short positions.
	Net, Gross Range
	// Concentration caps the total size of the large positions. Nil means no cap.
	Concentration *Concentration
	// Exposures holds the limits on weighted sums, by name.
	Exposures map[string]Exposure
	// Groups holds the rules of the groups that Assets name. Each needs a member.
	Groups map[string]Group
	// MinReturn is the least mean return. Nil means any.
	MinReturn *float64
	// RiskTolerance is the reward for each unit of mean return.
	RiskTolerance float64
	// HoldingCost is the charge for each holding.
	HoldingCost float64

	// Track minimises half the mean squared difference from the market's index
	// instead of half the variance.
	Track bool
	// Benchmark holds weights by name, which sum to 1 within 0.01; an asset that it
	// leaves out has none. Risk is then that of the active weights, the
	// differences from these. It excludes Track.
	Benchmark map[string]float64
	// MaxActive caps the size of each active weight, held or not. Nil means no cap.
	MaxActive *float64
	// MinExcessReturn is the least mean return over that of the Benchmark,
	// or else of the index. Nil means any.
	MinExcessReturn *float64
	// MaxSharpe maximises the Sharpe ratio over RiskFree instead, with TradeCost
	// and HoldingCost taken from the return. The ratio is the portfolio's own,
	// so Track or a Benchmark serves only for limits. It excludes RiskTolerance,
	// RiskAversion and [RiskCVaR].
	MaxSharpe bool
	RiskFree  float64
	// MaxReturn maximises the mean return less costs instead. It excludes
	// MaxSharpe, RiskTolerance and RiskAversion.
	MaxReturn bool

	// Risk is the measure that is minimised. Empty means [RiskVariance].
	Risk Risk
	// RiskAversion multiplies the risk in the objective. Zero means 1.
	RiskAversion float64
	// Confidence is the share of periods that a CVaR leaves out. Zero means 0.95.
	Confidence float64
	// MaxVolatility, MaxTrackingError and MaxCVaR cap those figures of a [Result],
	// under any objective. Nil means no cap. The second needs Track or Benchmark.
	MaxVolatility, MaxTrackingError, MaxCVaR *float64

	// Current holds the weights before trading, by name; an asset that it leaves
	// out has none, and what they lack of 1 is cash to invest. A weight that
	// breaks the rules on sizes must be traded. The rules below need Current;
	// for a first purchase give an empty map.
	//
	// A holding that the market lacks must be sold, by a MaxWeight of zero in
	// Assets, or kept, by [TradeNone]. The figures then count it as cash, and a warning says so.
	Current map[string]float64
	// MaxTrades is the most weights that may change. Nil means any number.
	MaxTrades *int
	// MinTrade is the least size of a change, if one is made, even to sell out.
	MinTrade float64
	// MaxTurnover caps half the sum of the sizes of the changes. Nil means no cap.
	MaxTurnover *float64
	// TradeCost is the charge for each unit bought or sold.
	TradeCost float64
	// BuyOnly is [TradeBuy] for every asset, beside its own Trade.
	BuyOnly bool
	// SellOnly is [TradeSell] for every asset, beside its own Trade.
	SellOnly bool
}

// A Risk is a measure of risk.
type Risk string

// The measures of risk. With Track or a Benchmark, each is of the difference from that.
const (
	// RiskVariance is half the variance.
	RiskVariance Risk = "variance"
	// RiskCVaR is the conditional value at risk: the mean loss in the worst
	// 1 − Confidence of the periods of a history. It is per period, never yearly.
	RiskCVaR Risk = "cvar"
)

// A Concentration requires that the positions larger than Above total at most
// Total, by size. With a MaxWeight of 0.1, {0.05, 0.4} is the 5/10/40 rule.
type Concentration struct{ Above, Total float64 }

// An Exposure holds the limits on Σ value·weight, such as a beta, a duration or a score.
type Exposure struct {
	// Values has a value for every asset, by name. Nil means the loadings on the
	// factor that has the exposure's name.
	Values map[string]float64
	// Total bounds the portfolio's exposure, and Active that less the Benchmark's.
	Total, Active Range
}

// A Group holds the rules on a set of assets. A nil field is no rule.
type Group struct {
	// MinWeight and MaxWeight bound the group's total, whether or not any of it is held.
	MinWeight, MaxWeight *float64
	MaxAssets            *int
	// Active bounds the group's total less the Benchmark's.
	Active Range
}

// An Asset holds the rules of one asset. A nil field keeps the mandate's
// value, and a MaxWeight of zero forbids the asset.
type Asset struct {
	MinWeight, MaxWeight *float64
	Groups               []string // those it belongs to
	// Side is empty to follow Mandate.AllowShort, and Trade to allow any trade.
	Side  Side
	Trade Direction
}

// A Side is the signs open to a weight. Zero is always open.
type Side string

// The sides of an [Asset].
const (
	SideLong  Side = "long"
	SideShort Side = "short"
	SideBoth  Side = "both"
)

// A Direction is the only way in which a weight may move from Mandate.Current.
// The other rules still bind it.
type Direction string

// The directions of an [Asset].
const (
	TradeBuy  Direction = "buy"
	TradeSell Direction = "sell"
	TradeNone Direction = "none"
)

// terms are a mandate applied to a market.
type terms struct {
	Mandate
	*Market
	extension *extension.Extension // nil unless the mandate is for an account
	// The caches of currentWeights, benchmarkWeights and trackingRisk.
	current, benchmark []float64
	miss               *model.Quadratic
}

// checkByName refuses values for assets that the market lacks, with the cure,
// and values that are not finite.
func (m *Market) checkByName(setting string, values map[string]float64, noun, cure string) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if _, known := m.position[name]; !known {
			return refuse.Setting(setting, "names %q, which is not in the data: %s", name, cure)
		}
		if v := values[name]; !check.IsFinite(v) {
			return refuse.Setting(setting, "gives %q a %s of %v: give a finite number", name, noun, v)
		}
	}
	return nil
}

func valueOr[T any](v *T, absent T) T {
	if v == nil {
		return absent
	}
	return *v
}

func needsMeans(setting string) error {
	return refuse.Setting(setting, "needs expected returns: give means beside the covariance, or a history")
}

func needsIndex(setting string) error {
	return refuse.Setting(setting, "needs an index: give its returns beside those of the assets")
}
