package table

import (
	"fmt"
	"slices"
	"strings"
)

// frameMatrix is Frame for a matrix of which only one triangle may be written.
func (t *Table) frameMatrix() (*Table, error) {
	for t.Rows() > 2 && t.filled(0) <= 2 && strings.HasSuffix(t.Text(0, t.left(0)), ":") {
		t = t.Slice(1, t.Rows()) // Frame knows "Exported:, 2024-01-02" only above a header
	}
	end := t.Rows()
	for end > 0 && !t.endsInNumber(end-1) {
		end--
	}
	// Rows grow by a cell in a lower triangle, and shrink in an upper one that is flush left.
	if first := t.staircase(end, 1); end-first > 1 && t.right(first)-t.left(first) <= 2 {
		return t.frameTriangle(first, end, false)
	}
	if first := t.staircase(end, -1); end-first > 1 && t.right(end-1)-t.left(end-1) <= 2 {
		return t.frameTriangle(first, end, true)
	}
	return t.Frame()
}

func (t *Table) endsInNumber(i int) bool {
	j := t.right(i) - 1
	return !t.IsWord(i, j) && !t.IsMissing(i, j)
}

// staircase returns the first of the rows before end that each reach step cells further than the last.
func (t *Table) staircase(end, step int) int {
	first := max(end-1, 0)
	for first > 0 && t.right(first)-t.right(first-1) == step && t.left(first) == t.left(first-1) &&
		(t.endsInNumber(first-1) || step > 0 && t.filled(first-1) > 1) {
		first--
	}
	return first
}

// frameTriangle frames rows first to end-1, with the row above them if that has a name for each.
func (t *Table) frameTriangle(first, end int, upper bool) (*Table, error) {
	n, width := end-first, max(t.right(first), t.right(end-1))
	if err := CheckCells(n, n); err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	top := first
	if above := first - 1; above >= 0 {
		fits := t.filled(above) >= n && t.right(above) <= width
		switch {
		case fits && (!t.endsInNumber(above) || t.filled(above) == n):
			top--
		case fits, t.filled(above) > 2 && t.endsInNumber(above), t.IsNumber(above, t.left(above)):
			return t.Frame() // more of the matrix, which then is no triangle
		}
	}
	f := t.Slice(top, end)
	f.rows = slices.Clone(f.rows)
	for i := top; i < end; i++ {
		cells, at := t.rows[i].cells[:t.right(i)], width-n // where the numbers start
		switch {
		case i < first:
			at = 0 // names may lack the corner
		case !upper:
			continue
		}
		f.rows[i-top].cells = slices.Concat(cells[:at], slices.Repeat([]float64{textCell(0)}, width-len(cells)), cells[at:])
	}
	if end < t.Rows() {
		f.noteFooter(t, end)
	}
	f.columns = f.usedColumns()
	return f, nil
}
