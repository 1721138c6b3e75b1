package sparse

import "github.com/ellzero/ellzero/internal/numeric/kernel"

// Solve sets x to A⁻¹x, for the matrix that was last factored, as its replaced
// pivots changed it.
func (f *LDL) Solve(x []float64) {
	y := f.x[:len(f.order)]
	for k, i := range f.order {
		y[k] = x[i]
	}
	f.forward(y)
	f.backward(y)
	for k, i := range f.order {
		x[i] = y[k]
	}
}

// forward sets x to L⁻¹x.
func (f *LDL) forward(x []float64) {
	for k := range f.supernodes {
		s := &f.supernodes[k]
		if s.width > 1 {
			f.forwardBlock(s, x)
			continue
		}
		rows := f.rows[s.rows+1 : s.rows+int(s.height)]
		values, v := f.values[s.values+1:][:len(rows)], x[s.first]
		for p, i := range rows {
			x[i] -= values[p] * v
		}
	}
}

func (f *LDL) forwardBlock(s *supernode, x []float64) {
	l, own, rows := f.block(s), x[s.first:][:s.width], f.rowsOf(s)[s.width:]
	for j, v := range own {
		later := own[j+1:]
		values := l.Data[j*l.Stride+j+1:][:len(later)]
		if len(later) >= vectorWork {
			kernel.Axpy(-v, values, later)
			continue
		}
		for p, entry := range values {
			later[p] -= entry * v
		}
	}
	change := f.product[:len(rows)]
	clear(change)
	kernel.AddMulVecT(change, l.View(0, len(own), len(own), len(rows)), own)
	for p, i := range rows {
		x[i] -= change[p]
	}
}

// backward sets x to L⁻ᵀD⁻¹x.
func (f *LDL) backward(x []float64) {
	for k := len(f.supernodes) - 1; k >= 0; k-- {
		s := &f.supernodes[k]
		if s.width > 1 {
			f.backwardBlock(s, x)
			continue
		}
		rows := f.rows[s.rows+1 : s.rows+int(s.height)]
		values, v := f.values[s.values+1:][:len(rows)], x[s.first]*f.values[s.values]
		for p, i := range rows {
			v -= values[p] * x[i]
		}
		x[s.first] = v
	}
}

func (f *LDL) backwardBlock(s *supernode, x []float64) {
	l, own, rows := f.block(s), x[s.first:][:s.width], f.rowsOf(s)[s.width:]
	known, sums := f.product[:len(rows)], f.scaled[:len(own)]
	for p, i := range rows {
		known[p] = x[i]
	}
	kernel.MulVec(sums, l.View(0, len(own), len(own), len(rows)), known)
	for j := len(own) - 1; j >= 0; j-- {
		later, column := own[j+1:], l.Data[j*l.Stride+j:]
		values, v := column[1:][:len(later)], own[j]*column[0]-sums[j]
		if len(later) >= vectorWork {
			v -= kernel.Dot(values, later)
		} else {
			for p, entry := range values {
				v -= entry * later[p]
			}
		}
		own[j] = v
	}
}
