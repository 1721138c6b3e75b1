package neon

const (
	// vectorUnroll is the number of vectors in a step that carries nothing to the next.
	vectorUnroll = 4
	// chains is the number of running results where loads set the pace: at most
	// two vectors of them a cycle, each with a latency of four.
	chains = 8
)

func dot(e *emitter) {
	x, y, sums := e.pointer("x"), e.pointer("y"), e.zeros(chains)
	e.sweep(e.length("x"), chains, []integer{x, y}, func(s span) {
		xs := s.load(x)
		s.stream(y, func(v int, value vector) { e.fmla(sums[v], xs[v], value) })
	})
	e.op("FMOVD F%d, %s", e.total(sums), e.result())
}

// total adds all lanes of vs into the first lane of its result.
func (e *emitter) total(vs []vector) vector {
	sum := fold(e.fadd, vs)
	e.faddp(sum, sum, sum)
	return sum
}

func axpy(e *emitter) {
	a, x, y := e.broadcast(location(e.param("a"))), e.pointer("x"), e.pointer("y")
	e.sweep(e.length("x"), vectorUnroll, []integer{x, y}, func(s span) {
		sums := s.load(y)
		s.addScaled(sums, a, x)
		s.store(sums, y)
	})
}

// addScaled adds a times the span at p to sums.
func (s span) addScaled(sums []vector, a vector, p integer) {
	s.stream(p, func(v int, x vector) { s.fmla(sums[v], a, x) })
}

func addSquares(e *emitter) {
	a, x, y := e.broadcast(location(e.param("a"))), e.pointer("x"), e.pointer("y")
	e.sweep(e.length("x"), vectorUnroll, []integer{x, y}, func(s span) {
		sums, scaled := s.load(y), e.vector()
		s.stream(x, func(v int, value vector) {
			e.fmul(scaled, a, value)
			e.fmla(sums[v], scaled, value)
		})
		s.store(sums, y)
	})
}

func scale(e *emitter) {
	a, x := e.broadcast(location(e.param("a"))), e.pointer("x")
	e.sweep(e.length("x"), vectorUnroll, []integer{x}, func(s span) {
		values := s.load(x)
		for _, value := range values {
			e.fmul(value, value, a)
		}
		s.store(values, x)
	})
}

func maxAbs(e *emitter) {
	x, largest := e.pointer("x"), e.zeros(chains)
	e.sweep(e.length("x"), chains, []integer{x}, func(s span) {
		s.stream(x, func(v int, value vector) {
			e.fabs(value, value)
			e.fmax(largest[v], largest[v], value)
		})
	})
	result := fold(e.fmax, largest)
	e.fmaxp(result, result, result)
	e.op("FMOVD F%d, %s", result, e.result())
}
