package report

const (
	// roundingSlack keeps round-off from carrying a number past the whole one to
	// which it is rounded, and so from adding a tick or a digit.
	roundingSlack = 1e-9

	// leastAxisSpread is the range of data, relative to their size, under which they
	// are drawn as one value: ticks would need too many digits to differ.
	leastAxisSpread = 1e-6

	// leastAxisSize is the size under which data are drawn as zero, well before
	// the step between ticks could underflow.
	leastAxisSize = 1e-100

	// sameShare is the difference under which a share of risk is said to equal a
	// weight: half of a tenth of a percentage point, which no bar shows.
	sameShare = 5e-4
)

// wideGap is the gap from which a figure tells a reader nothing: the objective might be
// halved. A bound of zero, which any variance has, gives a gap of 1.
const wideGap = 0.5

// clearLead is the lead over an index from which a reader may credit the rules with it.
const clearLead = 0.01

// sumRoundOff is the size below which a sum over a portfolio is shown as zero: rows hold to about this.
const sumRoundOff = 1e-9

const (
	// shownInFull is the part of its last digit that a printed price or number of
	// shares may leave out and still count as whole: the round-off of a sum of lots.
	shownInFull = 1e-5

	// basisDecimals names a lot in a CSV file without the round-off of dividing its total cost.
	basisDecimals = 10

	// mostDecimals ends the search for a digit that is not zero.
	mostDecimals = 12
)

const (
	// brokenPromise is the ratio of realised to promised risk that a change of mood
	// in the market seldom explains, and leastRisk a difference that no report shows.
	brokenPromise = 1.5
	leastRisk     = 1e-6
)
