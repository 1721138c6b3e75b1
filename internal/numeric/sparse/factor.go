package sparse

import "github.com/ellzero/ellzero/internal/numeric/kernel"

const (
	// vectorWork is the fewest multiply-adds that repay a call of a vector kernel.
	vectorWork = 24
	// productSide is the least width and depth that repay a product of matrices.
	productSide = 6
)

// scratch is the working room of factorisations and solves.
type scratch struct {
	local    []int32 // of each row of L among those of the target supernode
	relative []int32 // the same, of each row of an update
	scaled   []float64
	product  []float64
	x        []float64
}

// Factor factors the matrix that has the analysed pattern and the given values.
// The first positive variables are to have positive pivots, and the rest negative.
// It returns the number of pivots that it replaced. The first call allocates the
// factor, through the memory guard.
//
// It is the left-looking supernodal algorithm (Ng and Peyton, "Block sparse
// Cholesky algorithms on advanced uniprocessor computers"). Threads share only
// products of matrices, so their number does not change the result.
func (f *LDL) Factor(values []float64, positive int) (regularised int) {
	return f.factor(values, positive, len(f.order))
}

// Positive is [LDL.Factor] with every pivot expected to be positive, and reports
// whether they were. It stops early if not, and leaves nothing to solve with.
func (f *LDL) Positive(values []float64) bool { return f.factor(values, len(f.order), 0) == 0 }

// factor gives up once it has replaced more than most pivots.
func (f *LDL) factor(values []float64, positive, most int) (regularised int) {
	if f.place == nil {
		f.allocate()
	} else {
		clear(f.values)
	}
	for k, at := range f.place {
		f.values[at] = values[k]
	}
	var work, polled int64
	done := 0
	for k := range f.supernodes {
		s := &f.supernodes[k]
		if updates := f.updates[done:s.updates]; len(updates) > 0 {
			work += f.gather(s, updates)
			done = s.updates
		}
		regularised += f.eliminate(s, positive)
		if regularised > most {
			break
		}
		if work > polled+pollInterval {
			polled = work
			f.team.PollAfter(work)
		}
	}
	return regularised
}

// gather subtracts from a supernode what earlier columns contribute to it, and
// returns the work that this took.
func (f *LDL) gather(s *supernode, updates []update) (work int64) {
	local, height := f.local, int(s.height)
	for k, i := range f.rowsOf(s) {
		local[i] = int32(k)
	}
	target := f.values[s.values:]
	for _, u := range updates {
		source := &f.supernodes[u.source]
		rows := f.rowsOf(source)[u.from:]
		work += int64(len(rows)) * int64(u.columns) * int64(source.width+indirectWork)
		if source.width == 1 && u.columns == 1 { // most updates of a very sparse factor
			values := f.values[source.values+int(u.from):][:len(rows)]
			column, scale := target[int(rows[0]-s.first)*height:], values[0]*f.pivots[source.first]
			for k, i := range rows {
				column[local[i]] -= scale * values[k]
			}
			continue
		}
		if source.width > 1 && int(source.width)*len(rows) >= vectorWork {
			f.subtractBlock(s, source, u)
			continue
		}
		for c := range source.width {
			pivot := f.pivots[source.first+c]
			values := f.values[source.values+int(c*source.height+u.from):][:len(rows)]
			for j, row := range rows[:u.columns] {
				column, scale := target[int(row-s.first)*height:], values[j]*pivot
				for k := j; k < len(rows); k++ {
					column[local[rows[k]]] -= scale * values[k]
				}
			}
		}
	}
	return work
}

// subtractBlock computes an update as a dense block, and scatters it.
func (f *LDL) subtractBlock(s, source *supernode, u update) {
	rows := f.rowsOf(source)[u.from:]
	depth, columns, stride := int(source.width), int(u.columns), int(source.height)
	l, pivots := f.values[source.values+int(u.from):], f.pivots[source.first:][:depth]
	relative := f.relative[:len(rows)]
	for k, i := range rows {
		relative[k] = f.local[i]
	}
	contiguous := int(relative[len(rows)-1]-relative[0]) == len(rows)-1

	scaled := kernel.Matrix{Rows: columns, Cols: depth, Stride: depth, Data: f.scaled}
	for c, pivot := range pivots {
		for j, v := range l[c*stride:][:columns] {
			scaled.Data[j*depth+c] = -pivot * v
		}
	}
	from := func(j int) kernel.Matrix {
		return kernel.Matrix{Rows: depth, Cols: len(rows) - j, Stride: stride, Data: l[j:]}
	}
	atOnce := min(depth, columns) >= productSide
	if atOnce {
		f.team.Mul(kernel.Matrix{Rows: columns, Cols: len(rows), Stride: len(rows), Data: f.product}, scaled, from(0))
	}
	for j, at := range relative[:columns] {
		column, change := f.values[s.values+int(at)*int(s.height):], f.product[:len(rows)-j]
		switch {
		case atOnce:
			change = f.product[j*len(rows)+j:][:len(change)]
		case contiguous:
			kernel.AddMulVecT(column[at:][:len(change)], from(j), scaled.Row(j))
			continue
		default:
			clear(change)
			kernel.AddMulVecT(change, from(j), scaled.Row(j))
		}
		if contiguous {
			kernel.Axpy(1, change, column[at:][:len(change)])
			continue
		}
		for k, i := range relative[j:] {
			column[i] += change[k]
		}
	}
}

// eliminate factors a supernode that has had all its updates, and returns the
// number of pivots that it replaced.
func (f *LDL) eliminate(s *supernode, positive int) (regularised int) {
	first, height := int(s.first), int(s.height)
	l, pivots := f.values[s.values:], f.pivots[first:][:s.width]
	for j := range pivots {
		column := l[j*height+j : (j+1)*height]
		if j > 0 {
			scaled := f.scaled[:j]
			for c := range scaled {
				scaled[c] = -pivots[c] * l[c*height+j]
			}
			kernel.AddMulVecT(column, kernel.Matrix{Rows: j, Cols: len(column), Stride: height, Data: l[j:]}, scaled)
		}
		pivot, sign := column[0], 1.0
		if int(f.order[first+j]) >= positive {
			sign = -1
		}
		if !(sign*pivot > f.Least) {
			pivot = sign * f.Replacement
			regularised++
		}
		// The place of L's unit diagonal holds the inverse of the pivot.
		inverse, below := 1/pivot, column[1:]
		pivots[j], column[0] = pivot, inverse
		if len(below) >= vectorWork {
			kernel.Scale(inverse, below)
			continue
		}
		for k := range below {
			below[k] *= inverse
		}
	}
	return regularised
}
