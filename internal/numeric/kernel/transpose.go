package kernel

// transposeSide is the side of the blocks that are transposed in registers.
const transposeSide = 4

// Transpose sets dst to srcᵀ.
func Transpose(dst, src Matrix) {
	require(dst.hasShape(src.Cols, src.Rows) && src.hasShape(dst.Cols, dst.Rows))
	if level == levelGo || min(src.Rows, src.Cols) < transposeSide {
		transposeGo(dst.Data, dst.Stride, src.Data, src.Stride, src.Rows, src.Cols)
		return
	}
	const band = 24 // rows of src whose cache lines are in use at once
	for i := 0; i < src.Rows; i += band {
		first := min(i, src.Rows-transposeSide)
		to, from, rows := dst.Data[first:], src.Data[first*src.Stride:], min(band, src.Rows-first)
		if level == levelNEON {
			transposeNEON(to, dst.Stride, from, src.Stride, rows, src.Cols)
		} else {
			transposeAVX2(to, dst.Stride, from, src.Stride, rows, src.Cols)
		}
	}
}

func transposeGo(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	for first := 0; first < rows; first += lineLength {
		for j := range cols {
			for i := first; i < min(first+lineLength, rows); i++ {
				dst[j*dstStride+i] = src[i*srcStride+j]
			}
		}
	}
}

// mirror copies the lower triangle of the square matrix m onto the upper.
func mirror(m Matrix, threads int) {
	const band = 16
	if threads > 1 {
		share(threads, (m.Rows+band-1)/band, func(task int) { mirrorRows(m, task*band, min((task+1)*band, m.Rows)) })
		return
	}
	for first := 0; first < m.Rows; first += band { // without the closure, which allocates
		mirrorRows(m, first, min(first+band, m.Rows))
	}
}

func mirrorRows(m Matrix, first, end int) {
	for i := first; i < end; i++ {
		for j := i + 1; j < end; j++ {
			m.Set(i, j, m.At(j, i))
		}
	}
	below := m.Rows - end
	Transpose(m.View(first, end, end-first, below), m.View(end, first, below, end-first))
}
