package neon

import "math"

// swapUnroll leaves room for five vectors for each vector of columns.
const swapUnroll = 4

// swapScan keeps a span of columns in registers while the rows pass.
func swapScan(e *emitter) {
	swaps, best, offset := e.structure("s"), e.pointer("best"), e.integer("ZR")
	half, infinity := e.constant(0.5), e.constant(math.Inf(1))
	start := func(name string) integer { return e.integer(swaps.pointer(name)) }
	e.sweep(e.length("best"), swapUnroll, []integer{best, offset}, func(s span) {
		load := func(name string) []vector {
			p := start(name)
			e.op("ADD %v, %v", offset, p)
			return s.load(p)
		}
		downhill, diag, lo, hi := load("Grad"), load("Diag"), load("Lo"), load("Hi")
		least := make([]vector, s.vectors())
		for v := range least {
			e.fneg(downhill[v], downhill[v])
			least[v] = e.clone(infinity)
		}
		header, bases, shifts, curves := start("Rows"), start("Base"), start("Shift"), start("Curve")
		e.consume(e.integer(swaps.length("Base")), 1, func() {
			base, shift, curve := e.next(bases), e.next(shifts), e.next(curves)
			descent, d, t := e.vector(), e.vector(), e.vector()
			s.stream(e.nextRow(header, offset), func(v int, w vector) {
				e.move(descent, downhill[v])
				e.fmls(descent, shift, w) // -g
				e.fmul(w, w, w)
				e.move(d, diag[v])
				e.fmla(d, curve, w)
				e.fdiv(t, descent, d)
				e.fmax(t, t, lo[v])
				e.fmin(t, t, hi[v])
				e.fmul(d, d, half)
				e.fmls(descent, d, t) // -(g + d t/2)
				value := w
				e.move(value, base)
				e.fmls(value, t, descent)
				e.fminnm(least[v], least[v], value)
			})
		})
		s.store(least, best)
	})
}
