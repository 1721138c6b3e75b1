package report

import (
	"maps"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// Rebalance is the report of the orders for one account.
type Rebalance struct {
	*account.Result
	Account account.Account
	Rules   account.Rules
	Data    Data
	Holdout *Holdout // nil if none ran
	// Statement says how the holdings were read. It is zero for an account of cash alone.
	Statement Statement
	// PricesFrom completes "Prices are from …", as in "the close of 2024-12-31".
	PricesFrom string
}

// A Statement says how a file of holdings was read.
type Statement struct {
	Source  string    `json:"source"`
	Columns []Reading `json:"columns"`
	// Notes say what else was done, such as "line 9 read as 1200.50 in cash".
	Notes []string `json:"notes,omitempty"`
}

// A Reading is one column, by its heading in the file, and what it was taken for.
type Reading struct {
	Heading string `json:"heading"`
	As      string `json:"as"` // such as "shares" or "the total cost of the lot"
}

// portfolio returns the report of the holdings after the orders.
func (r Rebalance) portfolio() Portfolio {
	return Portfolio{Result: new(r.Result.Result), Mandate: r.Mandate, Data: r.Data, Holdout: r.Holdout}
}

// taxed reports whether gains and tax were worked out.
func (r Rebalance) taxed() bool { return r.Rules.Tax != nil }

// checksWashSales reports whether the rules on wash sales were in force.
func (r Rebalance) checksWashSales() bool { return r.taxed() && !r.Rules.AllowWashSales }

// taxNotice says how far the figures on tax can be trusted, or is "" without any.
func (r Rebalance) taxNotice() string {
	switch {
	case r.checksWashSales():
		return "The check for wash sales sees this one account only. The tax is an estimate at flat rates, and this is no tax advice."
	case r.taxed():
		return "Wash sales were not checked, and the tax counts every loss as allowed. It is an estimate at flat rates for this one account, and this is no tax advice."
	}
	return ""
}

type orderObject struct {
	Asset  string      `json:"asset"`
	Shares float64     `json:"shares"`
	Price  float64     `json:"price"`
	Cost   float64     `json:"cost"`
	Gain   *float64    `json:"gain,omitempty"`
	Tax    *float64    `json:"tax,omitempty"`
	Lots   []lotObject `json:"lots,omitempty"`
}

type lotObject struct {
	Acquired string  `json:"acquired"`
	Basis    float64 `json:"basis"`
	Shares   float64 `json:"shares"`
	LongTerm bool    `json:"long_term"`
	Gain     float64 `json:"gain"`
}

func newOrderObject(o account.Order) orderObject {
	object := orderObject{Asset: o.Asset, Shares: o.Shares, Price: o.Price, Cost: o.Cost}
	if len(o.Lots) > 0 {
		object.Gain, object.Tax = &o.Gain, &o.Tax
	}
	for _, lot := range o.Lots {
		object.Lots = append(object.Lots, lotObject{day(lot.Acquired), lot.Basis, lot.Shares, lot.LongTerm, lot.Gain})
	}
	return object
}

// accountBeforeObject holds the figures of the account as it was.
type accountBeforeObject struct {
	beforeObject
	Objective *float64 `json:"objective"`
	Cash      float64  `json:"cash"`
}

type rebalanceObject struct {
	portfolioObject
	Value        *float64             `json:"value"`
	Date         string               `json:"date,omitempty"`
	RiskAversion float64              `json:"risk_aversion"`
	Shares       map[string]float64   `json:"shares"`
	Cash         *float64             `json:"cash"`
	Withdrawal   float64              `json:"withdrawal"`
	Costs        *float64             `json:"costs"`
	Fees         *float64             `json:"fees"`
	Tax          *float64             `json:"tax"`
	Gain         *float64             `json:"gain"` // null without tax rates, as no lots are chosen
	Before       *accountBeforeObject `json:"before"`
	Orders       []orderObject        `json:"orders"`
	TaxNotice    string               `json:"tax_notice,omitempty"`
	Statement    Statement            `json:"holdings_file,omitzero"`
}

func (r Rebalance) object(spell setting.Spelling) any {
	o := rebalanceObject{
		portfolioObject: r.portfolio().portfolioObject(spell),
		Value:           finite(r.Value), Date: day(r.Account.Date), RiskAversion: r.Mandate.RiskAversion, Withdrawal: r.Account.Withdraw,
		Shares: map[string]float64{}, Orders: make([]orderObject, len(r.Orders)), TaxNotice: r.taxNotice(), Statement: r.Statement,
	}
	o.Statement.Notes = spell.All(r.Statement.Notes)
	if r.X != nil {
		o.Cash, o.Costs, o.Fees, o.Tax, o.Turnover = &r.Cash, &r.Costs, &r.Fees, &r.Tax, finite(r.Turnover)
		if r.taxed() {
			o.Gain = &r.Gain
		}
	}
	maps.Copy(o.Shares, r.Shares)
	for i, order := range r.Orders {
		o.Orders[i] = newOrderObject(order)
	}
	if b := r.Before; b != nil {
		o.Before = &accountBeforeObject{*r.portfolio().beforeObject(), finite(b.Objective), r.Account.Cash}
	}
	return o
}

// rows has a row per order. Brokers' forms take either a signed number of shares
// or a side and a quantity, so it has both, and no number has an exponent.
func (r Rebalance) rows() [][]string {
	if r.X == nil {
		return nil
	}
	rows := [][]string{{"asset", "shares", "price", "side", "quantity", "value", "cost"}}
	if r.taxed() {
		rows[0] = append(rows[0], "gain", "tax", "lots")
	}
	for _, o := range r.books().orders {
		row := []string{
			textCell(o.Asset), plain(o.Shares), plain(o.Price), strings.ToUpper(o.side()), plain(math.Abs(o.Shares)), o.value.plain(), o.cost.plain(),
		}
		if r.taxed() {
			lots := make([]string, len(o.Lots))
			for i, lot := range o.Lots {
				lots[i] = plain(lot.Shares) + " acquired " + day(lot.Acquired) + " at " + plain(scalar.RoundEven(lot.Basis, basisDecimals))
			}
			row = append(row, o.gain.plain(), o.tax.plain(), strings.Join(lots, "; "))
		}
		rows = append(rows, row)
	}
	return rows
}

// day writes a date, or "" for one that is unknown.
func day(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.DateOnly)
}
