package holdings

import (
	"cmp"
	"slices"
	"strings"
)

func (r *reader) noteCurrency(code string, line int) {
	code = strings.ToUpper(strings.ReplaceAll(code, "GBp", "GBX"))
	if code == "GBX" {
		r.warnf("%s quotes prices in pence; check that the cash, the fees and the costs are in the same unit as the prices", r.File)
	}
	if code != "" && !slices.ContainsFunc(r.Currencies, func(c Currency) bool { return c.Code == code }) {
		r.Currencies = append(r.Currencies, Currency{code, line})
	}
}

var currencySign = pattern(`\p{Sc}`)

// noteSign warns if a row is valued under another currency's sign than the first that has one.
func (r *reader) noteSign(row row) {
	sign := currencySign().FindString(cmp.Or(r.text(row, value), r.text(row, price), r.text(row, shares)))
	r.sign = cmp.Or(r.sign, sign)
	if sign != "" && sign != r.sign {
		r.warnf("%s has amounts in both %s and %s, and nothing was converted; give prices, costs and cash in one currency", r.File, r.sign, sign)
	}
}
