package market

// What tells prices from returns, and fractions from percentages.
const (
	steadyFactor  = 1.5 // a price is nearly always within this factor of the one before
	steadyShare   = 0.6 // so many steady values mean prices: of returns, about one in eight is steady
	priceSize     = 30  // a typical value above this is no return, even in percent
	slipShare     = 0.2 // fewer negative values than this may be slips among prices
	crossingShare = 0.3 // prices seldom cross 1 so often, and gross returns do
	fewPeriods    = 20  // a history no longer than this may look like anything by chance

	// A typical return scaled to a year is 0.02 to 0.8 as a fraction.
	largeReturns  = 0.8 // above this the returns may be in percent
	absurdReturns = 2   // and above this they all but surely are
)

// What makes data suspect or impossible.
const (
	largestReturn  = 1e30  // far beyond any real one, and keeps sums of squares finite
	steepFall      = -0.65 // below nearly every real return, and above that of an unadjusted 3-for-1 split
	longestHoliday = 14    // days for which a market may close
	holePeriods    = 3.5   // a longer step between dates has skipped about three periods
)

// totalSlack is how far rounded weights may sum from their total: a hundred, each to a hundredth of a percent.
const totalSlack = 0.005
