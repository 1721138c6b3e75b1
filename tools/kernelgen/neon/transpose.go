package neon

// transposeSide is the side of the blocks, as in package kernel.
const transposeSide = 4

// transpose moves 4×4 blocks of a matrix with at least four rows and columns.
func transpose(e *emitter) {
	srcStride, dstStride, s := e.value("srcStride"), e.value("dstStride"), span{e, transposeSide}
	blockAt := func(matrix string, stride, i, j integer) integer {
		p, offset := e.pointer(matrix), e.register()
		e.op("MADD %v, %v, %v, %v", stride, j, i, offset) // j + i·stride
		e.advance(p, offset)
		return p
	}
	e.eachBlock("cols", func(j integer) {
		e.eachBlock("rows", func(i integer) {
			src, dst := blockAt("src", srcStride, i, j), blockAt("dst", dstStride, j, i)
			var rows [transposeSide][]vector
			for k := range rows {
				rows[k] = s.load(src)
				e.advance(src, srcStride)
			}
			for k := range transposeSide {
				column := []vector{e.vector(), e.vector()}
				for v, pair := range column {
					e.zip(k%lanes, "D2", pair, rows[lanes*v][k/lanes], rows[lanes*v+1][k/lanes])
				}
				s.store(column, dst)
				e.advance(dst, dstStride)
			}
		})
	})
}

// eachBlock emits body for i = 0, 4, 8, ... and last for n-4, where n is the named
// parameter. The last block may overlap the one before it, so there is no tail.
func (e *emitter) eachBlock(parameter string, body func(i integer)) {
	loop, done := e.newLabel("loop"), e.newLabel("done")
	i, last := e.integer("ZR"), e.value(parameter)
	e.op("SUB $%d, %v", transposeSide, last)
	e.place(loop)
	body(i)
	e.op("CMP %v, %v", last, i)
	e.op("BGE %s", done)
	e.op("ADD $%d, %v", transposeSide, i)
	e.op("CMP %v, %v", last, i)
	e.op("CSEL GT, %v, %v, %[2]v", last, i)
	e.op("B %s", loop)
	e.place(done)
}
