package request

import "time"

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
