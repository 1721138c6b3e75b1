package account

import (
	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/portfolio"
)

// result reads a solve back, with the orders that it has led to.
func (b *book) result(solved *ellzero.Result, orders []exact) *Result {
	r := &Result{Result: *b.terms.Result(solved), Mandate: b.mandate, Value: b.worth}
	r.Before = b.terms.Before()
	r.PartsBefore = b.parts(r.Before)
	r.Before.Objective = r.PartsBefore.Risk + r.PartsBefore.Return + r.PartsBefore.Holding
	if orders == nil {
		return r
	}
	b.replay(r, orders)
	r.Parts = b.parts(&r.Result)
	r.Parts.Fees, r.Parts.TradeCosts, r.Parts.Tax = r.Fees/b.worth, (r.Costs-r.Fees)/b.worth, r.Tax/b.worth
	return r
}

// parts returns those that follow from the weights alone.
func (b *book) parts(of *portfolio.Result) Parts {
	m, risk := &b.mandate, of.Variance/2
	switch {
	case m.Risk == portfolio.RiskCVaR:
		risk = of.CVaR
	case m.Track || m.Benchmark != nil:
		risk = of.TrackingError * of.TrackingError / 2
	}
	parts := Parts{Risk: m.RiskAversion * risk, Holding: m.HoldingCost * float64(len(of.Holdings))}
	switch {
	case m.MaxReturn:
		parts.Return = 0 - of.Return
	case m.RiskTolerance > 0:
		parts.Return = 0 - m.RiskTolerance*of.Return
	}
	return parts
}
