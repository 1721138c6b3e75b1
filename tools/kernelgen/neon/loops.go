package neon

import (
	"fmt"
	"math/bits"
)

func (e *emitter) newLabel(purpose string) string {
	e.labels++
	return fmt.Sprint(purpose, e.labels)
}

func (e *emitter) place(label string) { e.text = fmt.Appendf(e.text, "\n%s:\n", label) }

// branch jumps to label if n compares with the constant as the condition (LT, GE, ...) says.
func (e *emitter) branch(n integer, condition string, constant int, label string) {
	e.op("CMP $%d, %v", constant, n)
	e.op("B%s %s", condition, label)
}

// consume emits "for ; n >= step; n -= step { body() }".
func (e *emitter) consume(n integer, step int, body func()) {
	loop, done := e.newLabel("loop"), e.newLabel("done")
	e.branch(n, "LT", step, done)
	e.place(loop)
	e.scope(body)
	e.op("SUB $%d, %v", step, n)
	e.branch(n, "GE", step, loop)
	e.place(done)
}

// ifBit emits "if n&bit != 0 { body() }" for a power of two.
func (e *emitter) ifBit(n integer, bit int, body func()) {
	skip := e.newLabel("skip")
	e.op("TBZ $%d, %v, %s", bits.TrailingZeros(uint(bit)), n, skip)
	e.scope(body)
	e.place(skip)
}

// A span is a run of values: whole vectors, or a single value in a first lane.
type span struct {
	*emitter
	values int
}

func (s span) vectors() int { return (s.values + lanes - 1) / lanes }

// sweep covers n values with spans, moves the pointers along, and uses n up.
// NEON has no masks, so after the spans of unroll vectors, a power of two, comes
// one for each bit of what is left. Nothing beyond the n values is touched.
func (e *emitter) sweep(n integer, unroll int, pointers []integer, body func(s span)) {
	cover := func(values int) func() {
		return func() {
			body(span{e, values})
			e.step(values, pointers...)
		}
	}
	e.consume(n, unroll*lanes, cover(unroll*lanes))
	for values := unroll * lanes / 2; values > 0; values /= 2 {
		e.ifBit(n, values, cover(values))
	}
}

// load reads the span at p. The lane beside a single value is zero.
func (s span) load(p integer) []vector {
	xs := make([]vector, s.vectors())
	for v := range xs {
		xs[v] = s.vector()
	}
	s.loadInto(xs, p, 0)
	return xs
}

// loadInto reads the span's vectors from number first on.
func (s span) loadInto(xs []vector, p integer, first int) {
	for v := 0; v < len(xs); v += 2 {
		offset := 8 * lanes * (first + v)
		if v+1 < len(xs) {
			s.op("FLDPQ %d(%v), (F%d, F%d)", offset, p, xs[v], xs[v+1])
		} else {
			s.op("%s %d(%v), F%d", s.moveOne(), offset, p, xs[v])
		}
	}
}

// stream is load for values used once: it holds only two vectors at a time.
func (s span) stream(p integer, use func(v int, x vector)) {
	s.scope(func() {
		pair := []vector{s.vector(), s.vector()}
		for first := 0; first < s.vectors(); first += len(pair) {
			xs := pair[:min(len(pair), s.vectors()-first)]
			s.loadInto(xs, p, first)
			for v, x := range xs {
				use(first+v, x)
			}
		}
	})
}

// store writes the first of xs as the span at p.
func (s span) store(xs []vector, p integer) {
	for v := 0; v < s.vectors(); v += 2 {
		offset := 8 * lanes * v
		if v+1 < s.vectors() {
			s.op("FSTPQ (F%d, F%d), %d(%v)", xs[v], xs[v+1], offset, p)
		} else {
			s.op("%s F%d, %d(%v)", s.moveOne(), xs[v], offset, p)
		}
	}
}

// moveOne names the instruction that moves one of the span's vectors.
func (s span) moveOne() string {
	if s.values == 1 {
		return "FMOVD"
	}
	return "FMOVQ"
}
