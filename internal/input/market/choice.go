package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// A reading is the field chosen for an asset, with those that go with it.
type reading struct {
	series
	splits, dividends int // the columns of the factors that adjust it, or -1
	traded            int // the column of its close as traded, or -1
}

// choose picks the field of a to read: the one asked for, or else the best.
func (s dataFile) choose(a asset) (reading, error) {
	best, err := s.bestField(a)
	r := reading{series: best, splits: -1, dividends: -1, traded: -1}
	if err != nil || len(a.fields) == 1 {
		return r, err
	}
	beside := func(quantities ...quantity) int { // in the same rows
		for _, q := range quantities {
			found := series{column: -1, field: field{rank: math.MaxInt}}
			for _, f := range a.fields {
				if f.quantity == q && f.rank < found.rank && f.date == best.date && (f.column != best.column || f.text == best.text) && !s.isEmpty(f) {
					found = f
				}
			}
			if found.column >= 0 {
				return found.column
			}
		}
		return -1
	}
	r.traded = beside(unadjustedClose, crspPrice, closingPrice)
	if best.isPrice() && best.quantity != adjustedClose && !s.asked(best.field) {
		r.splits, r.dividends = beside(splitFactor), beside(dividendFactor)
	}
	return r, nil
}

func (s dataFile) isEmpty(f series) bool {
	if f.rows == nil {
		return s.firstValue(s.top, f.column) == s.Rows()
	}
	return !slices.ContainsFunc(f.rows, func(i int32) bool { return !s.IsMissing(int(i), f.column) })
}

func (s dataFile) bestField(a asset) (series, error) {
	if len(a.fields) == 1 && (s.field == "" || a.fields[0].text == "") {
		return a.fields[0], nil
	}
	keep := func(is func(series) bool) []series {
		return slices.DeleteFunc(slices.Clone(a.fields), func(f series) bool { return !is(f) })
	}
	fit := keep(func(f series) bool { return s.asked(f.field) })
	if q := fieldOf(s.field).quantity; len(fit) == 0 && q.makesHistory() { // "adj close" finds "adjusted"
		fit = keep(func(f series) bool { return f.quantity == q || q == closingPrice && f.quantity == crspPrice })
	}
	switch {
	case len(fit) > 0:
	case s.field != "" && !s.isIndex:
		return series{}, fmt.Errorf("%s: %s has no field %q in %s; %s", setting.Name("field"), a.name, s.field, s.Name, Suggest(s.field, fieldTexts(a.fields)))
	default:
		if fit = keep(func(f series) bool { return f.makesHistory() }); len(fit) == 0 {
			fit = keep(func(f series) bool { return f.quantity == unknownQuantity })
		}
	}
	if len(fit) == 0 {
		return series{}, fmt.Errorf("%s: %s has no close or return among %s; say which to read with %s", s.Name, a.name, some(fieldTexts(a.fields)), setting.Name("field"))
	}
	// A download that failed for one ticker adds an adjusted close that is empty.
	unfit := func(f series) float64 {
		wrongKind := s.input != "" && f.isReturn() == (s.input == prices)
		return 2*oneIf(s.firstValue(s.top, f.column) == s.Rows()) + oneIf(wrongKind)
	}
	compare := func(a, b series) int {
		return cmp.Or(cmp.Compare(unfit(a), unfit(b)), cmp.Compare(a.quantity, b.quantity), cmp.Compare(a.rank, b.rank))
	}
	slices.SortStableFunc(fit, compare)
	for _, f := range a.fields { // pandas tells a second asset's Close from the first by a number
		if f.text == fit[0].text+".1" && !s.asked(fit[0].field) {
			return series{}, s.errRivals(a, fit[0], f)
		}
	}
	if len(fit) > 1 && compare(fit[0], fit[1]) == 0 {
		return series{}, s.errRivals(a, fit[0], fit[1])
	}
	return fit[0], nil
}

func (s dataFile) errRivals(a asset, one, other series) error {
	if one.text == other.text {
		return s.Errorf(max(s.top-1, 0), other.column, "is repeated for %s; rename or remove one of them, or add a row that names each column's asset", a.name)
	}
	return fmt.Errorf("%s: the history of %s could be %q or %q; say which with %s", s.Name, a.name, one.text, other.text, setting.Name("field"))
}

func fieldTexts(fields []series) []string {
	texts := make([]string, len(fields))
	for k, f := range fields {
		texts[k] = f.text
	}
	return texts
}

// describe names what a reading reads.
func (s dataFile) describe(r reading) string {
	text := r.text
	if r.splits >= 0 {
		text += " / " + s.Text(0, r.splits)
	}
	if r.dividends >= 0 {
		text += " × " + s.Text(0, r.dividends)
	}
	return text
}

// declaredInput returns what the fields read say of their numbers, or "".
func (s dataFile) declaredInput(names []string, readings []reading) (string, error) {
	price := slices.IndexFunc(readings, func(r reading) bool { return r.isPrice() })
	ret := slices.IndexFunc(readings, func(r reading) bool { return r.isReturn() })
	// A name that merely ends in a field, such as "Bond Total Return", declares nothing.
	isName := func(k int) bool { return s.top == 1 && names[k] == s.Text(0, readings[k].column) }
	switch {
	case price >= 0 && ret >= 0 && !isName(price) && !isName(ret):
		return "", fmt.Errorf("%s has prices for %s (%s) but returns for %s (%s); give one kind, or name a field that all have with %s",
			s.Name, names[price], readings[price].text, names[ret], readings[ret].text, setting.Name("field"))
	case price >= 0 && (!isName(price) || len(names) == 1 && names[0] == assetName(s.Name)):
		return prices, nil
	case ret >= 0 && fold(readings[ret].text) == "trt1m":
		return percent, nil
	}
	return "", nil
}
