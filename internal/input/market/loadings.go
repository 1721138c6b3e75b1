package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/decimal"
)

// loadingsFile is a table of factor loadings: a row for each asset and a column
// for each factor, or a row for each pair of them. It has no fixed headers and
// may hold millions of numbers, so it is not read as a namedSheet.
type loadingsFile struct {
	*table.Table
	key     int   // the column of assets
	pairs   int   // the column of factors, or -1 if they stand across
	numbers []int // the columns of loadings
	rows    []int // without the header and the totals

	assets, factors []string
	factorCell      func(k int) (i, j int) // where factor k is first named
	values          *mat.Dense             // assets × factors

	numbersOf func(dst []float64, i int) error // the columns of loadings in row i
}

var dayHeaders = strings.Fields("date asof asofdate datadate modeldate")

func readLoadings(path string, f table.Format) (*loadingsFile, error) {
	whole, err := table.Open(path, f)
	if err != nil {
		return nil, err
	}
	t, err := whole.Frame()
	if err != nil {
		return nil, err
	}
	l := &loadingsFile{Table: t, pairs: -1}
	if err := l.findColumns(); err != nil {
		return nil, err
	}
	for i := 1; i < t.Rows(); i++ {
		name := t.Text(i, l.key)
		if l.key > 0 && t.IsNumber(i, l.key) && strings.Contains(name, ".") { // only the first column keeps the spelling of numbers
			return nil, t.Errorf(i, l.key, "reads as a number, so a name may lose its last zeros; make this the first column")
		}
		if isTicker := name == strings.ToUpper(name); !isTicker && !t.IsLabel(i, l.key) && (table.IsAverage(name) || table.IsTotal(name)) {
			l.Notes = append(l.Notes, fmt.Sprintf("%s: skipped line %d, which holds totals or averages", t.Name, t.Line(i)))
		} else {
			l.rows = append(l.rows, i)
		}
	}
	if len(l.rows) == 0 {
		return nil, fmt.Errorf("%s lists no assets; add a row of loadings for each", t.Name)
	}
	l.numbersOf = t.NumbersOf(l.numbers)
	places := make([]int, len(l.numbers))
	for k, j := range l.numbers {
		if header := strings.TrimSpace(t.Text(0, j) + " " + t.UnitBelow(whole, j)); table.NamesPercent(header) {
			_, places[k] = table.SplitUnit(header)
		}
	}
	if l.pairs >= 0 {
		return l, l.readPairs(places)
	}
	return l, l.readRows(places)
}

// findColumns takes for the assets the column with the best header, or else the first.
func (l *loadingsFile) findColumns() error {
	l.key = max(l.Column(assetHeaders...), 0)
	var skipped []string
	for j := range l.Width(0) {
		switch header := table.Key(l.Text(0, j)); {
		case j == l.key, j == 0 && (header == "" || header == "unnamed0" || header == "index"), slices.Contains(remarkHeaders, header):
		case (header == "factor" || header == "factorname") && l.holdsText(j):
			l.pairs = j
		case l.holdsText(j), slices.Contains(identifierHeaders, header), slices.Contains(tickerHeaders, header), slices.Contains(dayHeaders, header):
			skipped = append(skipped, strconv.Quote(l.Text(0, j)))
		default:
			l.numbers = append(l.numbers, j)
		}
	}
	fractional := func(j int) bool { v, _ := l.Number(0, j); return l.IsNumber(0, j) && v != math.Trunc(v) }
	switch k := slices.IndexFunc(l.numbers, fractional); {
	case len(l.numbers) == 0:
		return fmt.Errorf("%s has no column of loadings; it needs the column asset, and then one of numbers for each factor", l.Name)
	case k >= 0:
		return l.Errorf(0, l.numbers[k], "should be the name of a factor; add a header with asset and the factors' names")
	case l.pairs >= 0 && len(l.numbers) > 1:
		return l.Errorf(0, l.numbers[1], "and %q may both be the loadings; remove one of them", l.Text(0, l.numbers[0]))
	case l.Column(assetHeaders...) < 0 && l.Rows() > 1 && l.IsNumber(1, 0) && strings.Contains(l.Text(1, 0), "."):
		return l.Errorf(1, 0, "should be the name of an asset; add a first column, headed asset")
	case len(skipped) > 0:
		l.Notes = append(l.Notes, l.Name+": "+unused(l.Text(0, l.key), skipped))
	}
	return nil
}

// holdsText reports whether column j has words and no number. One slip among numbers is left to be refused.
func (l *loadingsFile) holdsText(j int) bool {
	words := false
	for i := 1; i < l.Rows(); i++ {
		if l.IsNumber(i, j) {
			return false
		}
		words = words || l.IsWord(i, j)
	}
	return words
}

// read stores the loadings of row i in dst.
func (l *loadingsFile) read(dst []float64, i int, places []int) error {
	if err := l.numbersOf(dst, i); err != nil {
		return err
	}
	for k, v := range dst {
		switch {
		case math.IsNaN(v):
			return l.Errorf(i, l.numbers[k], "leaves %q without a loading; fill it in, with 0 if the factor does not move the asset", l.Text(i, l.key))
		case places[k] > 0 && !l.IsPercent(i, l.numbers[k]):
			dst[k] = decimal.MovePoint(v, places[k])
		}
	}
	return nil
}

func (l *loadingsFile) readRows(places []int) (err error) {
	l.factorCell = func(k int) (int, int) { return 0, l.numbers[k] }
	if l.factors, err = l.Names(len(l.numbers), l.factorCell); err != nil {
		return err
	}
	if l.assets, err = l.Names(len(l.rows), func(r int) (int, int) { return l.rows[r], l.key }); err != nil {
		return err
	}
	l.values = mat.NewDense(len(l.assets), len(l.factors), nil)
	for r, i := range l.rows {
		if err := l.read(l.values.RawRowView(r), i, places); err != nil {
			return err
		}
	}
	return nil
}

// readPairs gives 0 to a pair without a row, as vendors list only an asset's own industry.
func (l *loadingsFile) readPairs(places []int) error {
	assetOf, assetRows, errAssets := l.distinct(l.key, &l.assets)
	factorOf, factorRows, errFactors := l.distinct(l.pairs, &l.factors)
	if err := cmp.Or(errAssets, errFactors); err != nil {
		return err
	}
	if err := table.CheckCells(len(assetRows), len(factorRows)); err != nil {
		return fmt.Errorf("%s: %w", l.Name, err)
	}
	l.factorCell = func(k int) (int, int) { return factorRows[k], l.pairs }
	l.values = mat.NewDense(len(l.assets), len(l.factors), nil)
	values, given := l.values.RawMatrix().Data, make([]bool, len(l.assets)*len(l.factors))
	for r, i := range l.rows {
		at := assetOf[r]*len(l.factors) + factorOf[r]
		if given[at] {
			return l.Errorf(i, l.pairs, "is given a second time for %q; keep one row for each asset and factor, from one date", l.Text(i, l.key))
		}
		given[at] = true
		if err := l.read(values[at:at+1], i, places); err != nil {
			return err
		}
	}
	return nil
}

// distinct lists the names of column j. It returns the position of each row's name, and the first row of each name.
func (l *loadingsFile) distinct(j int, names *[]string) (of, firstRows []int, err error) {
	position := map[string]int{}
	for _, i := range l.rows {
		name := l.Text(i, j)
		if name == "" {
			return nil, nil, l.Errorf(i, j, "should be a name; fill it in")
		}
		if _, seen := position[name]; !seen {
			position[name], *names, firstRows = len(*names), append(*names, name), append(firstRows, i)
		}
		of = append(of, position[name])
	}
	return of, firstRows, nil
}
