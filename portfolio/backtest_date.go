package portfolio

// A date is what the rules may know at one rebalancing of a backtest.
type date struct {
	eligible []string  // the assets that may be held
	weights  []float64 // theirs, after drifting
	// proceeds is the weight that delistings and the sale of assets that are no
	// longer eligible have turned into cash.
	proceeds float64
	// firstPurchase says that nothing is held yet and the mandate has no Current.
	// The rules on trades then do not apply.
	firstPurchase bool
	// meanReturn is the average mean return of the eligible assets, if the
	// schedule asks for it.
	meanReturn *float64

	// conflict is where a rule names what cannot be met on this date, so that
	// there is nothing to solve.
	conflict []string
}

// restate returns the mandate as it applies on the date.
func (on *date) restate(m Mandate) Mandate {
	for _, r := range rules {
		r.restate(&m, on)
	}
	return m
}
