package kernel

// solveBlock is the side of the diagonal blocks that are solved entry by entry.
const solveBlock = 8

// SolveLower sets x to L⁻¹x. It reads only the lower triangle of l.
func SolveLower(l Matrix, x []float64) {
	require(l.hasShape(len(x), len(x)))
	for first := 0; first < len(x); first += solveBlock {
		block := x[first:min(first+solveBlock, len(x))]
		var known [solveBlock]float64
		if first > 0 {
			MulVec(known[:len(block)], Matrix{len(block), first, l.Stride, l.Data[first*l.Stride:]}, x[:first])
		}
		for i := range block {
			row := l.Data[(first+i)*l.Stride+first:][:i+1]
			sum := block[i] - known[i]
			for j, v := range row[:i] {
				sum -= v * block[j]
			}
			block[i] = sum / row[i]
		}
	}
}

// SolveLowerT sets x to L⁻ᵀx. It reads only the lower triangle of l.
func SolveLowerT(l Matrix, x []float64) {
	require(l.hasShape(len(x), len(x)))
	for first := roundUp(len(x), solveBlock) - solveBlock; first >= 0; first -= solveBlock {
		block := x[first:min(first+solveBlock, len(x))]
		var negated [solveBlock]float64
		for i := len(block) - 1; i >= 0; i-- {
			row := l.Data[(first+i)*l.Stride+first:][:i+1]
			solved := block[i] / row[i]
			block[i], negated[i] = solved, -solved
			for j, v := range row[:i] {
				block[j] -= v * solved
			}
		}
		if first > 0 {
			AddMulVecT(x[:first], Matrix{len(block), first, l.Stride, l.Data[first*l.Stride:]}, negated[:len(block)])
		}
	}
}

// solveRows replaces each row x of b by L⁻¹x.
func solveRows(b, l Matrix, threads int) {
	_, width := tileShape()
	if useful := usefulThreads(threads, b.Rows, b.Cols, b.Cols); useful > 1 {
		share(useful, (b.Rows+width-1)/width, func(task int) { solveStrip(b.View(task*width, 0, min(width, b.Rows-task*width), b.Cols), l) })
		return
	}
	for first := 0; first < b.Rows; first += width { // without the closure, which allocates
		solveStrip(b.View(first, 0, min(width, b.Rows-first), b.Cols), l)
	}
}

// solveStrip is solveRows for as many rows as a panel has columns. Forward
// substitution on the panel is then mostly products of tiles.
func solveStrip(b, l Matrix) {
	height, width := tileShape()
	buffer := borrow(l.Rows * width)
	defer buffer.release()
	panel := pack(buffer.data, b, true)
	t := tile{panel: panel.Data, cStride: width, aStride: l.Stride, cols: b.Rows, sign: -1}
	for i := 0; i < l.Rows; i += height {
		t.c, t.a = panel.Data[i*width:], l.Data[i*l.Stride:]
		t.rows, t.depth = min(height, l.Rows-i), i
		t.multiply()
		solveTile(t.c, t.a[i:], l.Stride, t.rows)
	}
	Transpose(b, panel)
}
