package table

import (
	"regexp"
	"strings"
)

var (
	camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	unitWords = regexp.MustCompile(`(?:\bin +)?(?:([%％]|\b(?:pct|per ?cent(?:age)?)\b)|\b(?:bps?|basis points?)\b)`)
)

// Words returns a header in lower case, with spaces for its underscores and at its inner capitals.
func Words(header string) string {
	return strings.ToLower(strings.ReplaceAll(camelHump.ReplaceAllString(header, "$1 $2"), "_", " "))
}

// SplitUnit returns the Words of a header without its unit, and the places by which
// that unit moves the decimal point: 2 for "Weight (%)" and 4 for "cap_bps".
func SplitUnit(header string) (rest string, places int) {
	rest = Words(header)
	switch unit := unitWords.FindStringSubmatch(rest); {
	case unit == nil:
		return rest, 0
	case unit[1] != "":
		places = 2
	default:
		places = 4
	}
	return unitWords.ReplaceAllString(rest, " "), places
}

// NamesPercent reports whether a header that may be an asset's name gives percent as its unit.
// "Bills (%)", "% return" and "ret_pct" do, but neither the coupon in "Gilt 4.5%" nor the ticker PCT.
func NamesPercent(header string) bool {
	if lower := strings.ToLower(header); !strings.ContainsAny(lower, "%％") && !strings.Contains(lower, "pct") && !strings.Contains(lower, "cent") {
		return false // which spares most tickers a microsecond of regular expressions
	}
	words := Words(header)
	for _, at := range unitWords.FindAllStringSubmatchIndex(words, -1) {
		before, after := strings.TrimSpace(words[:at[0]]), strings.Trim(words[at[1]:], " )]")
		if at[2] >= 0 && after == "" && before != "" && strings.TrimRight(before, "0123456789") == before {
			return true
		}
	}
	return strings.HasPrefix(header, "%")
}

// UnitBelow returns column j of the row of units that Frame left out of whole, if any.
func (t *Table) UnitBelow(whole *Table, j int) string {
	for i := 0; t.Rows() > 1 && i < whole.Rows() && whole.Line(i) < t.Line(1); i++ {
		if text := whole.Text(i, t.fileColumn(j)); whole.Line(i) > t.Line(0) && text != t.Text(0, j) {
			return text
		}
	}
	return ""
}
