package kernel

import "math"

const (
	choleskyBlock = 8 * maxTileCols // most columns eliminated in one step
	choleskyLeaf  = 16              // largest matrix factored entry by entry
)

// Cholesky overwrites the lower triangle of a with L, where A = L Lᵀ. It neither
// reads nor writes above the diagonal. At a pivot that is not positive it
// returns false and leaves the triangle partly factored.
//
// It is the blocked right-looking algorithm, at n³/6 multiplications, nearly all
// in matrix products (Golub and Van Loan, "Matrix Computations").
func (t Team) Cholesky(a Matrix) bool {
	require(a.hasShape(a.Rows, a.Rows))
	for a.Rows > choleskyLeaf {
		k := min(choleskyBlock, roundUp(a.Rows/3, lineLength))
		rest := a.Rows - k
		corner, below := a.View(0, 0, k, k), a.View(k, 0, rest, k)
		if !t.Cholesky(corner) {
			return false
		}
		solveRows(below, corner, t.Threads)
		a = a.View(k, k, rest, rest)
		product{c: a, a: below, b: below, sign: -1, transposed: true, lower: true}.compute(t)
	}
	return choleskySmall(a)
}

// choleskySmall goes by columns, whose entries do not wait for one another.
func choleskySmall(a Matrix) bool {
	for j := range a.Rows {
		pivotRow := a.Data[j*a.Stride:][:j]
		pivot := a.Data[j*a.Stride+j]
		for _, v := range pivotRow {
			pivot -= v * v
		}
		if !(pivot > 0) {
			return false
		}
		pivot = math.Sqrt(pivot)
		a.Data[j*a.Stride+j] = pivot
		for i := j + 1; i < a.Rows; i++ {
			row := a.Data[i*a.Stride:][:j+1]
			sum := row[j]
			for p, v := range pivotRow {
				sum -= v * row[p]
			}
			row[j] = sum / pivot
		}
	}
	return true
}

// CholeskyInverse sets all of dst to (L Lᵀ)⁻¹, exactly symmetric. It reads only
// the lower triangle of l, which may be dst itself. It costs n³/3
// multiplications, so for a few right-hand sides use SolveLower and SolveLowerT.
func (t Team) CholeskyInverse(dst, l Matrix) {
	n := l.Rows
	require(l.hasShape(n, n) && dst.hasShape(n, n))
	t.Threads = usefulThreads(t.Threads, n, n, n/3)
	buffer := borrow(n * paddedStride(n))
	defer buffer.release()
	z := Matrix{n, n, paddedStride(n), buffer.data}
	t.invertTransposed(z, l)

	// The inverse is Z Zᵀ, and a band of columns of Z is zero below its last diagonal entry.
	dst.clear()
	for j := 0; j < n; j += choleskyBlock {
		end := min(j+choleskyBlock, n)
		band := z.View(0, j, end, end-j)
		product{c: dst.View(0, 0, end, end), a: band, b: band, sign: 1, transposed: true, lower: true}.compute(t)
	}
	mirror(dst, t.Threads)
}

// invertTransposed sets z to the upper triangular matrix L⁻ᵀ.
func (t Team) invertTransposed(z, l Matrix) {
	n := l.Rows
	_, width := tileShape()
	share(t.Threads, (n+width-1)/width, func(task int) {
		t.Poll(n, n)
		first := task * width
		rows, rest := min(width, n-first), n-first
		for i := first; i < first+rows; i++ {
			clear(z.Row(i))
			z.Set(i, i, 1)
		}
		solveStrip(z.View(first, first, rows, rest), l.View(first, first, rest, rest))
	})
}
