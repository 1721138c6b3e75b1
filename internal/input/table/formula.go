package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/input/xlsx"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// ErrUncomputed is the fault of a cell that is wanted and holds only a formula.
var ErrUncomputed = errors.New("holds a formula whose value is not stored; " +
	"open the workbook in a spreadsheet, recalculate and save it, or write the value itself")

// markUncomputed makes each of these cells neither a number, a word nor a
// missing value, so that it is an error to whoever reads it and to no one else.
func (b *builder) markUncomputed(places []xlsx.Place) error {
	t, inLastRow := b.t, false
	for _, p := range places {
		i, _ := slices.BinarySearchFunc(t.rows, p.Row, func(r row, line int) int { return cmp.Compare(r.line, line) })
		if i == len(t.rows) || t.rows[i].line != p.Row || p.Column >= len(t.rows[i].cells) {
			continue // its style made a blank of it
		}
		k := b.newText("="+p.String(), 0)
		if k > maxTexts {
			return tooLarge("different texts", maxTexts)
		}
		t.texts[k].settled, t.texts[k].uncomputed = true, true
		t.rows[i].cells[p.Column] = textCell(k)
		inLastRow = inLastRow || i == len(t.rows)-1
	}
	if last := t.Rows() - 1; inLastRow && last > 1 && IsTotal(t.Text(last, t.left(last))) {
		t.Notef("skipped line %d, which holds totals", t.Line(last))
		t.rows = t.rows[:last]
	}
	return memory.Check(b.held)
}

// CheckComputed refuses a formula without a value. Number, Names and Dates do so
// themselves; whoever takes a cell's Text for its value must ask.
func (t *Table) CheckComputed(i, j int) error {
	if _, x := t.cell(i, j); x != nil && x.uncomputed {
		return fmt.Errorf("%s: cell %s %w", t.Name, x.s[1:], ErrUncomputed)
	}
	return nil
}

// CheckColumn is CheckComputed for every cell of column j.
func (t *Table) CheckColumn(j int) error {
	for i := 0; i < t.Rows() && t.sep == 0; i++ {
		if err := t.CheckComputed(i, j); err != nil {
			return err
		}
	}
	return nil
}

// checkHeader is CheckComputed for the first rows, which tell what columns are wanted.
func (t *Table) checkHeader(rows int) error {
	for i := range rows {
		for j := range t.Width(i) {
			if err := t.CheckComputed(i, j); err != nil {
				return err
			}
		}
	}
	return nil
}
