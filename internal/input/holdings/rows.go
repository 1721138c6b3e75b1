package holdings

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/decimal"
)

// A row is a row of the table, under its header.
type row struct {
	*section
	i       int
	account string
	// unnamed says that the row belongs to the asset above, and dateAsName that its date stands in the symbol's place.
	unnamed, dateAsName bool
}

// text returns the cell of a role, or "" if there is no such column.
func (s *Statement) text(row row, of role) string {
	if !row.has(of) {
		return ""
	}
	return s.t.Text(row.i, row.column[of])
}

// number returns the cell of a role, with pence as pounds. It is NaN if it is missing.
func (s *Statement) number(row row, of role) (float64, error) {
	if !row.has(of) {
		return math.NaN(), nil
	}
	j := row.column[of]
	v, err := s.t.Number(row.i, j)
	switch {
	case err != nil:
		return math.NaN(), err
	case s.t.IsPercent(row.i, j):
		return math.NaN(), s.t.Errorf(row.i, j, "is a percentage; give shares as a count, and prices and costs in money")
	case row.titles[j].pence:
		v = decimal.MovePoint(v, 2)
	}
	return v, nil
}

// figure is number for a cell that can be done without.
func (s *Statement) figure(row row, of role) float64 {
	v, _ := s.number(row, of)
	return v
}

// dateColumn returns where the row's day of purchase stands, or -1.
func (row row) dateColumn() int {
	if row.dateAsName {
		return row.column[symbol]
	}
	return row.column[acquired]
}

func (s *Statement) dateText(row row) string {
	if j := row.dateColumn(); j >= 0 && table.IsDate(s.t.Text(row.i, j)) {
		return s.t.Text(row.i, j)
	}
	return ""
}

// label returns the row's symbol, or else what describes it.
func (r *reader) label(row row) string {
	for _, j := range append([]int{row.column[symbol]}, withRole(row.titles, symbol, description)...) {
		if j >= 0 && (!r.t.IsMissing(row.i, j) || r.names.has(r.t.Text(row.i, j))) {
			return r.t.Text(row.i, j)
		}
	}
	return row.asset
}

var (
	totalsLabel = pattern(`(?i)^(totals?|summe|gesamt)( (for|of|in|market value|value|cash|stocks|equities|positions|securities)\b|:)|^(gesamt|depot)(wert|summe)`)
	tickerShape = pattern(`^[A-Z0-9][A-Z0-9./-]{0,11}$`)
)

func isSheetError(cell string) bool { return strings.HasPrefix(cell, "#") }

// isDay reports whether a label is a day, and no code that would pass for a date, such as 7203.
func isDay(label string) bool {
	day, err := table.ParseDate(label, table.Format{})
	return strings.ContainsAny(label, "/-. ") && table.IsDate(label) && (err != nil || day.Unit <= table.Day)
}

// isTotal reports whether a row adds up others. One with a symbol of its own does not, whatever its description.
func (r *reader) isTotal(row row) bool {
	says := func(text string) bool { return table.IsTotal(text) || totalsLabel().MatchString(text) }
	switch label := r.label(row); {
	case r.names.has(label) && row.asset == "":
		return false
	case label != row.asset:
		priced := r.figure(row, price) > 0 && r.figure(row, shares) > 0 // as the ticker SUM and a Total Value Fund are
		return says(label) && (!priced || table.IsTotal(label) && !tickerShape().MatchString(label))
	}
	return slices.ContainsFunc(r.filled(row.i), says)
}

// readRow adds a row to the lots or the cash, or notes that it was skipped.
func (r *reader) readRow(row row) error {
	line, label, cells := r.t.Line(row.i), r.label(row), r.filled(row.i)
	asset, known := r.names.find(label)
	noShares := r.t.IsMissing(row.i, row.column[shares])
	switch {
	case cashTotal().MatchString(table.Key(label)) && !r.hasCash(row.account):
		return r.addCash(row, label)
	case r.isTotal(row) || cashTotal().MatchString(table.Key(label)):
		r.totals = append(r.totals, line)
		return nil
	case !known && r.isCash(row, label) && slices.ContainsFunc(cells, isSheetError) && math.IsNaN(r.figure(row, value)):
		return fmt.Errorf("%s: the row of %q holds a spreadsheet's error; correct the formula, or enter the amount", r.Where(line), label)
	case !known && r.garbledAmount(row) >= 0 && r.isCash(row, label):
		return r.t.Errorf(row.i, r.garbledAmount(row), "should be the amount of %q; write it as a number, with a minus if it is owed", label)
	case known && len(cells) == 1 && row.asset == "" && r.headsLots(row):
		r.above = Lot{Asset: asset, row: row}
		return nil
	case (!known || row.asset != "") && r.isNote(row, cells):
		r.notes = append(r.notes, line)
		return nil
	}
	for j := row.width; j < r.t.Width(row.i); j++ {
		if r.t.Text(row.i, j) != "" {
			return r.t.Errorf(row.i, j, "is past the last header of line %d; give it a header, or quote the cells that hold the separator, such as \"1,000\"", r.t.Line(row.header))
		}
	}
	if !known && r.isCash(row, label) {
		return r.addCash(row, label)
	}
	row.dateAsName = !known && isDay(label)
	row.unnamed = label == "" || row.dateAsName
	switch {
	case label == "" && r.dateText(row) == "" && r.text(row, level) == "" && (noShares || r.addsUp(row, shares)):
		if r.figure(row, value) > 0 && !r.addsUp(row, value) {
			r.warnf("%s: skipped the value %s, which has no name and is no total of the rows above; if it is cash, name it Cash", r.Where(line), r.text(row, value))
		}
		r.totals = append(r.totals, line)
		return nil
	case row.unnamed && (r.above.section != row.section || r.above.account != row.account || r.dateText(row) == ""):
		return r.t.Errorf(row.i, row.column[symbol], "should be a symbol; fill it in, or remove the row")
	case row.unnamed:
		asset = r.above.Asset
	case known && asset != label:
		r.remarkf("took %s for %s of the data", label, asset)
	}
	return r.addLot(Lot{Asset: asset, Line: line, row: row})
}

// isNote reports whether a row is prose or a heading: it has no shares and no value.
// A lone ticker is none, but a holding that lacks its shares.
func (r *reader) isNote(row row, cells []string) bool {
	if len(cells) == 1 {
		return r.t.IsWord(row.i, r.firstFilled(row)) && !tickerShape().MatchString(cells[0])
	}
	const mostCells = 3 // as in: Exported:, a date, a time
	if len(cells) <= mostCells && strings.HasSuffix(cells[0], ":") && !cashLabel().MatchString(table.Key(cells[0])) || r.tag(row.i) == "Notes" || r.t.Slice(row.i, row.i+1).HoldsUnits(0) {
		return true
	}
	return r.isWordy(row.i) && !slices.ContainsFunc(cells, tickerShape().MatchString) && (strings.Count(cells[0], " ") > 2 || r.isCash(row, r.label(row)))
}

func (r *reader) firstFilled(row row) (j int) {
	for r.t.Text(row.i, j) == "" {
		j++
	}
	return j
}

// headsLots reports whether the next row has a date and no symbol.
func (r *reader) headsLots(heading row) bool {
	next := row{section: heading.section, i: heading.i + 1}
	return next.i < r.t.Rows() && (r.label(next) == "" && r.dateText(next) != "" || isDay(r.label(next)))
}

// addsUp reports whether a row has the sum of the last few lots in a column: of values also with the cash.
func (r *reader) addsUp(row row, of role) bool {
	own, sum, cash := r.figure(row, of), 0.0, r.TotalCash()
	for k, lot := range slices.Backward(r.Lots) {
		sum += r.figure(lot.row, of)
		count := float64(len(r.Lots) - k)
		if of == shares && count > 1 && math.Abs(sum-own) <= shareSlack*count || of == value && min(math.Abs(sum-own), math.Abs(sum+cash-own)) <= cent*count {
			return true
		}
	}
	return false
}

// addLot reads a lot's shares and price.
func (r *reader) addLot(lot Lot) (err error) {
	at := lot.column[shares]
	switch lot.Shares, err = r.number(lot.row, shares); {
	case err != nil:
		return err
	case math.IsNaN(lot.Shares):
		return r.t.Errorf(lot.i, at, "should be the shares of %q; fill it in, name the row Cash if it is money, or remove it", lot.Asset)
	case lot.Shares < 0:
		return r.t.Errorf(lot.i, at, "is a negative number of shares of %q; an account cannot be short, so correct it or remove the row", lot.Asset)
	case slices.Contains([]string{"short", "sell", "sold"}, table.Key(r.text(lot.row, side))):
		return r.t.Errorf(lot.i, lot.column[side], "is no holding of %q; list only the shares that are owned", lot.Asset)
	}
	if !lot.unnamed {
		r.above = lot
	}
	if lot.Shares > 0 {
		lot.Price = r.priceOf(lot)
		r.Lots = append(r.Lots, lot)
		r.noteCurrency(r.text(lot.row, currency), lot.Line)
		r.noteSign(lot.row)
	}
	return nil
}
