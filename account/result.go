package account

import (
	"time"

	"github.com/ellzero/ellzero/portfolio"
)

// A Result is a solve in money and shares. Each weight is price·shares/Value.
// Its Conflict may also name "min-cash", "max-cash", "lot", "min-order",
// "max-gain" and "wash-sales".
//
// Before is always set, over the same Value, and has an Objective as well.
// Without a solution there are no Orders or Shares, and the sums of money other than Value are 0.
type Result struct {
	portfolio.Result

	// Mandate is the one that was solved, with its Current and RiskAversion.
	Mandate portfolio.Mandate
	// Value is that of the holdings and the cash, less the withdrawal, before any cost.
	Value float64
	// Cash is what is left after the withdrawal, the orders and their Costs.
	Cash float64
	// Costs are the Fees and the trade costs together.
	Costs, Fees float64
	// Gain is the net gain realised, and Tax what is owed on it, which is not paid
	// from the account. Both are 0 without Rules.Tax.
	Tax, Gain float64
	// Shares has the holdings after the orders, by name.
	Shares map[string]float64
	// Orders has the sales and then the purchases, each by falling value.
	Orders []Order
	// Parts and PartsBefore divide Objective and Before.Objective. The difference
	// is what the costs and the tax bought.
	Parts, PartsBefore Parts
}

// Parts are the terms of the objective, which is their sum. Times Result.Value they are money.
type Parts struct {
	// Risk is the risk times the aversion to it, and Return is minus the reward for return.
	Risk, Return float64
	// Holding is the charge for the holdings.
	Holding               float64
	Fees, TradeCosts, Tax float64
}

// An Order buys or sells one asset.
type Order struct {
	Asset string
	// Shares is negative to sell.
	Shares, Price float64
	// Cost is the order's fee and trade cost.
	Cost float64
	// Gain, Tax and Lots are those of a sale under Rules.Tax. Lots are in the order
	// of sale: least tax per share first, and the oldest among equals.
	Gain, Tax float64
	Lots      []LotSale
}

// A LotSale is the part of a sale that comes from one tax lot.
type LotSale struct {
	Acquired time.Time
	// Shares is positive.
	Basis, Shares float64
	LongTerm      bool
	Gain          float64
}
