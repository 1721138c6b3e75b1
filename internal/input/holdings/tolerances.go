package holdings

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/decimal"
)

const (
	// moneySlack is the share by which two figures of one row may differ, as a broker
	// rounds prices and adds commissions. A cent is allowed on each share besides.
	moneySlack = 0.02
	cent       = 0.01
	// shareSlack is how far a lot's printed shares may be from the truth: brokers print three decimals or more.
	shareSlack = 0.0005
	// usualGrowth is the factor within which the typical lot's cost lies from today's price.
	usualGrowth = 4
	// clearLead is the factor by which one reading of a cost must be nearer to the price than the other.
	clearLead = 4
	// steepestFall is the ratio of cost to price from which a wrong unit is likelier than a loss.
	steepestFall = 20
	// sureDigits is how many digits of a decimal a float64 always keeps.
	sureDigits = 15
)

// agree reports whether two sums of money for so many shares are the same but for rounding.
func agree(a, b, shares float64) bool {
	return math.Abs(a-b) <= moneySlack*math.Abs(b)+cent*max(shares, 1)
}

// tidy takes the round-off out of a sum or a quotient of decimals. With it, a lot that
// was bought at today's price could seem to be at a loss, and so not be sold.
func tidy(v float64) float64 { return decimal.Round(v, sureDigits) }
