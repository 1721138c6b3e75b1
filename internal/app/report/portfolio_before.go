package report

// beforeObject holds the figures of the holdings as they were.
type beforeObject struct {
	Variance      *float64 `json:"variance"`
	Volatility    *float64 `json:"volatility"`
	TrackingError *float64 `json:"tracking_error"`
	Return        *float64 `json:"return"`
	Sharpe        *float64 `json:"sharpe"`
	Net           *float64 `json:"net"`
	Gross         *float64 `json:"gross"`
	mandateObject
	Holdings int `json:"holdings"`
}

// beforeObject is nil without current weights.
func (r Portfolio) beforeObject() *beforeObject {
	b := r.Before
	if b == nil {
		return nil
	}
	return &beforeObject{
		finite(b.Variance), finite(b.Volatility), finite(b.TrackingError), finite(b.Return), finite(b.Sharpe), finite(b.Net), finite(b.Gross),
		Portfolio{Result: b, Mandate: r.Mandate}.mandateObject(), len(b.Holdings),
	}
}

// compares reports whether trades lead from some holdings to others.
func (r Portfolio) compares() bool {
	return r.Before != nil && len(r.Before.Holdings) > 0 && len(r.Trades) > 0
}

// comparisonSheet puts the figures before trading beside those after. Without trades it has one column.
func (r Portfolio) comparisonSheet(trades bool) sheet {
	s := newLedger("", "Before", "After")
	if !trades {
		s.columns[2].Heading = "Now"
	}
	compare := func(label string, before, after float64, format func(float64) string) {
		if finite(after) != nil {
			s.add(label, onlyIf(trades, format(before)), format(after))
		}
	}
	units := " " + r.Data.units()
	compare("Volatility"+units+r.Data.riskBasis(), r.Before.Volatility, r.Volatility, r.Data.rate)
	compare("Tracking error"+units+r.Data.riskBasis(), r.Before.TrackingError, r.TrackingError, r.Data.rate)
	if usesCVaR(r.Mandate) {
		compare("CVaR per period"+r.Data.cvarBasis(), r.Before.CVaR, r.CVaR, share)
	}
	compare(capitalized(r.Data.returnName())+units+r.Data.returnBasis(), r.Before.Return, r.Return, r.Data.rate)
	s.add("Holdings", onlyIf(trades, whole(len(r.Before.Holdings))), whole(len(r.Holdings)))
	return s
}
