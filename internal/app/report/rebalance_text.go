package report

import (
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/solve/wording"
)

// The text lists every order, but only so many lots and holdings. The other formats have them all.
const (
	listedLots   = 100
	listedStakes = 20
)

func (r Rebalance) text(p *page) {
	if r.X != nil {
		r.solution(p)
	} else {
		r.portfolio().failure(p, "set of orders", noOrdersCan)
	}
	for _, f := range r.accountFacts() {
		p.fact(f.Label, "%s", f.Value)
	}
	for _, reading := range r.Statement.readings() {
		p.fact("", "%s", reading)
	}
	p.status(&r.Result.Result.Result)
	r.Data.text(p)
	if notice := r.taxNotice(); notice != "" {
		p.line("")
		p.paragraph(notice)
	}
}

func (r Rebalance) solution(p *page) {
	b, after := r.books(), r.portfolio()
	if len(r.Orders) == 0 {
		p.paragraph(slices.Concat([]string{"No orders."}, r.whyNoOrders())...)
		p.line("")
	}
	sales, purchases := b.sides()
	p.sheet(r.ordersSheet("Sell", sales))
	p.sheet(r.ordersSheet("Buy", purchases))
	if lots := b.lotsSheet(); len(lots.rows) <= listedLots {
		p.sheet(lots)
	} else {
		p.paragraph("The sales come from " + wording.Grouped(whole(len(lots.rows))) + " lots; " + setting.To("output", "orders.csv") + " lists them.")
		p.line("")
	}
	if cash := b.cashSheet(); len(cash.rows) > 1 {
		p.sheet(cash)
	}
	if tax := r.taxSheet(b); len(tax.rows) > 0 {
		p.sheet(tax)
		p.paragraph(b.taxNote())
		p.line("")
	}
	p.sheet(r.stakesSheet(slices.Concat(r.stakes(b, listedStakes))))
	if note := r.weightsNote(); note != "" {
		p.paragraph(note)
		p.line("")
	}
	after.groupTable(p)
	after.exposureTable(p)
	p.sheet(r.comparisonSheet(b))
	if r.Holdout != nil {
		r.Holdout.text(p)
		p.line("")
	}
	if len(r.Orders) > 0 {
		worth, _ := r.worthSheet(b)
		p.sheet(worth)
		p.paragraph(r.bought(b))
		if balance := r.balance(b); balance != nil {
			p.line("")
			p.paragraph(balance...)
		}
		p.line("")
		p.fact("Orders", "%s, a one-way turnover of %s", b.tally(), percent(r.Turnover))
	}
	after.factorFact(p)
	after.bindingFacts(p)
}
