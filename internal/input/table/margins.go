package table

import (
	"math"
	"slices"
	"strings"
)

// assetFigures head the columns, other than statistics, that often stand beside a covariance matrix.
var assetFigures = strings.Fields("mu return expectedreturn vol weight")

// withoutMargins leaves out what stands around a matrix with names on both edges:
// columns of text or of statistics, and totals. Any other column without a row
// may be an asset whose row is lost, so it stays, to be refused.
func (t *Table) withoutMargins() *Table {
	if t.Rows() < 3 || t.columns == nil {
		return t
	}
	across := map[string]bool{}
	for j := range t.Width(0) {
		across[t.Text(0, j)] = true
	}
	isText := func(j int) bool { return t.IsWord(1, j) && t.IsWord(2, j) }
	key := -1
	for j := t.Width(0) - 1; j >= 0; j-- {
		if isText(j) && across[t.Text(1, j)] && across[t.Text(2, j)] {
			key = j
		}
	}
	if key < 0 {
		return t
	}
	f, last := t.Slice(0, t.Rows()), t.Rows()-1
	if label := t.Text(last, key); IsTotal(label) && (!across[label] || t.addsUp(last)) {
		f.rows = f.rows[:last]
		f.Notef("skipped line %d, which holds totals", t.Line(last))
	}
	down := map[string]bool{}
	for i := 1; i < f.Rows(); i++ {
		down[t.Text(i, key)] = true
	}
	f.columns = []int{t.columns[key]}
	for j, column := range t.columns {
		header := t.Text(0, j)
		switch rest, _ := SplitUnit(header); {
		case j == key:
		case !down[header] && (isText(j) || IsTotal(header) || IsStatistic(rest) || slices.Contains(assetFigures, Key(rest))):
			f.Notef("skipped the column %s, which is no part of the matrix", quote(header))
		default:
			f.columns = append(f.columns, column)
		}
	}
	return f
}

// addsUp reports whether row i holds the sums of the rows above it, and so is no asset called Total.
func (t *Table) addsUp(i int) bool {
	for j := range t.Width(0) {
		var sum, size float64
		for above := 1; above < i; above++ {
			v, _ := t.Number(above, j) // text counts as 0
			sum, size = sum+v, size+math.Abs(v)
		}
		if t.IsNumber(i, j) {
			if total, _ := t.Number(i, j); !(math.Abs(total-sum) <= symmetryTolerance*size) {
				return false
			}
		}
	}
	return true
}
