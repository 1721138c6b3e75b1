// Package eigen finds a few eigenpairs of a large symmetric matrix.
package eigen

import (
	"errors"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

var errNotFinite = errors.New("the principal components cannot be computed: rescale the data")

// A Tracker finds the leading pairs of one matrix after another, each time
// starting from the last vectors. The zero value is ready for use.
//
// It iterates at O(kn²) a step, and then proves that it has missed no larger
// eigenvalue. Where the proof fails, or the iteration would be the slower, a
// direct method answers. So a start affects the time and not the result.
type Tracker struct {
	// Team may abandon the work, after which the tracker must not be used again.
	Team kernel.Team

	a, shifted kernel.Matrix // the matrix, scaled; room for the proof
	norm       float64       // ‖a‖_F
	values     []float64
	vectors    kernel.Matrix // those wanted and a few more, which speed up the next start
	space      krylov
	dense      direct
	directs    int // calls that the direct method answered
}

// Leading returns those of the k largest eigenvalues of (A + Aᵀ)/2 that exceed
// floor, largest first, and their unit eigenvectors as rows. The vectors must
// not be changed, and are valid until the next call.
func (t *Tracker) Leading(a kernel.Matrix, k int, floor float64) (values []float64, vectors kernel.Matrix, err error) {
	unit := Unit(a)
	if math.IsNaN(unit) {
		return nil, vectors, errNotFinite
	}
	t.load(a, 1/unit)
	k, floor = min(k, a.Rows), floor/unit
	if k == 0 {
		return nil, t.a.View(0, 0, 0, a.Rows), nil
	}
	if !t.iterate(k, floor) || !t.provesNoneMissed(k, floor) {
		t.directs++
		resize(&t.vectors, min(k+guardVectors, a.Rows), a.Rows)
		t.values = t.dense.solve(t.vectors, t.a, t.Team)
	}
	values = slices.Clone(t.values[:t.above(k, floor)])
	kernel.Scale(unit, values)
	if !check.IsFinite(kernel.MaxAbs(values)) {
		return nil, vectors, errNotFinite
	}
	return values, t.vectors.View(0, 0, len(values), a.Rows), nil
}

// Unit returns a power of two near the largest entry of a, in which squares
// neither overflow nor vanish, or NaN if an entry is not finite.
func Unit(a kernel.Matrix) float64 {
	largest := 0.0
	for i := range a.Rows {
		largest = max(largest, kernel.MaxAbs(a.Row(i)))
	}
	if !check.IsFinite(largest) {
		return math.NaN()
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(max(exponent, -1000), 1000))
}

// load stores scale·(A + Aᵀ)/2, in strips narrow enough to stay in the cache.
func (t *Tracker) load(a kernel.Matrix, scale float64) {
	const strip = 64
	n, half := a.Rows, scale/2
	resize(&t.a, n, n)
	for top := 0; top < n; top += strip {
		t.Team.Poll(n, n)
		rows := min(strip, n-top)
		kernel.Transpose(t.a.View(top, 0, rows, n), a.View(0, top, n, rows))
		for i := top; i < top+rows; i++ {
			row := t.a.Row(i)
			for j, v := range a.Row(i) {
				row[j] = float64(half*v) + float64(half*row[j]) // never fused, so exactly symmetric
			}
		}
	}
	t.norm = frobenius(t.a)
}

// above counts the values, of the first k, that exceed floor.
func (t *Tracker) above(k int, floor float64) int {
	for k > 0 && t.values[k-1] <= floor {
		k--
	}
	return k
}

// provesNoneMissed reports whether it can prove that no eigenvalue but those found
// exceeds σ, the greater of the k-th and floor. Often the squares of the others,
// which add up to ‖A‖² − Σλ², are too small. Otherwise it moves the pairs V out
// of the way and factors σI − A + 2‖A‖·VᵀV, at n³/6 multiplications.
func (t *Tracker) provesNoneMissed(k int, floor float64) bool {
	n, found := t.a.Rows, t.above(k, floor)
	sigma := max(t.values[k-1], floor) + tieTol*t.norm
	others := (1+tieTol)*t.norm*t.norm - kernel.Dot(t.values[:found], t.values[:found])
	if sigma >= math.Sqrt(others) {
		return true
	}
	resize(&t.shifted, n, n)
	t.Team.Gram(t.shifted, t.vectors.View(0, 0, found, n).Transposed())
	for i := range n {
		row := t.shifted.Row(i)[:i+1]
		kernel.Scale(2*t.norm, row)
		kernel.Axpy(-1, t.a.Row(i)[:i+1], row)
		row[i] += sigma
	}
	return t.Team.Cholesky(t.shifted)
}

// resize replaces m by a zero matrix unless it has the given shape.
func resize(m *kernel.Matrix, rows, cols int) {
	if m.Rows != rows || m.Cols != cols {
		*m = kernel.NewMatrix(rows, cols)
	}
}

func frobenius(a kernel.Matrix) float64 {
	sum := 0.0
	for i := range a.Rows {
		sum += kernel.Dot(a.Row(i), a.Row(i))
	}
	return math.Sqrt(sum)
}
