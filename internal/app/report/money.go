package report

import (
	"math"
	"strconv"

	"github.com/ellzero/ellzero/internal/solve/wording"
)

// cents is a sum of money as it is printed: a whole number, so that sums are exact.
type cents float64

func toCents(money float64) cents { return cents(math.Round(100 * money)) }

// split rounds sums of money, each by less than a cent, so that they add up to c,
// which is their own total rounded up or down.
func (c cents) split(parts ...float64) []cents {
	rounded := make([]cents, len(parts))
	for i, units := range apportion(parts, 100, float64(c)) {
		rounded[i] = cents(units)
	}
	return rounded
}

// plain writes c for a program: -1234.50.
func (c cents) plain() string {
	if c == 0 {
		return "0.00" // never −0
	}
	return strconv.FormatFloat(float64(c)/100, 'f', 2, 64)
}

// String writes c for a reader: -1,234.50.
func (c cents) String() string { return wording.Grouped(c.plain()) }

// plain writes v in full, without an exponent.
func plain(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// decimalsFor returns the fewest decimals, from least to most, that show every
// number in full. It goes beyond most only to keep one from showing as zero.
func decimalsFor(numbers []float64, least, most int) int {
	decimals := least
	for _, v := range numbers {
		for {
			scaled := math.Abs(v) * math.Pow10(decimals)
			vanishes := v != 0 && scaled < 0.5 && decimals < mostDecimals
			if !vanishes && (decimals >= most || math.Abs(scaled-math.Round(scaled)) <= shownInFull) {
				break
			}
			decimals++
		}
	}
	return decimals
}

// aligned returns a format that gives the numbers of a column the same decimals.
func aligned(numbers []float64, least, most int) func(float64) string {
	decimals := decimalsFor(numbers, least, most)
	return func(v float64) string { return wording.Grouped(strconv.FormatFloat(v, 'f', decimals, 64)) }
}
