package kernel

// Products are computed a tile at a time, with the tile held in registers. The
// left factor is read in place. The right factor is first packed into panels:
// matrices one tile wide whose rows are contiguous.
const (
	maxTileRows, maxTileCols = 8, 24
	goTileRows, goTileCols   = 4, 12
)

// tileShape returns the size of the largest tile: three AVX vectors wide, and as
// high as the registers allow. NEON and the Go twins follow AVX2.
func tileShape() (rows, cols int) {
	if level == levelAVX512 {
		return maxTileRows, maxTileCols
	}
	return goTileRows, goTileCols
}

// tile describes C += sign·A·B, or C = sign·A·B if overwrite is set. C is
// rows×cols, not empty and within tileShape; A is rows×depth; B is a panel.
type tile struct {
	c, a, panel       []float64
	cStride, aStride  int
	rows, cols, depth int
	sign              float64
	overwrite         bool
}

func (t *tile) multiply() {
	switch level {
	case levelAVX512:
		multiplyTileAVX512(t)
	case levelAVX2:
		multiplyTileAVX2(t)
	case levelNEON:
		multiplyTileNEON(t)
	default:
		multiplyTileGo(t)
	}
}

func multiplyTileGo(t *tile) {
	for i := range t.rows {
		a, c := t.a[i*t.aStride:][:t.depth], t.c[i*t.cStride:][:t.cols]
		if t.overwrite {
			clear(c)
		}
		for j := 0; j < t.cols; j += 6 {
			var s0, s1, s2, s3, s4, s5 float64
			for p, v := range a {
				b := (*[6]float64)(t.panel[p*goTileCols+j:])
				s0 += v * b[0]
				s1 += v * b[1]
				s2 += v * b[2]
				s3 += v * b[3]
				s4 += v * b[4]
				s5 += v * b[5]
			}
			sums := [...]float64{s0, s1, s2, s3, s4, s5}
			axpyGo(t.sign, sums[:min(len(sums), t.cols-j)], c[j:])
		}
	}
}

// multiplyLower is multiply for a tile that the diagonal crosses: it touches
// only the first width+i entries of row i.
func (t *tile) multiplyLower(width int) {
	var buffer [maxTileRows * maxTileCols]float64
	whole := *t
	whole.c, whole.cStride, whole.overwrite = buffer[:], maxTileCols, true
	whole.multiply()
	for i := max(0, 1-width); i < t.rows; i++ {
		row := buffer[i*maxTileCols:][:min(width+i, t.cols)]
		c := t.c[i*t.cStride:][:len(row)]
		if t.overwrite {
			copy(c, row)
		} else {
			Axpy(1, row, c)
		}
	}
}

// pack copies b, or bᵀ if transposed is set, into a panel at the start of
// buffer. It pads the panel with zeros and returns the part that holds b.
func pack(buffer []float64, b Matrix, transposed bool) Matrix {
	_, width := tileShape()
	panel := Matrix{b.Rows, b.Cols, width, buffer}
	if transposed {
		panel.Rows, panel.Cols = b.Cols, b.Rows
	}
	if panel.Cols < width {
		clear(buffer[:panel.Rows*width])
	}
	if transposed {
		Transpose(panel, b)
	} else {
		panel.CopyFrom(b)
	}
	return panel
}

// solveTile multiplies the first rows of a panel by L⁻¹, where L is rows×rows,
// lower triangular and not empty.
func solveTile(panel, l []float64, stride, rows int) {
	switch level {
	case levelAVX512:
		solveTileAVX512(panel, l, stride, rows)
	case levelAVX2:
		solveTileAVX2(panel, l, stride, rows)
	case levelNEON:
		solveTileNEON(panel, l, stride, rows)
	default:
		solveTileGo(panel, l, stride, rows)
	}
}

func solveTileGo(panel, l []float64, stride, rows int) {
	for i := range rows {
		row := panel[i*goTileCols:][:goTileCols]
		for j := range i {
			axpyGo(-l[i*stride+j], panel[j*goTileCols:][:goTileCols], row)
		}
		scaleGo(1/l[i*stride+i], row)
	}
}
