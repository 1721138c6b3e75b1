package kernel

// A block of the right factor, packed, stays in the L2 cache while the left
// factor passes it a few rows at a time in the L1 cache (Goto and van de Geijn,
// "Anatomy of high-performance matrix multiplication").
const (
	blockDepth = 320
	blockCols  = 8 * maxTileCols
)

// Mul sets dst to A B.
func (t Team) Mul(dst, a, b Matrix) {
	product{c: dst, a: a, b: b, sign: 1, overwrite: true}.compute(t)
}

// MulT sets dst to A Bᵀ.
func (t Team) MulT(dst, a, b Matrix) {
	product{c: dst, a: a, b: b, sign: 1, overwrite: true, transposed: true}.compute(t)
}

// Gram sets dst to A Aᵀ. It computes one triangle and copies it to the other,
// so dst is exactly symmetric.
func (t Team) Gram(dst, a Matrix) {
	product{c: dst, a: a, b: a, sign: 1, overwrite: true, transposed: true, lower: true}.compute(t)
	mirror(dst, usefulThreads(t.Threads, dst.Rows, dst.Cols, lineLength))
}

// product describes C += sign·A·B.
type product struct {
	c, a, b    Matrix
	sign       float64
	overwrite  bool // C counts as zero and is not read
	transposed bool // b holds Bᵀ
	lower      bool // only the lower triangle of C is touched
}

// compute shares out blocks of C. The order of each entry's sum is fixed by the
// depth alone, so the number of threads does not change the result.
func (p product) compute(team Team) {
	m, n, k := p.c.Rows, p.c.Cols, p.a.Cols
	require(p.c.hasShape(m, n) && p.a.hasShape(m, k))
	require(p.transposed && p.b.hasShape(n, k) || !p.transposed && p.b.hasShape(k, n))
	if m == 0 || n == 0 || k == 0 {
		if p.overwrite {
			p.c.clear()
		}
		return
	}
	if threads := usefulThreads(team.Threads, m, n, k); threads > 1 {
		p.shareOut(team, threads)
		return
	}
	for j := 0; j < n; j += blockCols {
		p.block(team, 0, m, j, min(j+blockCols, n))
	}
}

// shareOut is apart from compute because its closure allocates, which a small product cannot afford.
func (p product) shareOut(team Team, threads int) {
	m, n := p.c.Rows, p.c.Cols
	across := (n + blockCols - 1) / blockCols
	down := (2*threads + across - 1) / across // a few tasks for each thread even out their loads
	height := roundUp((m+down-1)/down, maxTileCols)
	share(threads, across*down, func(task int) {
		i, j := task%down*height, task/down*blockCols
		p.block(team, i, min(i+height, m), j, min(j+blockCols, n))
	})
}

// block computes rows [top, bottom) and columns [left, right) of C.
func (p product) block(team Team, top, bottom, left, right int) {
	if p.lower {
		top, right = max(top, left), min(right, bottom)
	}
	if top >= bottom {
		return
	}
	k := p.a.Cols
	passes := (k + blockDepth - 1) / blockDepth
	step := roundUp((k+passes-1)/passes, lineLength)
	panels := borrow(step * roundUp(right-left, maxTileCols))
	defer panels.release()

	height, width := tileShape()
	t := tile{cStride: p.c.Stride, aStride: p.a.Stride, sign: p.sign}
	for start := 0; start < k; start += step {
		team.poll(p.c.Rows, p.c.Cols, max(k, entryWork))
		t.depth, t.overwrite = min(step, k-start), p.overwrite && start == 0
		for j := left; j < right; j += width {
			pack(panels.data[(j-left)*t.depth:], p.viewB(start, j, t.depth, min(width, right-j)), p.transposed)
		}
		for i := top; i < bottom; i += height {
			t.rows, t.a = min(height, bottom-i), p.a.Data[i*p.a.Stride+start:]
			p.tileRow(&t, panels.data, i, left, right)
		}
	}
}

// viewB returns the part of b that holds a block of B.
func (p *product) viewB(i, j, rows, cols int) Matrix {
	if p.transposed {
		return p.b.View(j, i, cols, rows)
	}
	return p.b.View(i, j, rows, cols)
}

// tileRow moves t along columns [left, right) of C from row i.
func (p *product) tileRow(t *tile, panels []float64, i, left, right int) {
	if p.lower {
		right = min(right, i+t.rows)
	}
	_, width := tileShape()
	for j := left; j < right; j += width {
		t.cols = min(width, right-j)
		t.c, t.panel = p.c.Data[i*p.c.Stride+j:], panels[(j-left)*t.depth:]
		if onOrBelow := i - j + 1; p.lower && onOrBelow < t.cols {
			t.multiplyLower(onOrBelow)
		} else {
			t.multiply()
		}
	}
}
