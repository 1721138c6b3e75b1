package qp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// eachRow calls do on the rows of a large inverse at which a or b is not zero, and may be interrupted in between.
func (s *Solver) eachRow(a, b []float64, do func(r int, row []float64)) {
	for r := range a {
		s.interruptAt(r)
		if a[r] != 0 || b[r] != 0 {
			do(r, s.inverse.Row(r)[:len(a)])
			s.Work += int64(len(a))
		}
	}
}

// addOuter adds a·uᵀ to the inverse, and b·vᵀ too unless b is nil.
func (s *Solver) addOuter(a, u, b, v []float64) {
	switch {
	case len(a) > quickInverse && b == nil:
		s.eachRow(a, a, func(r int, row []float64) { kernel.Axpy(a[r], u, row) })
		return
	case len(a) > quickInverse:
		s.eachRow(a, b, func(r int, row []float64) { kernel.Axpy(a[r], u, row); kernel.Axpy(b[r], v, row) })
		return
	case b == nil:
		kernel.Rank1(s.active(), a, u)
	default:
		kernel.Rank2(s.active(), a, u, b, v)
	}
	s.Work += int64(len(a) * len(a))
}

// applyInverse sets dst to M⁻¹v. Of a large inverse, which is symmetric, it reads only the rows where v is not zero.
func (s *Solver) applyInverse(dst, v []float64) {
	if len(v) <= quickInverse {
		kernel.MulVec(dst, s.active(), v)
		s.Work += int64(len(v) * len(v))
		return
	}
	clear(dst)
	s.eachRow(v, v, func(r int, row []float64) { kernel.Axpy(v[r], row, dst) })
}

// columnOf stores the column that v would add to M.
func (s *Solver) columnOf(dst []float64, v *member) {
	if v.j >= s.n {
		clear(dst)
		dst[v.j-s.n] = -1
		return
	}
	for r := range s.m {
		dst[r] = s.p.A.At(r, v.j)
	}
	for _, k := range s.rowKinks {
		dst[k.Row] += k.slope(v.j, v.Lo)
	}
	dst = dst[s.m:]
	if s.p.H == nil {
		clear(dst)
		return
	}
	row := s.p.H.Row(v.j)[:s.n]
	for i := range s.free {
		if j := s.free[i].j; j < len(row) {
			dst[i] = row[j]
		} else {
			dst[i] = 0
		}
	}
}

// slope returns the kink's slope in variable j just to the right of x.
func (k *Kink) slope(j int, x float64) float64 {
	if x >= k.Center[j] {
		return k.Weight[j]
	}
	return -k.Weight[j]
}

// eliminate returns w = M⁻¹m for the column m of v, and the curvature
// d = H[j,j] + Curve − mᵀw of moving v while the free variables follow along −w.
// A curvature lost in round-off is returned as zero.
func (s *Solver) eliminate(v *member) (w []float64, d float64) {
	m, w := s.column[:s.size()], s.step[:s.size()]
	s.columnOf(m, v)
	s.applyInverse(w, m)
	own := v.diagonal + v.Curve
	size := own
	for i := range s.free {
		size += (s.free[i].diagonal + s.free[i].Curve) * w[s.m+i] * w[s.m+i]
	}
	if d = own - kernel.Dot(m, w); d > suspectTol*size {
		return w, d
	}
	s.refine(w, m)
	if d = own - kernel.Dot(m, w); d > curvatureTol*size && size > curvatureTol*curvatureTol {
		return w, d
	}
	return w, 0
}

// A place is a free variable that is no slack, and its row in M.
type place struct{ j, at int }

// refine improves w ≈ M⁻¹m by one step against M itself.
func (s *Solver) refine(w, m []float64) {
	defect, column := s.other[:len(w)], s.spare[:len(w)]
	copy(defect, m)
	s.moving = s.moving[:0]
	for i := range s.free {
		v, at := &s.free[i], s.m+i
		defect[at] -= v.Curve * w[at]
		if r := v.j - s.n; r >= 0 {
			defect[r], defect[at] = defect[r]+w[at], defect[at]+w[r]
			continue
		}
		s.moving = append(s.moving, place{v.j, at})
		for _, k := range s.rowKinks {
			slope := k.slope(v.j, v.Lo)
			defect[k.Row], defect[at] = defect[k.Row]-slope*w[at], defect[at]-slope*w[k.Row]
		}
	}
	for r := range s.m {
		s.interruptAt(r)
		row, sum := s.p.A.Row(r), 0.0
		for _, v := range s.moving {
			if a := row[v.j]; a != 0 {
				sum += a * w[v.at]
				defect[v.at] -= a * w[r]
			}
		}
		defect[r] -= sum
	}
	for i, u := range s.moving {
		s.interruptAt(i)
		if s.p.H != nil && w[u.at] != 0 {
			row := s.p.H.Row(u.j)
			for _, v := range s.moving {
				defect[v.at] -= row[v.j] * w[u.at]
			}
		}
	}
	s.applyInverse(column, defect)
	kernel.Axpy(1, column, w)
	s.Work += int64(4 * len(w) * len(s.moving))
}

// update adds a·uuᵀ to the inverse.
func (s *Solver) update(a float64, u []float64) {
	scaled := s.spare[:len(u)]
	for i, v := range u {
		scaled[i] = a * v
	}
	s.addOuter(scaled, u, nil, nil)
	s.noteUpdate(kernel.MaxAbs(scaled) * kernel.MaxAbs(u))
}

func (s *Solver) noteUpdate(entry float64) {
	s.growth = max(s.growth, entry)
	s.age++
}

// install makes v member i, with the given row of the inverse.
func (s *Solver) install(i int, v member, row []float64) {
	s.free[i], s.position[v.j] = v, i
	s.left[v.j], s.right[v.j] = math.Inf(-1), math.Inf(1)
	at := s.m + i
	copy(s.inverse.Row(at), row)
	for r, entry := range row {
		s.inverse.Set(r, at, entry)
	}
}

// add borders M with v, given the results of eliminate, with d > 0.
func (s *Solver) add(v member, w []float64, d float64) {
	s.update(1/d, w)
	s.reserve(s.size() + 1)
	s.free = append(s.free, v)
	row := s.other[:s.size()]
	for i, entry := range w {
		row[i] = -entry / d
	}
	row[len(w)] = 1 / d
	s.growth = max(s.growth, 1/d)
	s.install(len(s.free)-1, v, row)
	s.residual[len(w)] = 0
}

// removable reports whether member i can be held, that is, whether the rows
// leave it any freedom.
func (s *Solver) removable(i int) bool {
	at := s.m + i
	return len(s.free) > s.m && s.inverse.At(at, at) > fineTol+curvatureTol*s.growth
}

// remove holds member i where it is; the last member takes its place.
func (s *Solver) remove(i int) {
	at, last := s.m+i, s.size()-1
	u := s.other[:s.size()]
	copy(u, s.inverse.Row(at))
	s.update(-1/u[at], u)
	j := s.free[i].j
	if at != last {
		copy(u, s.inverse.Row(last))
		u[at] = u[last]
		s.install(i, s.free[last-s.m], u[:last])
		s.residual[at] = s.residual[last]
	}
	s.free = s.free[:last-s.m]
	s.hold(j)
}

// exchange puts v in the place of member i, given the results of eliminate. As
// a 2×2 pivot it needs only w[i] ≠ 0, so it also serves where adding v or
// removing i alone would make M singular.
func (s *Solver) exchange(i int, v member, w []float64, d float64) {
	at, size := s.m+i, s.size()
	u, a, b := s.other[:size], s.spare[:size], s.column[:size]
	copy(u, s.inverse.Row(at))
	m, wi := max(u[at], 0), w[at]
	if len(s.free) == s.m {
		m = 0
	}
	det := m*d + wi*wi
	for r := range size {
		a[r] = (m*w[r] - wi*u[r]) / det
		b[r] = -(wi*w[r] + d*u[r]) / det
	}
	s.addOuter(a, w, b, u)
	s.noteUpdate(max(kernel.MaxAbs(a)*kernel.MaxAbs(w), kernel.MaxAbs(b)*kernel.MaxAbs(u)))
	kernel.Scale(-1, a)
	a[at] = m / det
	s.hold(s.free[i].j)
	s.install(i, v, a)
}

// changePiece moves member i to another piece with the same column. It fails, changing
// nothing, if the loss of curvature would make M singular.
func (s *Solver) changePiece(i int, to Piece) bool {
	at := s.m + i
	if change := to.Curve - s.free[i].Curve; change != 0 {
		pivot := 1 + change*s.inverse.At(at, at)
		if pivot < suspectTol {
			return false
		}
		u := s.other[:s.size()]
		copy(u, s.inverse.Row(at))
		s.update(-change/pivot, u)
	}
	s.free[i].Piece = to
	return true
}
