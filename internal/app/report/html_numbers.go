package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/wording"
)

// unknown stands on a page for a figure that is not finite or not given.
const unknown = "–"

// typeset gives a number a true minus sign, or none if it has rounded to zero.
func typeset(number string) string {
	size, negative := strings.CutPrefix(number, "-")
	if negative && strings.ContainsAny(size, "123456789") {
		return "−" + size
	}
	return size
}

// fixed writes v with a number of decimals, so that a column lines up.
func fixed(v float64, decimals int, unit string) string {
	if !check.IsFinite(v) {
		return unknown
	}
	return typeset(strconv.FormatFloat(v, 'f', decimals, 64)) + unit
}

func whole(n int) string { return strconv.Itoa(n) }

func share(v float64) string { return fixed(100*v, 2, "%") }

// position writes a weight or a trade, with more decimals if it would vanish.
func position(v float64) string {
	if v != 0 && share(v) == share(0) {
		return fixed(100*v, 6, "%")
	}
	return share(v)
}

func ratio(v float64) string { return fixed(v, 2, "") }

// rate writes a return or a risk. Those of one period are small, and get more decimals.
func (d Data) rate(v float64) string {
	if d.PeriodsPerYear == 0 {
		return fixed(100*v, 3, "%")
	}
	return share(v)
}

// orUnknown typesets a figure that is finite.
func orUnknown(v float64, format func(float64) string) string { return onPage(orDash(v, format)) }

func significant(v float64) string { return orUnknown(v, wording.Number) }
func exposure(v float64) string    { return orUnknown(v, loading) }
func amount(v float64) string      { return orUnknown(v, sixDigits) }

// stated writes a fraction that a user gave, without padding: 2.5%.
func stated(v float64) string { return significant(100*v) + "%" }

// gapShare rounds a gap up, so that no more is claimed than was proved.
func gapShare(gap float64) string { return share(math.Ceil(1e4*gap-roundingSlack) / 1e4) }

// onPage turns a figure for a terminal into one for a page.
func onPage(value string) string {
	if value == "-" {
		return unknown
	}
	return typeset(value)
}

// untypeset gives a terminal its hyphen for the page's minus and dash.
var untypeset = strings.NewReplacer("−", "-", unknown, "-")
