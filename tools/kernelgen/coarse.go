package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// The routines of kernel.Coarse. Their lengths are whole spans. They address
// float32 values in pairs, and so share the loads and stores of float64 values.

// singles is the number of float32 values in a vector.
const singles = 8

// singleAt addresses base[index], where base points to float32 values.
func singleAt(base, index integer) memory { return memory{Base: base, Index: index, Scale: 4} }

func (e *emitter) broadcastSingle(from operand.Op) vector {
	v := e.vector()
	e.VBROADCASTSS(from, v)
	return v
}

// sweepSingles is sweep over the named slice of float32 values; j counts pairs.
func (e *emitter) sweepSingles(slice string, unroll int, body func(s span, j integer)) {
	j := e.counter()
	e.consume(e.length(slice), unroll*singles, func() {
		body(span{e, unroll, false}, j)
		e.ADDQ(operand.U8(unroll*e.lanes), j)
	})
}

// convert emits body for each vector of doubles, with the addresses of its two forms.
func (e *emitter) convert(single, double string, body func(single, double memory)) {
	const unroll = 4
	narrow, wide, j := e.pointer(single), e.pointer(double), e.counter()
	e.consume(e.length("dst"), unroll*e.lanes, func() {
		for v := range unroll {
			body(singleAt(narrow, j).Offset(4*e.lanes*v), at(wide, j).Offset(8*e.lanes*v))
		}
		e.ADDQ(operand.U8(unroll*e.lanes), j)
	})
}

func narrow(e *emitter) {
	e.convert("dst", "src", func(single, double memory) {
		x := e.XMM()
		e.VCVTPD2PSY(double, x)
		e.VMOVUPS(x, single)
	})
}

func widen(e *emitter) {
	e.convert("src", "dst", func(single, double memory) {
		x := e.vector()
		e.VCVTPS2PD(single, x)
		e.VMOVUPD(x, double)
	})
}

func coarseCombine(e *emitter) {
	dst, coef, rows := e.pointer("dst"), e.pointer("coef"), e.length("coef")
	e.sweepSingles("dst", heldVectors, func(s span, j integer) {
		sums, header := s.loadAll(at(dst, j)), e.pointer("rows")
		e.each(rows, func(i integer) {
			row, factor := first(e.nextRow(header, j)), e.broadcastSingle(singleAt(coef, i))
			for v, sum := range sums {
				e.VFMADD231PS(s.source(row, v), factor, sum)
			}
		})
		s.storeAll(sums, at(dst, j))
	})
}

func coarseRank1(e *emitter) { e.addCoarseProducts([]string{"u"}, []string{"v"}) }
func coarseRank2(e *emitter) { e.addCoarseProducts([]string{"u1", "u2"}, []string{"v1", "v2"}) }

// addCoarseProducts adds Σ u vᵀ to the rows, with a span of each v held in registers.
func (e *emitter) addCoarseProducts(us, vs []string) {
	rows := e.length(us[0])
	e.sweepSingles(vs[0], heldVectors/len(vs), func(s span, j integer) {
		columns, held, header := make([]integer, len(us)), make([][]vector, len(vs)), e.pointer("rows")
		for k := range held {
			columns[k], held[k] = e.pointer(us[k]), s.loadAll(at(e.pointer(vs[k]), j))
		}
		e.each(rows, func(i integer) {
			row, factors := first(e.nextRow(header, j)), make([]vector, len(us))
			for k, u := range columns {
				factors[k] = e.broadcastSingle(singleAt(u, i))
			}
			for v := range s.vectors {
				sum := s.load(row, v)
				for k, factor := range factors {
					e.VFMADD231PS(held[k][v], factor, sum)
				}
				s.store(sum, row, v)
			}
		})
	})
}

// coarseScan follows swapScan.
func coarseScan(e *emitter) {
	swaps := e.Dereference(e.Param("s"))
	field := func(name string) integer { return e.integer(swaps.Field(name).Base()) }
	base, shift, curve := field("Base"), field("Shift"), field("Curve")
	rows := e.location(swaps.Field("Rows").Len())
	constant := func(v float32) vector { return e.constant(uint64(math.Float32bits(v)) * (1<<32 + 1)) }

	e.sweepSingles("best", e.registers/8, func(s span, j integer) {
		load := func(name string) []vector { return s.loadAll(at(field(name), j)) }
		c := swapColumns{grad: load("Grad"), diag: load("Diag"), lo: load("Lo"), hi: load("Hi")}
		for range s.vectors {
			c.least = append(c.least, constant(float32(math.Inf(1))))
		}
		header := field("Rows")
		e.each(rows, func(i integer) {
			w := e.nextRow(header, j)
			r := swapRow{e.broadcastSingle(singleAt(base, i)), e.broadcastSingle(singleAt(shift, i)), e.broadcastSingle(singleAt(curve, i))}
			e.VADDPS(r.twiceBase, r.twiceBase, r.twiceBase)
			for v := range s.vectors {
				e.tryCoarseSwaps(s.load(first(w), v), r, c, v)
			}
		})
		half := constant(0.5)
		for _, least := range c.least {
			e.VMULPS(half, least, least)
		}
		s.storeAll(c.least, at(e.pointer("best"), j))
	})
}

// tryCoarseSwaps is trySwaps in single precision.
func (e *emitter) tryCoarseSwaps(w vector, r swapRow, c swapColumns, v int) {
	descent, d, t := e.clone(c.grad[v]), w, e.vector()
	e.VFNMSUB231PS(w, r.shift, descent)
	e.VMULPS(w, w, d)
	e.VFMADD213PS(c.diag[v], r.curve, d)
	e.VDIVPS(d, descent, t)
	e.VMAXPS(t, c.lo[v], t)
	e.VMINPS(t, c.hi[v], t)
	value := d
	e.VFMSUB213PS(descent, t, value)
	e.VSUBPS(descent, value, value)
	e.VFMADD213PS(r.twiceBase, t, value)
	e.VMINPS(c.least[v], value, c.least[v])
}
