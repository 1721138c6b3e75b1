package holdings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

var (
	// cashLabel matches the Key of a row that is cash by its name.
	cashLabel = pattern(`^(` + currencyCodes + `)$|^(` + currencyCodes + `|available|settled|core|uninvested|free)?cash(` + currencyCodes +
		`|balance|account|available|reserves?|(and)?(cash|money)(equivalents|investments|market|fund|alternatives).*|equivalents)?$|` +
		`^(pendingactivity|settlementfund|barbestand|bargeld|guthaben|kontostand|liquidität|verrechnungskonto|liquidités|espèces|efectivo|liquidità|contanten)$`)
	// cashCurrency finds the currency in such a Key.
	cashCurrency = pattern(`^(` + currencyCodes + `)(?:cash|$)|cash(` + currencyCodes + `)$`)
	// cashView matches the names under which a statement may give one balance several times.
	cashView = pattern(`^(available|settled|free)?cash(available|balance)?$`)
	// cashTotal is cash only if no row above is.
	cashTotal = pattern(`^totalcash(and)?((cash|money)(equivalents|investments|market))?$|^cashtotal$`)
	// A money-market fund says so, or has a ticker that ends in XX, or the stars of the fund that trades settle in.
	fundWords  = pattern(`(?i)money m(ar)?ke?t|\bsweep\b|\bfdic\b|\bcash (reserves|account)\b`)
	fundSymbol = pattern(`^[A-Z]{3}XX$|\*\*$`)
)

// isCash reports whether a row that is no asset of the data is money. A unit of
// money is worth 1, which tells the company CASH and a fund of cash cows from it.
func (r *reader) isCash(row row, label string) bool {
	units, each, worth := r.figure(row, shares), r.figure(row, price), r.figure(row, value)
	if units > 0 && (each > 0 && !agree(each, 1, 0) || worth > 0 && !agree(units, worth, 0)) {
		return false
	}
	for _, j := range withRole(row.titles, description) {
		if text := r.t.Text(row.i, j); fundWords().MatchString(text) || cashLabel().MatchString(table.Key(text)) {
			return true
		}
	}
	if label == "" {
		label = r.t.Text(row.i, r.firstFilled(row))
	}
	return cashLabel().MatchString(table.Key(label)) || fundWords().MatchString(label) || fundSymbol().MatchString(label)
}

// TotalCash returns the sum of the rows of cash.
func (s *Statement) TotalCash() (sum float64) {
	for _, c := range s.Cash {
		sum += c.Amount
	}
	return tidy(sum)
}

func (r *reader) hasCash(account string) bool {
	return slices.ContainsFunc(r.Cash, func(c Cash) bool { return c.account == account })
}

// addCash takes the row's value, or else its units, or else its only number: brokers put it in any column.
func (r *reader) addCash(row row, label string) error {
	line := r.t.Line(row.i)
	if label == "" {
		label = r.t.Text(row.i, r.firstFilled(row))
	}
	var amounts []float64
	for _, of := range []role{value, shares} {
		v, err := r.number(row, of)
		if err != nil {
			return err
		}
		if !math.IsNaN(v) && amounts == nil {
			amounts = []float64{v}
		}
	}
	for j, found := 0, amounts != nil; !found && j < row.width; j++ {
		if r.t.IsWord(row.i, j) || r.t.IsMissing(row.i, j) || r.t.IsPercent(row.i, j) || slices.Contains([]role{account, acquired}, row.titles[j].role) {
			continue
		}
		v, err := r.t.Number(row.i, j)
		if err != nil {
			return err
		}
		amounts = appendNew(amounts, v)
	}
	switch len(amounts) {
	case 0:
		r.notes = append(r.notes, line)
	case 1:
		r.Cash = append(r.Cash, Cash{label, line, amounts[0], row.account})
		code := r.text(row, currency)
		if named := cashCurrency().FindStringSubmatch(table.Key(label)); code == "" && named != nil && math.IsNaN(r.figure(row, value)) {
			code = named[1] + named[2] // a value would be in the account's currency
		}
		r.noteCurrency(code, line)
		r.noteSign(row)
	default:
		return fmt.Errorf("%s: %q is cash, but has several amounts; put the one that counts in the column %q", r.Where(line), label, r.t.Text(row.header, row.column[shares]))
	}
	return nil
}

// readReportedCash finds the cash in a statement of many reports, where it stands
// apart from the positions: in the net asset value, or else in the report on cash.
func (r *reader) readReportedCash() {
	for _, place := range []struct{ report, label, column string }{
		{"netassetvalue", "cash", "currenttotal"},
		{"cashreport", "endingcash", "total"},
	} {
		column := -1
		for i := 0; i < r.t.Rows() && len(r.Cash) == 0; i++ {
			switch {
			case r.tag(i) != "Header" && r.tag(i) != "Data" || table.Key(r.t.Text(i, 0)) != place.report:
			case r.tag(i) == "Header":
				column = r.t.Slice(i, i+1).Column(place.column)
			case column >= 0 && table.Key(r.t.Text(i, 2)) == place.label && r.t.IsNumber(i, column):
				v, _ := r.t.Number(i, column) // the first such row is the sum in the account's currency
				r.Cash = []Cash{{strings.TrimSpace(r.t.Text(i, 2)), r.t.Line(i), v, ""}}
			}
		}
	}
}

// dropCashTotal leaves out a row of cash that is the sum of the others, as a heading may carry it.
func (r *reader) dropCashTotal() {
	sum := r.TotalCash()
	isSum := func(c Cash) bool { return c.Amount != 0 && math.Abs(sum-2*c.Amount) < cent/2 }
	switch k := slices.IndexFunc(r.Cash, isSum); {
	case k < 0:
	case len(r.Cash) > 2 && !fundSymbol().MatchString(r.Cash[k].Label), len(r.Cash) == 2 && fundSymbol().MatchString(r.Cash[1].Label) && !fundSymbol().MatchString(r.Cash[0].Label):
		r.warnf("%s: %q was taken for the total of the other cash, and not counted again; if it is more, give all the cash with %s",
			r.Where(r.Cash[k].Line), r.Cash[k].Label, setting.Name("cash"))
		r.Cash = slices.Delete(r.Cash, k, k+1)
	default:
		r.warnf("%s: %q equals the rest of the cash; if it is the same money, remove the row", r.Where(r.Cash[k].Line), r.Cash[k].Label)
	}
}

// keepLeastCashView counts only the least of an account's cash, settled cash and
// available cash. They are the same money, and to spend their sum would overdraw.
func (r *reader) keepLeastCashView() {
	all := slices.Clone(r.Cash)
	r.Cash = slices.DeleteFunc(r.Cash, func(c Cash) bool {
		key := table.Key(c.Label)
		k := slices.IndexFunc(all, func(other Cash) bool {
			otherKey := table.Key(other.Label)
			return other.account == c.account && otherKey != key && cashView().MatchString(key) && cashView().MatchString(otherKey) &&
				cmp.Or(cmp.Compare(other.Amount, c.Amount), cmp.Compare(other.Line, c.Line)) < 0
		})
		if k >= 0 {
			r.warnf("%s: %q was taken for the same money as %q, and not counted; if it is more, give all the cash with %s",
				r.Where(c.Line), c.Label, all[k].Label, setting.Name("cash"))
		}
		return k >= 0
	})
}

var startsWithFigure = pattern(`^\W*\d`)

// garbledAmount returns the column in which a row has an amount that cannot be read, such as 1000 DR, or -1.
func (r *reader) garbledAmount(row row) int {
	for _, of := range []role{value, shares} {
		if startsWithFigure().MatchString(r.text(row, of)) && r.t.IsWord(row.i, row.column[of]) {
			return row.column[of]
		}
	}
	return -1
}

// warnOfCashAbove tells of a balance among the notes above the header, which may be of any account or day.
func (r *reader) warnOfCashAbove(header int) {
	for i := 0; i < header && len(r.Cash) == 0; i++ {
		if cells := r.filled(i); len(cells) > 1 && !r.isWordy(i) && cashLabel().MatchString(table.Key(cells[0])) {
			r.warnf("%s: %q stands above the table and was not counted; give the cash with %s", r.Where(r.t.Line(i)), cells[0], setting.Name("cash"))
		}
	}
}
