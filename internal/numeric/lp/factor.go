package lp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

const (
	// denseShare is the share of nonzeros from which elimination goes on in a dense matrix.
	denseShare = 0.4
	// Between factorizations there are at least minUpdates updates, and in a sparse basis at most maxUpdates.
	minUpdates = 12
	maxUpdates = 100
)

// factors represent the inverse of a basis. Up to order it is
//
//	B = [K  0]
//	    [S -I]
//
// where the second block of rows has basic slacks. Only K is factored: by
// sparse pivots while they are cheap, and the rest densely. S is read from the
// matrix. A column's position in B is the row of its pivot, so a solve works in
// place. Later changes are kept in product form.
type factors struct {
	columns []line
	work    *int64

	// owner is the column of the matrix that pivots in each row, or none for the row's slack.
	owner  []int32
	pivots []elimination
	dense  denseLU
	etas   []eta

	// The work of factoring, of a solve with K, of a pass over the etas, and of all such passes.
	factorWork, solveWork, etaWork, spent int64

	active active
	place  []int32
	sum    []float64
}

// eta records that a column with B⁻¹a = rest + pivot·e[at] took position at.
type eta struct {
	at    int
	pivot float64
	rest  line
	index []int32 // rest's buffer, kept while rest is stored in full
}

func newFactors(columns []line, m int, work *int64) factors {
	return factors{columns: columns, work: work, owner: make([]int32, m), place: make([]int32, m), sum: make([]float64, m)}
}

// factor factors the given columns on the given rows, and sets owner. Unless
// every row and column gets a pivot, the factors are of no use, but owner
// describes a basis that is not singular. It returns false if stopped.
func (f *factors) factor(cols, rows []int32, stop func() bool) bool {
	f.pivots, f.etas = f.pivots[:0], f.etas[:0]
	f.factorWork, f.solveWork, f.etaWork, f.spent = 0, 0, 0, 0
	d := &f.dense
	d.rows, d.cols = append(d.rows[:0], rows...), d.cols[:0]
	f.placeRows()
	entries := 0
	for c, j := range cols {
		d.cols = append(d.cols, int32(c))
		entries += len(f.columns[j].value)
	}
	column := func(c int32) *line { return &f.columns[cols[c]] }
	if !isDense(entries, len(f.owner), len(cols)) {
		if !f.factorSparse(cols, rows, stop) {
			return false
		}
		column = func(c int32) *line { return &f.active.columns[c] }
	}
	d.reset()
	for k, c := range d.cols {
		if k%64 == 63 && stop() {
			return false
		}
		from, to := column(c), d.t.Row(k)
		for e, v := range from.value {
			if at := f.place[from.at(e)]; at != none {
				to[at] = v
			}
		}
	}
	size := int64(len(d.t.Data))
	if !d.factor(stop) {
		return false
	}
	rank := int64(len(d.cols))
	f.factorWork += sparseCost*int64(entries) + size*(rank/6+8*sparseCost)
	f.solveWork += rank * (rank + 100)
	*f.work += f.factorWork
	f.assignPositions(cols)
	return true
}

func isDense(entries, height, width int) bool {
	return float64(entries) >= denseShare*float64(height)*float64(width)
}

// placeRows sets place to each row's place in the dense block.
func (f *factors) placeRows() {
	fill(f.place, none)
	for k, i := range f.dense.rows {
		f.place[i] = int32(k)
	}
}

// factorSparse makes the sparse pivots, and lists what is left for the dense block.
func (f *factors) factorSparse(cols, rows []int32, stop func() bool) bool {
	a, d := &f.active, &f.dense
	a.load(f.columns, cols, rows, f.place)
	exhausted := false
	for !isDense(a.nnz, a.height, a.width) {
		if len(f.pivots)%16 == 0 && stop() {
			return false
		}
		row, col := a.choose()
		if exhausted = row == none; exhausted {
			break
		}
		e := grow(&f.pivots)
		a.eliminate(e, row, col)
		f.solveWork += e.lower.cost() + e.upper.cost()
	}
	f.factorWork = 3 * sparseCost * a.work
	d.rows, d.cols = d.rows[:0], d.cols[:0]
	for _, i := range rows {
		if a.byRow.count[i] != none {
			d.rows = append(d.rows, i)
		}
	}
	for c := range cols {
		if a.byCol.count[c] != none && !exhausted {
			d.cols = append(d.cols, int32(c))
		}
	}
	f.placeRows()
	return true
}

// assignPositions sets owner, and renames the columns in U by their positions.
func (f *factors) assignPositions(cols []int32) {
	f.place = reuse.Slice(f.place, max(len(cols), len(f.owner)))
	position := f.place
	fill(f.owner, none)
	for k := range f.pivots {
		e := &f.pivots[k]
		f.owner[e.row], position[e.col] = cols[e.col], e.row
	}
	for k, c := range f.dense.cols {
		i := f.dense.rows[k]
		f.owner[i], position[c] = cols[c], i
	}
	for k := range f.pivots {
		index := f.pivots[k].upper.index
		for e, c := range index {
			index[e] = position[c]
		}
	}
	f.place = f.place[:len(f.owner)]
}

// rank is the number of pivots in K.
func (f *factors) rank() int { return len(f.pivots) + len(f.dense.cols) }

// solve sets v to B⁻¹v.
func (f *factors) solve(v []float64) {
	for k := range f.pivots {
		if e := &f.pivots[k]; v[e.row] != 0 && len(e.lower.index) > 0 {
			e.lower.addTo(v, -v[e.row])
		}
	}
	f.dense.solve(v, false)
	for k := len(f.pivots) - 1; k >= 0; k-- {
		e := &f.pivots[k]
		t := v[e.row]
		for at, i := range e.upper.index {
			t -= e.upper.value[at] * v[i]
		}
		v[e.row] = t / e.pivot
	}
	if f.rank() < len(v) {
		clear(f.sum)
		for i, j := range f.owner {
			if j != none && v[i] != 0 {
				f.columns[j].addTo(f.sum, v[i])
				*f.work += f.columns[j].cost()
			}
		}
		for i, j := range f.owner {
			if j == none {
				v[i] = f.sum[i] - v[i]
			}
		}
	}
	for k := range f.etas {
		if e := &f.etas[k]; v[e.at] != 0 {
			v[e.at] /= e.pivot
			e.rest.addTo(v, -v[e.at])
		}
	}
	f.charge()
}

// solveT sets v to B⁻ᵀv.
func (f *factors) solveT(v []float64) {
	for k := len(f.etas) - 1; k >= 0; k-- {
		e := &f.etas[k]
		v[e.at] = (v[e.at] - e.rest.dot(v)) / e.pivot
	}
	touched := false
	for i, j := range f.owner {
		f.sum[i] = 0
		if j == none && v[i] != 0 {
			f.sum[i], v[i], touched = v[i], -v[i], true
		}
	}
	if touched {
		for i, j := range f.owner {
			if j != none {
				v[i] += f.columns[j].dot(f.sum)
				*f.work += f.columns[j].cost()
			}
		}
	}
	for k := range f.pivots {
		if e := &f.pivots[k]; v[e.row] != 0 {
			v[e.row] /= e.pivot
			if len(e.upper.index) > 0 {
				e.upper.addTo(v, -v[e.row])
			}
		}
	}
	f.dense.solve(v, true)
	for k := len(f.pivots) - 1; k >= 0; k-- {
		if e := &f.pivots[k]; len(e.lower.index) > 0 {
			v[e.row] -= e.lower.dot(v)
		}
	}
	f.charge()
}

func (f *factors) charge() {
	f.spent += f.etaWork
	*f.work += f.solveWork + f.etaWork + int64(2*sparseCost*len(f.owner))
}

// update replaces the column at a position by a, given v = B⁻¹a.
func (f *factors) update(at int, v []float64) {
	e := grow(&f.etas)
	e.at, e.pivot = at, v[at]
	e.rest = line{e.index[:0], e.rest.value[:0]}
	for i, t := range v {
		if i != at && math.Abs(t) > dropTol {
			e.rest.push(int32(i), t)
		}
	}
	e.index = e.rest.index
	if worthFull(2*len(e.index), len(v)) {
		e.rest = line{value: append(e.rest.value[:0], v...)}
		e.rest.value[at] = 0
	}
	f.etaWork += e.rest.cost()
	*f.work += int64(sparseCost * len(v))
}

// dueForRefactor reports whether the updates have cost as much as new factors would, or are too many to trust.
func (f *factors) dueForRefactor() bool {
	updates := len(f.etas)
	return updates >= max(maxUpdates, len(f.dense.cols)/4) ||
		updates >= minUpdates && f.spent > f.factorWork+8*f.solveWork
}
