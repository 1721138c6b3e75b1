package holdings

import (
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// checkSnapshots looks for a position that is listed as it stood on several days, whose
// shares would count once for each. It refuses one that says so, and warns of one that may be.
func (r *reader) checkSnapshots() error {
	type position struct{ account, asset string }
	firsts, warned := map[position]Lot{}, false
	for _, lot := range r.Lots {
		first, seen := firsts[position{lot.account, lot.Asset}]
		if !seen {
			firsts[position{lot.account, lot.Asset}] = lot
			continue
		}
		switch then, now := r.text(first.row, asOf), r.text(lot.row, asOf); {
		case then != now && table.IsDate(then) && table.IsDate(now):
			return r.t.Errorf(lot.i, lot.column[asOf], "lists %q again, as of another day than line %d; keep only the rows of the latest day", lot.Asset, first.Line)
		case !warned && r.mayRestate(first, lot):
			warned = true
			r.warnf("%s: %q was added to line %d as another lot; if the file shows the account on several days, keep only the latest, "+
				"and if these are purchases, date them in a column headed acquired", r.Where(lot.Line), lot.Asset, first.Line)
		}
	}
	return nil
}

// mayRestate reports whether a row stands under another plain date than first, or
// undated in another table, and has no cost that shows it to be another purchase.
func (r *reader) mayRestate(first, lot Lot) bool {
	redated := r.plainDateHeader(lot.row) != "" && r.dateText(lot.row) != r.dateText(first.row)
	relisted := lot.dateColumn() < 0 && lot.section != first.section
	costed := slices.ContainsFunc(costRoles, lot.has)
	return (redated || relisted) && (!costed || lot.Shares == first.Shares && !r.costsDiffer(first, []Lot{lot}))
}

// plainDateHeader returns the header of the row's date if it is one of plainDates, or else "".
func (s *Statement) plainDateHeader(row row) string {
	if j := row.dateColumn(); j >= 0 && slices.Contains(strings.Fields(plainDates), table.Key(s.t.Text(row.header, j))) {
		return s.t.Text(row.header, j)
	}
	return ""
}
