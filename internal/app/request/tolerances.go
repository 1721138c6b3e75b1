package request

import (
	"time"

	"github.com/ellzero/ellzero/internal/numeric/decimal"
)

// tightestGap stands for a gap of 0, since a zero in Options means the default.
const tightestGap = 1e-12

const (
	// oddPriceGap is the factor between two prices of an asset that days of trading seldom
	// explain, and wildPriceGap that which is taken for a mistake.
	oddPriceGap  = 1.5
	wildPriceGap = 5
	// staleClose is longer than any run of market holidays.
	staleClose = 10 * 24 * time.Hour
)

// typedDigits is more than anyone types, and fewer than round-off reaches.
const typedDigits = 12

// tidy makes three steps of 0.1 come to 0.3.
func tidy(v float64) float64 { return decimal.Round(v, typedDigits) }

// implausibleLeverage tells a total in percent, such as 100 or 160, from a multiple of wealth.
const implausibleLeverage = 50
