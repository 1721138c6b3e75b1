// Package wording carries the words in which portfolio's rules describe
// themselves to the reports, so that those words need not be public API.
package wording

import (
	"strconv"
	"strings"
)

// describer is kept without its type, which cannot be named here: package portfolio imports this one.
var describer any

// Register is how package portfolio, as it is initialised, provides [OfMandate].
func Register[Mandate any](describe func(Mandate, Style) Description) { describer = describe }

// OfMandate describes a portfolio.Mandate.
func OfMandate[Mandate any](m Mandate, style Style) Description {
	return describer.(func(Mandate, Style) Description)(m, style)
}

// RaiseAversion is the cure in a warning that costs have stopped every trade. A
// front end finds it there, to spell the setting in its own way.
const RaiseAversion = "raise risk-aversion"

// A Style is how a report writes figures.
type Style struct {
	Units  string // of a return, such as "per year"
	Number func(float64) string
}

// Percent writes a fraction, such as "2.5%".
func (s Style) Percent(v float64) string { return s.Number(100*v) + "%" }

// A Description is a mandate in words.
type Description struct {
	Facts  []Fact
	Groups []Group // by name
	// Subject is what no conflict blames, as in "No long-only portfolio can …".
	Subject string
}

// A Fact is one labelled line, such as "Holdings", "at most 10".
type Fact struct{ Label, Value string }

// A Group is the limits on one group of assets. A missing limit is "".
type Group struct{ Name, Weight, Holdings, Active string }

// Range words a range of which either end may be missing, or returns "" if both are.
func Range[T comparable](lo, hi *T, format func(T) string) string {
	switch {
	case lo == nil && hi == nil:
		return ""
	case lo == nil:
		return "at most " + format(*hi)
	case hi == nil:
		return "at least " + format(*lo)
	case *lo == *hi:
		return "exactly " + format(*lo)
	}
	return format(*lo) + " to " + format(*hi)
}

// Grouped puts commas between the thousands of a number.
func Grouped(number string) string {
	digits := strings.TrimPrefix(number, "-")
	sign := number[:len(number)-len(digits)]
	end := strings.IndexByte(digits+".", '.')
	for at := end - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return sign + digits
}

// Number writes a figure for a sentence, to six digits.
func Number(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }

// Percent writes a fraction for a sentence, such as "2.5%".
func Percent(v float64) string { return Style{Number: Number}.Percent(v) }
