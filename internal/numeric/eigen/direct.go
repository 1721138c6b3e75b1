package eigen

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// direct finds all eigenvalues and only the leading vectors. It reduces the
// matrix to tridiagonal form by reflections and to diagonal form by rotations,
// and applies both in reverse to k unit vectors, at O(kn²) in place of O(n³).
// The vectors are orthogonal however the values cluster.
//
// It serves small matrices, large k, and whatever Lanczos leaves unproved. The
// reduction is Householder's and still costs O(n³); for it and the QL
// method see Parlett, "The Symmetric Eigenvalue Problem".
type direct struct {
	diagonal, subdiagonal []float64 // of the tridiagonal form
	sweeps                []sweep
	rotations             []rotation
	team                  kernel.Team
}

// A sweep is one QL step: a rotation of entries i and i+1 for i from last−1 down to first.
type sweep struct{ first, last int }

type rotation struct{ cos, sin float64 }

// solve fills the rows of vectors with the leading eigenvectors of a, which it
// destroys, and returns their values. The entries of a are at most about 1.
func (d *direct) solve(vectors, a kernel.Matrix, team kernel.Team) []float64 {
	d.team = team
	n, k := a.Rows, vectors.Rows
	small := deflationTol * frobenius(a)
	d.tridiagonalise(a, small)
	d.diagonalise(small)
	values, columns := make([]float64, k), kernel.NewMatrix(n, k)
	for i, j := range order.Largest(d.diagonal, k) {
		values[i] = d.diagonal[j]
		columns.Set(j, i, 1)
	}
	d.rotateBack(columns)
	vectors.CopyFrom(columns.Transposed())
	overlap := make([]float64, k)
	for j := n - 2; j >= 0; j-- {
		team.Poll(n, n)
		u, tail := a.Row(j)[j+1:], vectors.View(0, j+1, k, n-j-1)
		kernel.MulVec(overlap, tail, u)
		kernel.Scale(-1, overlap)
		kernel.Rank1(tail, overlap, u)
	}
	return values
}

// tridiagonalise leaves in each row of a, right of the diagonal, the u of the
// reflection I − uuᵀ that cleared it.
func (d *direct) tridiagonalise(a kernel.Matrix, small float64) {
	n := a.Rows
	d.diagonal, d.subdiagonal = make([]float64, n), make([]float64, n)
	image := make([]float64, n)
	for j := range n {
		d.team.Poll(n, n)
		d.diagonal[j] = a.At(j, j)
		u := a.Row(j)[j+1:]
		norm := kernel.Norm(u)
		if norm <= small {
			clear(u)
			continue
		}
		d.subdiagonal[j] = -math.Copysign(norm, u[0])
		u[0] -= d.subdiagonal[j]
		kernel.Scale(1/math.Sqrt(norm*math.Abs(u[0])), u)
		// The rest becomes B + uwᵀ + wuᵀ, where w = ½(uᵀBu)u − Bu.
		rest, w := a.View(j+1, j+1, len(u), len(u)), image[:len(u)]
		kernel.MulVec(w, rest, u)
		kernel.Scale(-1, w)
		kernel.Axpy(-kernel.Dot(u, w)/2, u, w)
		kernel.Rank2(rest, u, w, w, u)
	}
}

// diagonalise is the implicit QL method with Wilkinson's shift, which always
// converges, in about two sweeps for each value.
func (d *direct) diagonalise(small float64) {
	n := len(d.diagonal)
	if cap(d.rotations) < n*n {
		d.rotations = make([]rotation, 0, n*n*5/4)
	}
	d.sweeps, d.rotations = d.sweeps[:0], d.rotations[:0]
	for first := 0; first < n; {
		d.team.Poll(n, n)
		last := first
		for last < n-1 && math.Abs(d.subdiagonal[last]) > small+unitRoundOff*math.Abs(d.diagonal[last]) {
			last++
		}
		d.subdiagonal[last] = 0
		if last == first {
			first++
		} else {
			d.sweep(first, last)
		}
	}
}

// sweep chases the bulge that the shift makes from the bottom of a block to its top.
func (d *direct) sweep(first, last int) {
	diagonal, subdiagonal := d.diagonal, d.subdiagonal
	slope := (diagonal[first+1] - diagonal[first]) / (2 * subdiagonal[first])
	shift := diagonal[first] - subdiagonal[first]/(slope+math.Copysign(math.Hypot(slope, 1), slope))
	pivot, cos, sin, moved := diagonal[last]-shift, 1.0, 1.0, 0.0
	for i := last - 1; i >= first; i-- {
		bulge, coupling := sin*subdiagonal[i], cos*subdiagonal[i]
		radius := math.Sqrt(bulge*bulge + pivot*pivot)
		if radius < minRadius {
			radius = math.Hypot(bulge, pivot)
		}
		cos, sin = 1, 0
		if radius > 0 {
			cos, sin = pivot/radius, bulge/radius
		}
		lower := diagonal[i+1] - moved
		mixed := (diagonal[i]-lower)*sin + 2*cos*coupling
		moved, pivot = sin*mixed, cos*mixed-coupling
		diagonal[i+1], subdiagonal[i+1] = lower+moved, radius
		d.rotations = append(d.rotations, rotation{cos, sin})
	}
	diagonal[first] -= moved
	subdiagonal[first], subdiagonal[last] = pivot, 0
	d.sweeps = append(d.sweeps, sweep{first, last})
}

// rotateBack turns eigenvectors of the diagonal form into those of the tridiagonal one.
func (d *direct) rotateBack(columns kernel.Matrix) {
	at, rotate := len(d.rotations), rotation.apply
	if columns.Cols >= longRow {
		rotate = rotation.shear
	}
	for s := len(d.sweeps) - 1; s >= 0; s-- {
		d.team.Poll(columns.Rows, columns.Rows)
		for i := d.sweeps[s].first; i < d.sweeps[s].last; i++ {
			at--
			rotate(d.rotations[at], columns.Row(i), columns.Row(i+1))
		}
	}
}

// longRow is the length from which vector instructions repay the passes of shear.
const longRow = 128

func (r rotation) apply(upper, lower []float64) {
	lower = lower[:len(upper)]
	for j, u := range upper {
		upper[j], lower[j] = r.cos*u+r.sin*lower[j], r.cos*lower[j]-r.sin*u
	}
}

// shear is apply as three shears, which are stable within a quarter turn.
func (r rotation) shear(upper, lower []float64) {
	if r.cos < 0 {
		r = rotation{-r.cos, -r.sin}
		kernel.Scale(-1, upper)
		kernel.Scale(-1, lower)
	}
	half := r.sin / (1 + r.cos)
	kernel.Axpy(half, lower, upper)
	kernel.Axpy(-r.sin, upper, lower)
	kernel.Axpy(half, lower, upper)
}
