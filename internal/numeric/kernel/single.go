package kernel

import "unsafe"

// The shape of a tile of float32 values. A panel is as wide as a tile.
const singleRows, singleCols = 4, 24

// A Single is a symmetric matrix in single precision, for iterations that are
// made of products and need few digits. It is stored as panels, padded with
// zeros, so that a product packs nothing. Copies share their entries.
type Single struct {
	n      int
	stride int // from one panel to the next
	data   []float32
}

// NewSingle returns a zero matrix of order n.
func NewSingle(n int) Single {
	require(n >= 0)
	side := roundUp(n, singleCols)
	room := alignedFloats(side*side/2 + 1)
	return Single{n, side * singleCols, unsafe.Slice((*float32)(unsafe.Pointer(&room[0])), side*side)}
}

// from returns the data from entry (i, j) on.
func (m Single) from(i, j int) []float32 {
	return m.data[j/singleCols*m.stride+i*singleCols+j%singleCols:]
}

// SetLower sets the first i+1 entries of row i and of column i to factor·row,
// where i+1 is the length of row.
func (m Single) SetLower(factor float64, row []float64) {
	i := len(row) - 1
	require(0 <= i && i < m.n)
	column := m.from(0, i)
	for j := 0; j <= i; j += singleCols {
		part := row[j:min(j+singleCols, i+1)]
		to := m.from(i, j)[:len(part)]
		for k, v := range part {
			to[k] = float32(factor * v)
			column[(j+k)*singleCols] = to[k]
		}
	}
}

// Lower sets row to the first i+1 entries of row i, where i+1 is its length.
func (m Single) Lower(row []float64) {
	i := len(row) - 1
	require(0 <= i && i < m.n)
	for j := 0; j <= i; j += singleCols {
		part := row[j:min(j+singleCols, i+1)]
		for k, v := range m.from(i, j)[:len(part)] {
			part[k] = float64(v)
		}
	}
}

// Shift adds shift·I to m.
func (m Single) Shift(shift float64) {
	for i := range m.n {
		entry := &m.from(i, i)[0]
		*entry = float32(float64(*entry) + shift)
	}
}

// MulSingle sets dst to factor·A B for matrices that commute, so that the product
// is symmetric. It computes one triangle and copies it to the other: n³/2
// multiplications, each at half the cost of one in float64.
func (t Team) MulSingle(dst Single, factor float64, a, b Single) {
	n := dst.n
	require(a.n == n && b.n == n)
	share(usefulThreads(t.Threads, n, n, n/4), (n+singleCols-1)/singleCols, func(panel int) {
		t.poll(n, n, n)
		j := panel * singleCols
		var unused [singleCols * singleCols]float32
		for i := j; i < n; i += singleRows {
			mirror := dst.from(j, i)
			if i < j+singleCols {
				mirror = unused[:]
			}
			singleTile(dst.from(i, j), mirror, a.from(i, 0), b.from(0, j), a.stride, roundUp(n, singleRows), float32(factor))
		}
		block := dst.from(j, j)
		for i := range singleCols {
			for k := range i {
				block[k*singleCols+i] = block[i*singleCols+k]
			}
		}
	})
}

// singleTile sets the tile at c to factor·A B, and that at mirror to its
// transpose. A is a few rows that run through panels stride apart, and B is one
// panel. The depth is a positive multiple of singleRows.
func singleTile(c, mirror, a, b []float32, stride, depth int, factor float32) {
	switch level {
	case levelAVX2, levelAVX512:
		singleTileAVX2(c, mirror, a, b, stride, depth, factor)
	case levelNEON:
		singleTileNEON(c, mirror, a, b, stride, depth, factor)
	default:
		singleTileGo(c, mirror, a, b, stride, depth, factor)
	}
}

func singleTileGo(c, mirror, a, b []float32, stride, depth int, factor float32) {
	for i := range singleRows {
		for j := 0; j < singleCols; j += 8 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			for start := 0; start < depth; start += singleCols {
				block := b[start*singleCols+j:]
				for p, v := range a[start/singleCols*stride+i*singleCols:][:min(singleCols, depth-start)] {
					row := (*[8]float32)(block[p*singleCols:])
					s0 += v * row[0]
					s1 += v * row[1]
					s2 += v * row[2]
					s3 += v * row[3]
					s4 += v * row[4]
					s5 += v * row[5]
					s6 += v * row[6]
					s7 += v * row[7]
				}
			}
			for k, sum := range [...]float32{s0, s1, s2, s3, s4, s5, s6, s7} {
				c[i*singleCols+j+k] = factor * sum
				mirror[(j+k)*singleCols+i] = factor * sum
			}
		}
	}
}
