package market

// What tells prices from returns, and fractions from percentages.
const (
	steadyFactor  = 1.5  // a price is nearly always within this factor of the one before
	steadyShare   = 0.6  // so many steady values mean prices: of returns, about one in eight is steady
	priceSize     = 30   // a typical value above this is no return, even in percent
	slipShare     = 0.2  // fewer negative values than this may be slips among prices
	crossingShare = 0.3  // prices seldom cross 1 so often, and gross returns do
	calmShare     = 0.95 // real prices are steadier than this, and the returns of a money fund are not
	smallPrice    = 3    // such returns stay below this, even in percent
	fewPeriods    = 20   // a history no longer than this may look like anything by chance

	// A typical return scaled to a year is 0.02 to 0.8 as a fraction.
	largeReturns  = 0.8 // above this the returns may be in percent
	absurdReturns = 2   // and above this they all but surely are

	absurdMean   = 1 // few assets gain or lose 100% a year, and a bond fund in percent seems to
	luckyScore   = 4 // standard errors by which luck does not move a mean
	absurdSharpe = 3 // no forecast is so many times the volatility

	codeDistance = 2 // a lone code is over this many times the size of any real value of its series
)

// What makes data suspect or impossible.
const (
	largestReturn  = 1e30  // far beyond any real one, and keeps sums of squares finite
	steepFall      = -0.65 // below nearly every real return, and above that of an unadjusted 3-for-1 split
	longestHoliday = 14    // days for which a market may close
)

// What tells a holiday from missing periods.
const (
	longWeekend = 4   // days from the last price before Easter to Easter Monday
	holidayRows = 7   // trading days that the longest holidays take, such as the Lunar New Year
	skipPeriods = 1.5 // a longer step is nearer to two periods than to one
	loneRows    = 4   // values this many rows apart, as in a week with a holiday, are not daily
	loneSteps   = 4   // and so many such steps in a row are no run of holidays
)

// totalSlack is how far rounded weights may sum from their total: a hundred, each to a hundredth of a percent.
const totalSlack = 0.005

// benchmarkRounding is how far the weights of a benchmark may sum from 1 without a warning.
const benchmarkRounding = 1e-3

// What shows that the parts of a factor model are in different units, or a column has the wrong header.
const (
	oddSpecific      = 2.5  // a typical stock's own volatility is within this factor of what it has from the factors
	otherPeriod      = 10   // a daily volatility beside a yearly one is beyond this
	absurdSpecific   = 30   // and a percentage beside a fraction beyond this
	largeVolatility  = 0.5  // a typical asset has less from the factors in a year
	absurdVolatility = 3    // no typical asset has 300% a year
	squareSlack      = 0.05 // share by which a rounded variance may miss the square of a rounded volatility
)

// What makes a move a likely split. Spreads are standard deviations of the series' log returns.
const (
	leastSplit  = 1.35 // 3-for-2, less an ordinary move; smaller splits cannot be told from news
	splitScore  = 7    // spreads by which the move stands out
	halfScore   = 12   // the same for 2-for-1 and 5-for-2
	thirdScore  = 16   // and for 3-for-2, the size of many a real crash
	aftershock  = 4    // spreads by which the next move shows that there was news
	splitSlack  = 3    // spreads by which it may miss the ratio, since the price also moves that day
	splitShare  = 0.12 // and the share of the move: within more, some ratio always fits
	splitWindow = 40   // periods on each side that give the spread
)

// What makes a series stale.
const (
	longStale   = 10    // days without a change; a market may close for a week
	shortStale  = 5     // the same in longer periods, or at either end of a history
	staleChance = 1e-3  // expected number of such runs in a series that trades
	sameReturn  = 1e-12 // returns that differ by round-off alone
)

// What tells the role of a column from its values.
const (
	earliestSerial = 10000 // a smaller whole number is at most a year, not a day
	sumSlack       = 1e-3  // share by which a total may miss the sum of rounded values
	barCrossings   = 0.2   // a close passes its open about every other period, and two assets' prices seldom cross
	barMoves       = 10    // a period's range is about two typical moves, and assets' prices lie far more apart
)

// What tells the fields of one asset from several assets.
const (
	kinRows    = 500  // rows that are compared
	sameMoves  = 0.05 // fields' returns differ by less than this share of a move: rounding, dividends and fees
	ownMoves   = 0.25 // and assets' by more, unless they correlate by over 0.95
	leastCount = 1000 // a volume is a whole number of at least this size
	countMove  = 0.1  // and changes by more than this in a period, which prices of that size do not
)
