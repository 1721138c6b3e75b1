package lp

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// searchLines is how many rows and columns may offer a pivot before the best is taken.
const searchLines = 4

// buckets keeps items in doubly linked lists by their count.
type buckets struct{ first, next, previous, count []int32 }

const none = -1

func (b *buckets) reset(items, maxCount int) {
	b.first = reuse.Slice(b.first, maxCount+1)
	b.next, b.previous, b.count = reuse.Slice(b.next, items), reuse.Slice(b.previous, items), reuse.Slice(b.count, items)
	fill(b.first, none)
	fill(b.count, none)
}

// move puts item i in the list of the given count, or in no list if that is none.
func (b *buckets) move(i int32, count int) {
	if old := b.count[i]; old != none {
		next, previous := b.next[i], b.previous[i]
		if previous == none {
			b.first[old] = next
		} else {
			b.next[previous] = next
		}
		if next != none {
			b.previous[next] = previous
		}
	}
	b.count[i] = int32(count)
	if count != none {
		next := b.first[count]
		b.first[count], b.next[i], b.previous[i] = i, next, none
		if next != none {
			b.previous[next] = i
		}
	}
}

// elimination is one sparse pivot with its column of L and its row of U.
type elimination struct {
	row, col     int32
	pivot        float64
	lower, upper line
}

// active is the submatrix that sparse elimination has yet to factor.
type active struct {
	columns            []line
	rows               [][]int32 // patterns only
	byRow, byCol       buckets
	height, width, nnz int
	slot               []int32 // for each row, its place in the column at hand, plus one
	work               int64
}

// load starts from the given columns on the given rows; place is none for every other row.
func (a *active) load(columns []line, cols, rows, place []int32) {
	m, longest := len(place), max(len(rows), len(cols))
	a.columns, a.rows, a.slot = reuse.Slice(a.columns, len(cols)), reuse.Slice(a.rows, m), reuse.Slice(a.slot, m)
	a.height, a.width, a.nnz = len(rows), len(cols), 0
	a.byRow.reset(m, longest)
	a.byCol.reset(len(cols), longest)
	for _, i := range rows {
		a.rows[i] = a.rows[i][:0]
	}
	for c, j := range cols {
		from, to := &columns[j], &a.columns[c]
		to.clear()
		for k, v := range from.value {
			if i := from.at(k); v != 0 && place[i] != none {
				to.push(int32(i), v)
				a.rows[i] = append(a.rows[i], int32(c))
			}
		}
		a.nnz += len(to.index)
		a.byCol.move(int32(c), len(to.index))
	}
	for _, i := range rows {
		a.byRow.move(i, len(a.rows[i]))
	}
	a.work = int64(a.nnz + m)
}

// least returns the size from which an entry of column c may be a pivot.
func (a *active) least(c int32) float64 {
	largest := 0.0
	for _, v := range a.columns[c].value {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	a.work += int64(len(a.columns[c].value))
	return max(markowitzThreshold*largest, singularTol)
}

// choose returns a stable pivot of low Markowitz count, searching short lines
// first, or none if all that is left is negligible (Markowitz, "The elimination
// form of the inverse and its application to linear programming"). It suits a
// sparse submatrix, where it reads only a few lines for each pivot.
func (a *active) choose() (row, col int32) {
	row, col = none, none
	best, searched := math.MaxInt, 0
	offer := func(i, c int32) {
		if merit := (len(a.rows[i]) - 1) * (len(a.columns[c].index) - 1); merit < best {
			row, col, best = i, c, merit
		}
	}
	for count := 1; count < len(a.byCol.first); count++ {
		enough := func() bool {
			searched++
			return row != none && (searched >= searchLines || best <= (count-1)*(count-1))
		}
		for c := a.byCol.first[count]; c != none; c = a.byCol.next[c] {
			least := a.least(c)
			for k, v := range a.columns[c].value {
				if math.Abs(v) >= least {
					offer(a.columns[c].index[k], c)
				}
			}
			if enough() {
				return row, col
			}
		}
		for i := a.byRow.first[count]; i != none; i = a.byRow.next[i] {
			for _, c := range a.rows[i] {
				column := &a.columns[c]
				if math.Abs(column.value[slices.Index(column.index, i)]) >= a.least(c) {
					offer(i, c)
				}
			}
			if enough() {
				return row, col
			}
		}
	}
	return row, col
}

// take removes the entry in row i from column c, and returns it.
func (a *active) take(i, c int32) float64 {
	column := &a.columns[c]
	k, last := slices.Index(column.index, i), len(column.index)-1
	v := column.value[k]
	column.index[k], column.value[k] = column.index[last], column.value[last]
	column.index, column.value = column.index[:last], column.value[:last]
	a.nnz--
	a.work += int64(k + 8)
	return v
}

// eliminate pivots on (row, col), and records that in e.
func (a *active) eliminate(e *elimination, row, col int32) {
	e.row, e.col, e.pivot = row, col, a.take(row, col)
	e.lower.clear()
	e.upper.clear()
	for k, i := range a.columns[col].index {
		e.lower.push(i, a.columns[col].value[k]/e.pivot)
		pattern := a.rows[i]
		pattern[slices.Index(pattern, col)] = pattern[len(pattern)-1]
		a.rows[i] = pattern[:len(pattern)-1]
	}
	a.nnz -= len(e.lower.index)
	for _, c := range a.rows[row] {
		if c == col {
			continue
		}
		u := a.take(row, c)
		e.upper.push(c, u)
		if len(e.lower.index) > 0 {
			a.subtract(c, u, &e.lower)
		}
		a.byCol.move(c, len(a.columns[c].index))
	}
	for _, i := range e.lower.index {
		a.byRow.move(i, len(a.rows[i]))
	}
	a.byRow.move(row, none)
	a.byCol.move(col, none)
	a.height--
	a.width--
}

// subtract takes u times l from column c.
func (a *active) subtract(c int32, u float64, l *line) {
	column := &a.columns[c]
	for k, i := range column.index {
		a.slot[i] = int32(k + 1)
	}
	for k, i := range l.index {
		if at := a.slot[i]; at > 0 {
			column.value[at-1] -= u * l.value[k]
			continue
		}
		column.push(i, -u*l.value[k])
		a.rows[i] = append(a.rows[i], c)
		a.nnz++
	}
	for _, i := range column.index {
		a.slot[i] = 0
	}
	a.work += int64(len(column.index) + len(l.index))
}
