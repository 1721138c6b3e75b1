package account

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/defaults"
	"github.com/ellzero/ellzero/internal/solve/extension"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/portfolio"
)

func (r *Rules) maxCash() float64 {
	switch {
	case r.MaxCash != nil:
		return *r.MaxCash
	case !check.IsFinite(r.MinCash):
		return r.MinCash
	}
	return written(r.MinCash).plus(written(defaults.CashRange)).float()
}

// A book is a valid account under its rules and its mandate.
type book struct {
	Rules
	mandate   portfolio.Mandate // with Current and RiskAversion
	terms     extension.Terms[portfolio.Result]
	positions []position // one per variable

	fee, rate   exact   // for each order, and for each unit of money traded
	cash, value exact   // after the withdrawal
	worth       float64 // the value, rounded
	roundOff    float64 // of a sum over the weights before and after

	// As parts of the value: the fees, the fees and trade costs, the tax and the gain.
	fees, costs, taxes, gains []model.Term
}

// A position is an asset, held or not.
type position struct {
	name             string
	price, held, lot exact
	lots             []taxLot // nil without tax rates
	noBuy, noSell    bool     // for fear of a wash sale

	// step has the current weight and that of a lot, and perShare is that of a share.
	step     model.Step
	perShare float64
}

func newBook(market *portfolio.Market, mandate portfolio.Mandate, a Account, rules Rules) (*book, error) {
	if market == nil || market.Names() == nil {
		return nil, errNoMarket
	}
	if err := check.First(checkMandate(&mandate), rules.check(), a.check(market.Names(), &mandate, &rules)); err != nil {
		return nil, err
	}
	b := &book{Rules: rules, mandate: mandate, fee: written(rules.Fee), rate: written(mandate.TradeCost)}
	lots, held := map[string][]Lot{}, map[string]exact{}
	for _, lot := range a.Lots {
		if lot.Shares > 0 {
			lots[lot.Asset], held[lot.Asset] = append(lots[lot.Asset], lot), held[lot.Asset].plus(written(lot.Shares))
		}
	}
	if err := b.weigh(&a, held); err != nil {
		return nil, err
	}
	if err := b.openMandate(market); err != nil {
		return nil, err
	}
	for _, name := range b.terms.Assets() {
		p := b.newPosition(&a, name, held[name], lots[name])
		if err := b.checkScale(&p); err != nil {
			return nil, err
		}
		b.positions = append(b.positions, p)
	}
	b.stateCharges()
	b.terms.Extend(extension.Extension{Rules: b.rules(), Impose: b.impose, Finish: b.widen})
	return b, nil
}

// weigh sets the value, and the current weights over it.
func (b *book) weigh(a *Account, held map[string]exact) error {
	b.cash = written(a.Cash).minus(written(a.Withdraw))
	b.value = b.cash
	for name, shares := range held {
		b.value = b.value.plus(shares.times(written(a.Prices[name])))
	}
	b.worth = b.value.float()
	switch {
	case math.IsInf(b.worth, 0):
		return refuse.Setting("holdings", "and cash are worth too much to compute with: check the shares and the prices")
	case b.worth <= 0 && a.Withdraw > 0:
		return refuse.Setting("withdraw", "is %s and the account is worth %s, which leaves nothing to invest: take out less",
			money(a.Withdraw), money(b.worth+a.Withdraw))
	case b.worth <= 0:
		return refuse.Setting("cash", "and holdings are worth %s together, so there is nothing to invest: give the cash on hand, or the holdings", money(b.worth))
	}
	b.mandate.Current = make(map[string]float64, len(held))
	for name, shares := range held {
		b.mandate.Current[name] = shares.times(written(a.Prices[name])).over(b.value)
	}
	b.roundOff = roundOff * (1 + b.value.minus(b.cash).over(b.value))
	return nil
}

func usualRiskAversion(m *portfolio.Mandate) float64 {
	if m.Track || m.Benchmark != nil {
		return defaults.AccountRiskAversion
	}
	return defaults.AccountTotalRiskAversion
}

func (b *book) openMandate(market *portfolio.Market) (err error) {
	if !b.mandate.MaxReturn {
		b.mandate.RiskAversion = cmp.Or(b.mandate.RiskAversion, usualRiskAversion(&b.mandate))
	}
	widened := b.mandate
	if c := widened.Concentration; c != nil && c.Above > 0 { // a position of exactly that size does not count
		widened.Concentration = &portfolio.Concentration{Above: c.Above + b.roundOff, Total: c.Total}
	}
	b.terms, err = extension.Open[portfolio.Result](market, widened)
	return err
}

func (b *book) newPosition(a *Account, name string, held exact, lots []Lot) position {
	p := position{name: name, price: written(a.Prices[name]), held: held, lot: written(cmp.Or(b.Lots[name], b.Lot, 1))}
	p.perShare = a.Prices[name] / b.worth
	p.step = model.Step{Origin: b.mandate.Current[name], Size: p.lot.float() * p.perShare}
	if b.Tax == nil {
		return p
	}
	p.lots = inOrderOfSale(lots, p.price, *b.Tax, a.Date)
	if !b.AllowWashSales {
		p.noBuy, p.noSell = isRecent(a.LossSold[name], a.Date), risksWashSale(p.lots, a.Date)
	}
	return p
}

// checkScale refuses a position whose shares cannot be told apart as weights.
func (b *book) checkScale(p *position) error {
	switch {
	case !isPositive(p.perShare) || !check.IsFinite(1/p.perShare+p.step.Size+p.step.Origin):
		return refuse.Setting("assets", "gives %q a price of %g, out of all scale with an account of %g: check both", p.name, p.price.float(), b.worth)
	case !b.Fractional && p.step.Size < finestLot*b.roundOff/roundOff:
		return refuse.Setting("lot", "of %q is worth only %.2g of the account, too little to count in: give a larger one, or add fractional", p.name, p.step.Size)
	}
	return nil
}

func (b *book) currentWeights() []float64 {
	x := make([]float64, len(b.positions))
	for j := range x {
		x[j] = b.positions[j].step.Origin
	}
	return x
}

// dust is the value below which a fraction of a share is not worth an order.
func (b *book) dust() float64 { return min(dustMoney, dustShare*b.worth) }
