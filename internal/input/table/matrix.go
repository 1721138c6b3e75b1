package table

import (
	"fmt"
	"math"
	"slices"
)

// Matrix is a square matrix with its columns in the order of its rows.
type Matrix struct {
	N      int
	Names  []string  // nil if the file has none
	Values []float64 // row by row
	Corner string    // the text above the names, if they are on both edges
	Notes  []string  // as in Table
}

// Symmetric finds a symmetric matrix in a table that is not yet framed. It has names
// on both edges, one or none, and columns are matched to rows by name. Either
// triangle may be blank or left out.
func (t *Table) Symmetric() (*Matrix, error) {
	t, err := t.frameMatrix()
	if err != nil {
		return nil, err
	}
	t = t.withoutMargins()
	top, left := t.edges()
	n := t.Rows() - top
	for j := left; n > 0 && j < t.Width(0); j++ {
		if t.IsWord(top, j) && t.IsWord(t.Rows()-1, j) {
			return nil, t.Errorf(top, j, "starts a column of text; keep only names in the first column, and numbers in the others")
		}
	}
	if n == 0 || n != t.Width(0)-left {
		return nil, t.notSquare(top, left)
	}
	if err := CheckCells(n, n); err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	if err := t.checkNumericNames(top, left, n); err != nil {
		return nil, err
	}
	names, columns, err := t.matchEdges(top, left, n)
	if err != nil {
		return nil, err
	}
	m := &Matrix{N: n, Names: names, Values: make([]float64, n*n), Notes: t.Notes}
	if top+left == 2 {
		m.Corner = t.Text(0, 0)
	}
	for i := range n {
		for j, column := range columns {
			if m.Values[i*n+j], err = t.Number(top+i, column); err != nil {
				return nil, err
			}
		}
	}
	for i := range n {
		for j := range i + 1 {
			if problem := m.mirror(i, j); problem != "" {
				return nil, t.Errorf(top+i, columns[j], "%s", problem)
			}
		}
	}
	return m, nil
}

// mirror makes entries (i, j) and (j, i) equal, or says why they cannot be.
func (m *Matrix) mirror(i, j int) (problem string) {
	a, b := &m.Values[i*m.N+j], &m.Values[j*m.N+i]
	scale := math.Sqrt(math.Abs(m.Values[i*m.N+i])) * math.Sqrt(math.Abs(m.Values[j*m.N+j]))
	switch {
	case math.IsNaN(*a) && math.IsNaN(*b):
		return "is a missing value; the matrix needs a number there"
	case math.IsNaN(*a):
		*a = *b
	case math.Abs(*a-*b) > symmetryTolerance*max(scale, math.Abs(*a)):
		return fmt.Sprintf("differs from %g across the diagonal; the matrix must be symmetric", *b)
	case !math.IsNaN(*b):
		*a += (*b - *a) / 2
	}
	*b = *a
	return ""
}

// edges returns 1 for a header row and 1 for a column of names. Names may be
// numbers, so the shape counts as well as the content.
func (t *Table) edges() (top, left int) {
	rows, width := t.Rows(), t.Width(0)
	switch {
	case rows == width+1 && (width == 1 || !t.IsWord(rows-1, 0)):
		return 1, 0
	case width == rows+1 && !t.IsWord(0, width-1) && t.Text(0, 0) != "":
		return 0, 1
	case !t.IsWord(0, 0) && !t.IsMissing(0, 0):
		return 0, 0
	}
	return 1, 1
}

// checkNumericNames keeps the entries of a matrix that is not square, or lacks
// its first, from passing as names. Numbers that name something are whole, as
// codes are, or rise past 1, as maturities do.
func (t *Table) checkNumericNames(top, left, n int) error {
	if top+left == 0 || top+left == 1 && t.IsWord(0, 0) {
		return nil
	}
	whole, rising, counting, last := true, true, true, math.Inf(-1)
	for k := range n {
		i, j := 0, left+k
		if top == 0 {
			i, j = k, 0
		}
		if t.IsWord(i, j) {
			return nil
		}
		v, _ := t.Number(i, j)
		whole, rising = whole && v == math.Trunc(v), rising && v > last
		counting, last = counting && (v == last+1 || k == 0 && (v == 0 || v == 1)), v
	}
	labelled := t.IsWord(0, 0)
	switch plausible := whole || rising && (labelled || last > 1 && n > 2); {
	case labelled && !plausible:
		return t.Errorf(0, 0, "is not a number; correct it, or, if the first row and column are names, write them as words")
	case top+left == 2 && !labelled && (!plausible || t.Text(0, 0) != ""):
		return t.Errorf(0, 0, "is a missing value; the matrix needs a number there, or words in its first row and column if they are names")
	case !plausible:
		return t.notSquare(0, 0)
	case top+left == 1, !counting && (!labelled || !whole):
		t.Notef("took numbers such as %s for names; if they are entries, make the matrix square with a number in its first cell", t.Text(0, left*top))
	}
	return nil
}

func (t *Table) notSquare(top, left int) error {
	return fmt.Errorf("%s has %d rows and %d columns of numbers; the matrix must be square, with a row and a column for each name",
		t.Name, t.Rows()-top, t.Width(0)-left)
}

// matchEdges returns the names and, for each, its column.
func (t *Table) matchEdges(top, left, n int) (names []string, columns []int, err error) {
	var across []string
	if top == 1 {
		if across, err = t.Names(n, func(k int) (int, int) { return 0, left + k }); err != nil {
			return nil, nil, err
		}
	}
	names = across
	if left == 1 {
		if names, err = t.Names(n, func(k int) (int, int) { return top + k, 0 }); err != nil {
			return nil, nil, err
		}
	}
	position := make(map[string]int, n)
	for k, name := range across {
		position[name] = k
	}
	columns = make([]int, n)
	for k := range columns {
		at, ok := k, true
		if across != nil {
			at, ok = position[names[k]]
		}
		if !ok {
			if at = slices.IndexFunc(across, func(name string) bool { return Key(name) == Key(names[k]) }); at >= 0 {
				return nil, nil, t.Errorf(top+k, 0, "is spelt %s in the header; use the same names on both edges", quote(across[at]))
			}
			return nil, nil, t.Errorf(top+k, 0, "names a row but no column; use the same names on both edges")
		}
		columns[k] = left + at
	}
	return names, columns, nil
}

// Names returns the texts of the n cells that at locates, and refuses blank and repeated ones.
func (t *Table) Names(n int, at func(k int) (i, j int)) ([]string, error) {
	names, seen := make([]string, n), make(map[string]int, n)
	for k := range names {
		i, j := at(k)
		names[k] = t.Text(i, j)
		if names[k] == "" || t.CheckComputed(i, j) != nil {
			return nil, t.Errorf(i, j, "should be a name; fill it in")
		}
		if first, ok := seen[names[k]]; ok {
			fi, fj := at(first)
			return nil, t.Errorf(i, j, "is repeated from line %d, column %d; rename or remove one of them", t.Line(fi), t.fileColumn(fj)+1)
		}
		seen[names[k]] = k
	}
	return names, nil
}
