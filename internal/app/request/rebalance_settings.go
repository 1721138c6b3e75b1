package request

import (
	"errors"
	"strings"

	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/internal/numeric/check"
)

// accountSettings state an account and the rules on its orders.
type accountSettings struct {
	rules                     account.Rules
	holdingsFile, accountName string
	cash                      *float64
	withdraw                  float64
	date                      string
	trustPrices               bool
}

func (a *accountSettings) holdingSettings() []Setting {
	return []Setting{
		{Name: "holdings", Value: verbatim(&a.holdingsFile), File: RuleFile,
			Help: "read a broker's export, or a `FILE` with the columns asset and shares, and for taxes basis and acquired"},
		{Name: "account", Value: verbatim(&a.accountName),
			Help: "`NAME` or number of the account, if that file has several; all takes them as one"},
		{Name: "cash", Value: optional(&a.cash, signedMoney), Default: "the file's cash rows, or 0",
			Help: "all the `MONEY` on hand, deposits included"},
		{Name: "withdraw", Value: money(&a.withdraw), Default: "0",
			Help: "`MONEY` to take out"},
	}
}

func (a *accountSettings) orderSettings() []Setting {
	r := &a.rules
	share := func(dst *float64) Value {
		return number(dst, func(v float64) bool { return v >= 0 && v <= 1 }, "a share of the account's value from 0 to 1, such as 0.02 or 2%, not an amount of money")
	}
	return []Setting{
		{Name: "fee", Value: money(&r.Fee), Default: "0",
			Help: "`MONEY` charged for each order; paid from cash"},
		{Name: "min-order", Value: money(&r.MinOrder), Default: "0",
			Help: "least value of an order in `MONEY`, unless it sells a whole position"},
		{Name: "lot", Value: amount(&r.Lot, positive, "a positive number of shares, such as 100"), Default: "1",
			Help: "trade in multiples of `N` shares, or sell a whole position"},
		{Name: "fractional", Value: onOff(&r.Fractional),
			Help: "allow fractions of a share"},
		{Name: "min-cash", Value: share(&r.MinCash), Default: "0",
			Help: "least cash to leave, as a `SHARE` of the account's value"},
		{Name: "max-cash", Value: optional(&r.MaxCash, share), Default: "2% above the least",
			Help: "most cash to leave, as a `SHARE` of the account's value"},
		{Name: "trust-prices", Value: onOff(&a.trustPrices),
			Help: "go on although the files' prices differ wildly or mix currencies"},
	}
}

func (a *accountSettings) taxSettings() []Setting {
	return []Setting{
		{Name: "tax-rates", Value: Value{Kind: Phrase, Separator: ",", set: a.setTaxRates},
			Help: "weigh the tax on gains at the rates `SHORT,LONG`, such as 37%,20%"},
		{Name: "date", Value: Value{Kind: Phrase, set: verbatim(&a.date).set}, Default: "the last of the data",
			Help: "`DAY` of trading"},
		{Name: "max-gain", Value: optional(&a.rules.MaxGain, signedMoney),
			Help: "most net gain to realise, in `MONEY`"},
		{Name: "allow-wash-sales", Value: onOff(&a.rules.AllowWashSales),
			Help: "allow a purchase and a sale at a loss within 30 days of each other"},
	}
}

func (a *accountSettings) setTaxRates(text string) error {
	first, second, _ := strings.Cut(text, ",")
	short, okShort := parseNumber(first)
	long, okLong := parseNumber(second)
	if !okShort || !okLong || min(short, long) < 0 || max(short, long) >= 1 {
		return errors.New("give the rates on short-term and on long-term gains, each below 100%, such as 37%,20% or 0.25,0.25")
	}
	a.rules.Tax = &account.TaxRates{Short: short, Long: long}
	return nil
}

// amount is a number that cannot be a percentage.
func amount(dst *float64, valid func(float64) bool, want string) Value {
	v := number(dst, valid, want)
	return Value{Kind: Number, set: func(text string) error {
		if strings.Contains(text, "%") {
			return errors.New("give " + want + ", not a percentage")
		}
		return v.set(text)
	}}
}

func money(dst *float64) Value {
	return amount(dst, nonNegative, "an amount of money, 0 or more, in plain digits such as 2500 or 4.95")
}

func signedMoney(dst *float64) Value {
	return amount(dst, check.IsFinite, "an amount of money in plain digits, such as 2500 or 1234.56")
}

func (a *accountSettings) check() error {
	switch r := a.rules; {
	case a.holdingsFile == "" && a.cash == nil:
		return errorf("the account is empty: give what it holds with {holdings}, or the money to invest with {cash}")
	case a.holdingsFile == "" && a.accountName != "":
		return errorf("{account} chooses among the accounts of a file: add {holdings}")
	case r.MaxGain != nil && r.Tax == nil:
		return errorf("{max-gain} needs to know the order in which lots are sold: add {tax-rates}")
	case r.MaxCash != nil && *r.MaxCash < r.MinCash:
		return errorf("{max-cash} is below {min-cash}: raise the one or lower the other")
	}
	return nil
}
