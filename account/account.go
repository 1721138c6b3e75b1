package account

import "time"

// An Account is what an investor has on the day of trading. All money is in one currency.
type Account struct {
	// Lots are the holdings. Several of one asset are its tax lots.
	Lots []Lot
	// Cash is on hand, deposits included, and Withdraw is to be taken out.
	Cash, Withdraw float64
	// Prices has the price of a share of each asset of the market and of each holding, by name.
	Prices map[string]float64
	// Date is the day of trading, which taxes need. Of every time here only the
	// day counts, in the time's own location.
	Date time.Time
	// LossSold has the day on which an asset was last sold at a loss, by name.
	LossSold map[string]time.Time
}

// A Lot is some shares of one asset that were bought together.
type Lot struct {
	Asset  string
	Shares float64
	// Basis is the cost of one share, and Acquired the day of purchase. Nil and
	// the zero time are unknown. Rules.Tax needs both.
	Basis    *float64
	Acquired time.Time
}

// Rules say how an account may trade. The zero value allows whole shares, at
// no cost, and leaves up to 2% in cash.
type Rules struct {
	// Lot is the number of shares of which an order is a multiple, unless it sells
	// a whole position. Zero means 1. Lots overrides it for single assets, by name.
	Lot  float64
	Lots map[string]float64
	// Fractional allows orders of any size, whatever Lot and Lots say.
	Fractional bool
	// Fee is the money charged for each order. It is paid from cash.
	Fee float64
	// MinOrder is the least value of an order, in money, unless it sells a whole position.
	MinOrder float64
	// MinCash and MaxCash bound the cash left after costs, as a share of
	// Result.Value. A nil MaxCash means 0.02 above MinCash.
	MinCash float64
	MaxCash *float64
	// Tax has the rates on gains. Nil leaves taxes and wash sales out.
	Tax *TaxRates
	// MaxGain caps the net gain realised, in money and before costs. It needs Tax. Nil means no cap.
	MaxGain *float64
	// AllowWashSales lifts two rules that come with Tax: an asset is not bought
	// within 30 days of Account.LossSold, and is not sold if it has both a lot
	// acquired within 30 days and a lot at a loss.
	AllowWashSales bool
}

// TaxRates are the fractions of a gain that are owed, and of a loss that are
// saved. A lot is long-term after the anniversary of its purchase; that of 29
// February is the 28th.
type TaxRates struct{ Short, Long float64 }
