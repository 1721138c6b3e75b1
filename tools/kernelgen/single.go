package main

import "github.com/mmcloughlin/avo/operand"

// The shape of a tile of float32 values, as in package kernel.
const (
	singleRows, singleCols = 4, 24
	singleRowSize          = 4 * singleCols
	singleVectorSize       = 32
)

func singleTile(e *emitter) {
	sums := e.singleSums()
	factor := e.vector()
	e.VBROADCASTSS(e.location(e.Param("factor")), factor)
	c, mirror := e.pointer("c"), e.pointer("mirror")
	for i, row := range sums {
		for v, sum := range row {
			e.VMULPS(factor, sum, sum)
			e.VMOVUPS(sum, first(c).Offset(i*singleRowSize+v*singleVectorSize))
		}
	}
	for v := range tileVectors {
		e.storeColumns(first(mirror).Offset(8*v*singleRowSize), sums[0][v], sums[1][v], sums[2][v], sums[3][v])
	}
}

// singleSums returns the rows of A·B. It is unrolled over one panel of A.
func (e *emitter) singleSums() (sums [singleRows][]vector) {
	for i := range sums {
		sums[i] = e.zeros(tileVectors)
	}
	a, b := e.pointer("a"), e.pointer("b")
	stride, depth := e.integer(e.Param("stride")), e.integer(e.Param("depth"))
	loop, done := e.newLabel("loop"), e.newLabel("done")
	e.place(loop)
	next := e.address(memory{Base: a, Index: stride, Scale: 4})
	for p := range singleCols {
		var row [tileVectors]vector
		for v := range row {
			row[v] = e.vector()
			e.VMOVUPS(first(b).Offset(p*singleRowSize+v*singleVectorSize), row[v])
		}
		for i := range sums {
			entry := e.vector()
			e.VBROADCASTSS(first(a).Offset(i*singleRowSize+4*p), entry)
			for v, sum := range sums[i] {
				e.VFMADD231PS(row[v], entry, sum)
			}
		}
		if p%singleRows == singleRows-1 {
			e.PREFETCHT0(first(next).Offset(p / singleRows * 64))
			e.SUBQ(operand.U8(singleRows), depth)
			e.JLE(done)
		}
	}
	e.MOVQ(next, a)
	e.ADDQ(operand.U32(singleCols*singleRowSize), b)
	e.JMP(loop)
	e.place(done)
	return sums
}

// storeColumns writes the eight columns of four vectors to the rows of a panel.
func (e *emitter) storeColumns(to memory, r0, r1, r2, r3 vector) {
	for half, interleave := range []operation{e.VUNPCKLPS, e.VUNPCKHPS} {
		upper, lower := e.vector(), e.vector()
		interleave(r1, r0, upper)
		interleave(r3, r2, lower)
		for j, join := range []operation{e.VUNPCKLPD, e.VUNPCKHPD} {
			columns, at := e.vector(), to.Offset((2*half+j)*singleRowSize)
			join(lower, upper, columns)
			e.VMOVUPS(columns.AsX(), at)
			e.VEXTRACTF128(operand.U8(1), columns, at.Offset(4*singleRowSize))
		}
	}
}
