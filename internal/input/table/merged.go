package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/xlsx"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// spreadMerged gives the value of each merged cell to the cells that it covers.
// Rows and columns that hold nothing of their own stay empty, since merging
// there only makes a cell larger, and a title stays one cell.
func (b *builder) spreadMerged(merged []xlsx.Range) error {
	if len(merged) == 0 {
		return nil
	}
	t := b.t
	var used []bool
	for _, r := range t.rows {
		used = append(used, make([]bool, max(0, len(r.cells)-len(used)))...)
		for j, c := range r.cells {
			used[j] = used[j] || isFilled(c)
		}
	}
	// From the bottom up, so that a row of headings is complete before the one above is judged.
	slices.SortFunc(merged, func(a, b xlsx.Range) int { return cmp.Compare(b.First.Row, a.First.Row) })
	judged, title, room := -1, false, len(t.rows)*len(used)
	for _, m := range merged {
		top, ok := slices.BinarySearchFunc(t.rows, m.First.Row, func(r row, line int) int { return cmp.Compare(r.line, line) })
		left := m.First.Column
		if !ok || left >= len(t.rows[top].cells) || !isFilled(t.rows[top].cells[left]) {
			continue
		}
		if top != judged {
			judged, title = top, t.isTitle(top)
		}
		value, right := t.rows[top].cells[left], min(m.Last.Column, len(used)-1)
		if title {
			right = left
		}
		for i := top; i < len(t.rows) && t.rows[i].line <= m.Last.Row; i++ {
			if room -= right - left + 1; room < 0 {
				return errors.New("merged cells overlap, so the workbook is damaged; save it again")
			}
			if err := b.widen(i, right+1); err != nil {
				return err
			}
			for j := left; j <= right; j++ {
				if used[j] {
					t.rows[i].cells[j] = value
				}
			}
		}
		for j := left; j <= right && t.percent[left] && t.IsNumber(top, left); j++ {
			t.percent[j] = true
		}
	}
	return nil
}

// widen pads row i with blanks to at least n cells.
func (b *builder) widen(i, n int) error {
	r := &b.t.rows[i]
	more := n - len(r.cells)
	if more <= 0 {
		return nil
	}
	b.total += more
	b.held += cellBytes * int64(more)
	if b.total > MaxCells {
		return tooLarge("cells", MaxCells)
	}
	r.cells = append(r.cells, slices.Repeat([]float64{textCell(0)}, more)...)
	return memory.Check(b.held)
}

// isTitle reports whether row i is a title or a remark: one cell, a label with a
// colon, or text above labels that all differ and so need no second name.
func (t *Table) isTitle(i int) bool {
	filled, hasNumber := 0, false
	for j, c := range t.rows[i].cells {
		if isFilled(c) {
			_, x := t.cell(i, j)
			if filled++; filled == 1 && x != nil && strings.HasSuffix(x.s, ":") {
				return true
			}
			hasNumber = hasNumber || x == nil || x.settled
		}
	}
	if filled == 1 || hasNumber || i+1 == len(t.rows) {
		return filled == 1
	}
	seen := map[*text]bool{}
	for j, c := range t.rows[i+1].cells {
		if isFilled(c) {
			_, x := t.cell(i+1, j)
			if x == nil || seen[x] {
				return false
			}
			seen[x] = true
		}
	}
	return true
}
