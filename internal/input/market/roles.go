package market

import (
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

// A role is what a column is for.
type role uint8

const (
	valueRole      role = iota // a field of an asset
	dateRole                   // dates its row, or the values beside it
	assetRole                  // names the asset of its row
	fieldRole                  // names the field of its row
	calendarRole               // a part of the date
	identifierRole             // a code, such as an ISIN
	counterRole                // numbers the rows
	volumeRole                 // a volume that belongs to no asset
	totalRole                  // the sum of the other assets
	textRole                   // remarks
)

// roles holds the role of each column.
type roles []role

func (r roles) columns(want role) []int {
	return indices(len(r), func(j int) bool { return r[j] == want })
}

// assignRoles gives each column of a framed table its role, from its header and its values.
func (s dataFile) assignRoles() roles {
	dates := sync.OnceValue(func() []table.Date {
		if s.date < 0 {
			return nil
		}
		dates, _ := s.Dates(s.Rows()-s.top, func(t int) (int, int) { return s.top + t, s.date }) // assembly reports a bad date
		return dates
	})
	r := make(roles, s.Width(0))
	for j := range r {
		r[j] = s.roleOf(j, dates)
	}
	if s.date >= 0 && s.top < 2 {
		s.findNames(r)
	}
	if j := s.Column("total", "sum", "grandtotal"); s.top == 1 && j >= 0 && r[j] == valueRole && s.sumsOthers(j, r.columns(valueRole)) {
		r[j] = totalRole
	}
	return r
}

// sumsOthers reports whether column j is the sum of the rest of the columns in every row.
func (s dataFile) sumsOthers(j int, columns []int) bool {
	others := slices.DeleteFunc(columns, func(other int) bool { return other == j })
	return s.everyValue(s.top, j, func(i int, total float64) bool {
		return s.isSum(total, len(others), func(k int) (int, int) { return i, others[k] })
	}) && len(others) > 1
}

// isSum reports whether total is the sum of the numbers among n cells.
func (s dataFile) isSum(total float64, n int, at func(k int) (i, j int)) bool {
	sum, size := 0.0, 0.0
	for k := range n {
		if i, j := at(k); s.IsNumber(i, j) {
			v, _ := s.Number(i, j)
			sum, size = sum+v, size+math.Abs(v)
		}
	}
	return math.Abs(sum-total) <= sumSlack*size
}

func (s dataFile) roleOf(j int, dates func() []table.Date) role {
	key := ""
	if s.top == 1 {
		key = fold(s.Text(0, j))
	}
	switch first := s.firstValue(s.top, j); {
	case j == s.date:
		return dateRole
	case s.countsRows(j):
		return counterRole
	case slices.ContainsFunc(calendarParts, func(p calendarPart) bool { return s.holdsPart(j, key, p) }):
		return calendarRole
	case first == s.Rows():
		return valueRole
	case s.date >= 0 && s.holdsDates(s.top, j, first):
		return dateRole
	case s.holdsRemarks(first, j):
		return textRole
	case s.followsDates(j, dates):
		return calendarRole
	case (key == "isin" || key == "permno" || slices.Contains(identifierHeaders, key)) &&
		s.everyValue(first, j, func(_ int, v float64) bool { return v == math.Trunc(v) }):
		return identifierRole
	case knownFields[key].quantity == tradedVolume && !s.beliesHeader(j):
		return volumeRole
	}
	return valueRole
}

// holdsRemarks reports whether column j holds words and not one digit.
func (s dataFile) holdsRemarks(first, j int) bool {
	words := false
	for i := first; i < s.Rows(); i++ {
		if s.IsNumber(i, j) || strings.ContainsAny(s.Text(i, j), "0123456789") {
			return false
		}
		words = words || s.IsWord(i, j)
	}
	return words
}

// countsRows reports whether column j numbers the rows: by its header, or by
// running 0, 1, 2 or 1, 2, 3 for longer than prices would.
func (s dataFile) countsRows(j int) bool {
	if s.Width(0) == 1 || s.top == s.Rows() {
		return false
	}
	key := table.Key(s.Text(0, j))
	if key == "" && j == 0 || strings.HasPrefix(key, "unnamed0") {
		return s.top > 0 && (!s.IsWord(s.top, j) || !s.datesRepeat()) // words beside repeated dates are names
	}
	first, _ := s.Number(s.top, j)
	last, _ := s.Number(s.Rows()-1, j)
	step := math.Copysign(1, last-first)
	for i := s.top; i < s.Rows(); i++ {
		if !s.IsNumber(i, j) {
			return false
		}
		if v, _ := s.Number(i, j); v != first+step*float64(i-s.top) {
			return false
		}
	}
	named := key == "" && s.top == 1 || slices.Contains(counterHeaders, key) || slices.Contains(dateHeaders, key)
	least, long := min(first, last), s.Rows() > fewPeriods
	return named && (j == 0 && step > 0 || long || least == 0 || least == 1) || least == 0 && s.Rows() > 4 || least == 1 && long
}

// findNames looks for a column that names the asset of each row, by header or
// else by content, and for one that names its field.
func (s dataFile) findNames(r roles) {
	isText := func(j int) bool { return s.mostRows(func(i int) bool { return s.IsWord(i, j) }) }
	isFree := func(j int) bool {
		return j >= 0 && r[j] != dateRole && r[j] != counterRole && r[j] != calendarRole && r[j] != fieldRole
	}
	repeat := sync.OnceValue(s.datesRepeat)
	texts := indices(len(r), func(j int) bool { return isFree(j) && !s.IsNumber(s.Rows()-1, j) && isText(j) })
	for _, j := range texts {
		if repeat() && s.namesFields(j) {
			r[j] = fieldRole
			break
		}
	}
	name := s.Column(tickerHeaders...)
	if !isFree(name) || !isText(name) && !repeat() {
		name = -1
		if j := s.Column(identifierHeaders...); isFree(j) && repeat() {
			name = j
		} else if k := slices.IndexFunc(texts, func(j int) bool { return isFree(j) && repeat() && len(s.levels(j)) > 1 }); k >= 0 {
			name = texts[k]
		}
	}
	if name < 0 {
		return
	}
	// CRSP's tickers change hands, and its permanent numbers do not.
	if permno := s.Column("permno", "lpermno"); isFree(permno) && !slices.EqualFunc(s.levels(name), s.levels(permno), slices.Equal) {
		name = permno
	}
	for _, j := range texts {
		if r[j] == valueRole && !s.known(fieldOf(s.Text(0, j))) {
			r[j] = textRole
		}
	}
	r[name] = assetRole
}

// namesFields reports whether most texts of column j are fields, and one of them makes a history.
func (s dataFile) namesFields(j int) bool {
	levels, known, useful := s.levels(j), 0, false
	for _, rows := range levels {
		if f := fieldOf(s.Text(int(rows[0]), j)); s.known(f) {
			known, useful = known+1, useful || f.makesHistory()
		}
	}
	return useful && 2*known > len(levels)
}

// noteIgnored tells which columns of a table of assets are not assets.
func (s *dataFile) noteIgnored(r roles) {
	for _, kind := range []struct {
		role
		what string
	}{{textRole, "text"}, {calendarRole, "parts of the date"}, {identifierRole, "identifiers"}, {counterRole, "row numbers"}, {volumeRole, "volumes"}, {totalRole, "totals"}} {
		var headers []string
		for _, j := range r.columns(kind.role) {
			if header := s.Text(0, j); (j > 0 || kind.role != counterRole) && !s.exclude.drop[header] {
				headers = append(headers, header)
			}
		}
		if len(headers) > 0 {
			s.Notef("ignored %s of %s: %s", phrase.Count(len(headers), "column"), kind.what, some(headers))
		}
	}
}

// hasHeader reports whether row 0 holds names. They may all be numbers: 0, 1, 2
// from a data frame, or exchange codes beside the header of the dates.
func (s dataFile) hasHeader() bool {
	if s.date >= 0 {
		return !table.IsDate(s.Text(0, s.date))
	}
	first, _ := s.Number(0, 0)
	counting := first == 0 || first == 1
	for j := range s.Width(0) {
		v, _ := s.Number(0, j)
		if s.IsWord(0, j) || j == 0 && math.IsNaN(v) && s.Text(1, 0) != "" {
			return true
		}
		counting = counting && v == first+float64(j)
	}
	return counting && s.Width(0) > 1
}

// checkUndated refuses labels that are not dates, because the order of their rows is unknown.
func (s dataFile) checkUndated() error {
	if s.date >= 0 {
		return nil
	}
	if s.mostRows(func(i int) bool { return s.IsWord(i, 0) }) {
		i := s.top
		for i < s.Rows()-1 && !s.IsWord(i, 0) {
			i++
		}
		return s.Errorf(i, 0, "is neither a date nor a number; a history needs dates like 2024-01-31 down the first column or "+
			"along the first row (a covariance matrix goes with %s)", setting.Name("cov"))
	}
	return nil
}

// checkNoStrayDates refuses numbers under the header of dates, which would pass as an asset.
func (s dataFile) checkNoStrayDates(columns []int) error {
	for _, j := range columns {
		key := table.Key(s.Text(0, j))
		if (key == "date" || s.date < 0 && j == 0 && slices.Contains(dateHeaders, key)) && s.IsNumber(1, j) && !s.beliesHeader(j) {
			return s.Errorf(1, j, "is not a date; write dates like 2024-01-31, and check that the header lines up with the rows")
		}
	}
	return nil
}
