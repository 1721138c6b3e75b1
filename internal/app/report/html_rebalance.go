package report

import (
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero"
)

// The page tells the client's story first and keeps the long lists, which only a
// dealer or an accountant reads, for the end.
func (r Rebalance) document() *document {
	d, after := marketDocument("Account rebalancing", r.Data), r.portfolio()
	d.Subtitle = r.subtitle()
	d.Caveat = strings.TrimSpace(r.taxNotice() + " Orders are valued at the prices shown, and may fill at others. " + d.Caveat)
	d.Rounding = "Money is rounded so that it adds up to the cent; percentages may not add up exactly."
	d.Finding = solveFinding(&r.Result.Result.Result, "plan")
	rules := []block{{Facts: r.rulesFacts()}}
	if r.X != nil {
		b := r.books()
		r.headlines(d, b)
		r.summarySection(d, b)
		r.moneySection(d, b)
		r.orderSections(d, b)
		r.holdingsSection(d, b)
		after.analysisSections(d)
		after.bindingSection(d)
		if lots := b.lotsSheet(); len(lots.rows) > 0 {
			lots.columns[0].Heading = "Asset"
			d.add("Tax lots sold", block{Text: "The basis is what one share cost. A lot is long-term after the anniversary of its purchase."}, lots.block())
		}
	} else {
		rules = append(rules, groupRules(r.Mandate))
	}
	if r.Status == ellzero.Infeasible {
		after.conflictSections(d, noOrdersCan)
	}
	d.add("Rules", rules...)
	readings := r.Statement.readings()
	for i, reading := range readings {
		readings[i] = capitalized(reading)
	}
	d.add("Account", block{Facts: r.accountFacts()})
	if len(readings) > 0 {
		d.appendix("How the holdings were read", block{List: readings})
	}
	d.add("Data", block{Facts: r.Data.facts()})
	d.warnings(r.Warnings)
	d.search(&r.Result.Result.Result)
	return d
}

func (r Rebalance) subtitle() string {
	parts := []string{"Value " + toCents(r.Value).String(), day(r.Account.Date)}
	return strings.Join(slices.DeleteFunc(parts, blank), " · ")
}

func (r Rebalance) headlines(d *document, b books) {
	d.headline("Orders", whole(len(r.Orders)), b.tally())
	if r.Before != nil {
		before, after := r.risks()
		units := riskUnits(r.Mandate, r.Data) + r.Data.basisOf(r.Mandate)
		if len(r.Orders) > 0 && len(r.Account.Lots) > 0 {
			units += ", from " + r.Data.rate(before)
		}
		d.headline(capitalized(riskName(r.Mandate)), r.Data.rate(after), units)
	}
	r.Holdout.headline(d)
	if b.costs() != 0 {
		d.headline("Costs", b.costs().String(), share(r.Costs/r.Value)+" of the value")
	}
	switch {
	case b.tax() < 0:
		d.headline("Tax saved", (-b.tax()).String(), "by realising losses")
	case b.tax() > 0:
		d.headline("Tax", b.tax().String(), "not paid from the account")
	}
	d.headline("Cash left", b.closing.String(), share(r.Cash/r.Value)+" of the value")
}

func (r Rebalance) summarySection(d *document, b books) {
	comparison := r.comparisonSheet(b).block()
	if len(r.Orders) == 0 {
		d.add("No orders", block{Text: strings.Join(r.whyNoOrders(), " ")}, comparison)
		return
	}
	worth, _ := r.worthSheet(b)
	d.add("What the orders do", block{Text: r.bought(b)}, comparison, worth.block(), block{Text: strings.Join(r.balance(b), " ")})
}

func (r Rebalance) moneySection(d *document, b books) {
	cash, tax := b.cashSheet(), r.taxSheet(b)
	switch {
	case len(tax.rows) > 0:
		d.add("Cash and tax", cash.block(), tax.block(), block{Text: b.taxNote() + " " + r.taxNotice()})
	case len(cash.rows) > 1:
		d.add("Cash", cash.block())
	}
}

func (r Rebalance) orderSections(d *document, b books) {
	sales, purchases := b.sides()
	if len(sales) > 0 {
		d.add("Sell", r.ordersSheet("Asset", sales).block())
	}
	if len(purchases) > 0 {
		note := onlyIf(b.purchases+b.costs()+b.withdrawal > b.opening, "The sales pay for these, so place them first.")
		d.add("Buy", block{Text: note}, r.ordersSheet("Asset", purchases).block())
	}
}

func (r Rebalance) holdingsSection(d *document, b books) {
	held, rest := r.stakes(b, len(r.Shares))
	stakes := slices.Concat(held, rest)
	risk := slices.Repeat([]float64{math.NaN()}, len(stakes))
	if r.Mandate.Benchmark == nil { // else the risk is that of the active weights
		byName := map[string]float64{}
		for _, h := range r.Holdings {
			byName[h.Name] = h.RiskShare
		}
		for i, h := range held {
			if part, known := byName[h.name]; known {
				risk[i] = part
			}
		}
		risk[len(risk)-1] = r.CashRiskShare
	}
	g := r.stakesSheet(stakes).grid()
	g.Columns = append(g.Columns, column{"", barColumn + minor}, column{"Share of risk", numberColumn + minor})
	g.Total = append(g.Total, cell{}, cell{})
	for i, h := range stakes {
		g.Rows[i] = append(g.Rows[i], cell{Bar: signedBar(h.after, primaryTone)}, cell{Text: share(risk[i])})
	}
	d.add("Holdings"+onlyIf(len(r.Orders) > 0, " after the orders"), block{Text: r.portfolio().holdingsNote()}, g.block(), block{Text: r.weightsNote()})
}
