package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A repair works in the natural scaling, without the first row and column.
type repair struct {
	team                         kernel.Team
	scale                        []float64
	unit                         float64
	hessian, multipliers, spread triangle      // H, M and X − xxᵀ
	rows, basis, weights         kernel.Matrix // A, and its orthonormal basis = weights·A
	factor                       kernel.Matrix
	work                         int64
}

func (s *Solver) newRepair() *repair {
	n := s.point.n - 1
	r := &repair{
		team: s.team, scale: s.natural[1:], unit: s.unit, factor: kernel.NewMatrix(n, n),
		hessian: newTriangle(n), multipliers: newTriangle(n), spread: newTriangle(n),
		work: 2 * passWork * int64(n) * int64(n),
	}
	z, price := newTriangle(n+1), s.price
	s.primal(z)
	s.price = price
	drift, x := make([]float64, n), make([]float64, n)
	for i, scale := range r.scale {
		primal, point := z.row(i+1), s.point.row(i+1)
		drift[i] = s.scale[i+1] / scale
		x[i] = primal[0] * s.scale[0] * drift[i]
		hessian, multipliers, spread := r.hessian.row(i), r.multipliers.row(i), r.spread.row(i)
		for j, h := range s.problem.H.Row(i)[:i+1] {
			f := drift[i] * drift[j]
			hessian[j] = h * (scale / s.unit) * r.scale[j]
			multipliers[j] = max(primal[j+1]-point[j+1], 0) * s.penalty / f
			spread[j] = primal[j+1]*f - x[i]*x[j]
		}
	}
	r.rows = scaling{scale: s.natural}.rows(s.problem).View(0, 1, len(s.problem.B), n)
	r.basis, r.weights = orthonormal(r.team, r.rows)
	r.work += basisWork(r.rows) + 5*deflationWork(r.basis)
	return r
}

// shortest returns about the least t ≤ limit for which H − M + tG is convex on the rows
// with a margin. It bisects log t, at one Cholesky factorisation a trial.
func (r *repair) shortest(g triangle, limit float64) (t float64, found bool) {
	rest, along, room := newTriangle(g.n), newTriangle(g.n), r.basis.Clone()
	rest.combine([]float64{1, -1}, r.hessian, r.multipliers)
	rest.deflate(r.team, room, r.basis, 1)
	copy(along.data, g.data)
	along.deflate(r.team, room, r.basis, 0)
	definite := func(t float64) bool {
		for i := range g.n {
			row := r.factor.Row(i)[:i+1]
			copy(row, rest.row(i))
			kernel.Axpy(t, along.row(i), row)
			row[i] -= margin
		}
		n := int64(g.n)
		r.work += n * n * (n + factorWork) / 6
		return r.team.Cholesky(r.factor)
	}
	if !definite(limit) {
		return 0, false
	}
	low, high := margin/2, limit
	for high > low*(1+repairTolerance) {
		middle := math.Sqrt(low * high)
		if definite(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high, true
}

// makeNonnegative makes up for negative entries on the diagonal of m by adding
// vaᵀ + avᵀ, where v ≥ 0 and a ≥ 0 is a sum of rows. That changes no curvature
// on the rows. It returns false if it cannot.
func (r *repair) makeNonnegative(m triangle) bool {
	a, v := r.positiveRow(), make([]float64, m.n)
	for i := range v {
		lack := -m.at(i, i)
		if lack <= 0 {
			continue
		}
		if !(a[i] > leastRowEntry) {
			return false
		}
		v[i] = lack / (2 * a[i])
	}
	m.addSymmetric(v, a)
	for i, entry := range m.data {
		m.data[i] = max(entry, 0) // round-off only
	}
	return true
}

// positiveRow returns the sum of the rows of one sign, each with 1 as its largest entry.
func (r *repair) positiveRow() []float64 {
	sum := make([]float64, r.rows.Cols)
	for k := range r.rows.Rows {
		var least, most float64
		for _, a := range r.rows.Row(k) {
			least, most = min(least, a), max(most, a)
		}
		if (least == 0) != (most == 0) {
			kernel.Axpy(1/(least+most), r.rows.Row(k), sum)
		}
	}
	return sum
}
