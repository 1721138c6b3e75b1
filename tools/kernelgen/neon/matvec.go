package neon

// heldVectors is the number of independent sums in a product with a matrix.
const heldVectors = 16

// mulVec takes four rows at a time, which share the loads of x. A row alone is
// summed in the same order, so equal rows give equal products wherever they stand.
func mulVec(e *emitter) {
	const together, unroll = 4, heldVectors / 4
	dst, a, stride, left := e.pointer("dst"), e.pointer("a"), e.value("stride"), e.length("dst")
	for _, count := range []int{together, 1} {
		e.consume(left, count, func() {
			x, rows, sums := e.pointer("x"), make([]integer, count), make([][]vector, count)
			for i := range rows {
				rows[i], sums[i] = e.integer(a), e.zeros(unroll)
				e.advance(a, stride)
			}
			e.sweep(e.length("x"), unroll, append(rows, x), func(s span) {
				xs := s.load(x)
				for i, row := range rows {
					s.stream(row, func(v int, entry vector) { e.fmla(sums[i][v], entry, xs[v]) })
				}
			})
			for _, sum := range sums {
				e.op("FMOVD.P F%d, 8(%v)", e.total(sum), dst)
			}
		})
	}
}

func addMulVecT(e *emitter) {
	dst, a, stride := e.pointer("dst"), e.pointer("a"), e.value("stride")
	e.sweep(e.length("dst"), heldVectors, []integer{dst, a}, func(s span) {
		sums, row, x := s.load(dst), e.integer(a), e.pointer("x")
		e.consume(e.length("x"), 1, func() {
			s.addScaled(sums, e.next(x), row)
			e.advance(row, stride)
		})
		s.store(sums, dst)
	})
}

func combine(e *emitter) {
	dst, offset := e.pointer("dst"), e.integer("ZR")
	e.sweep(e.length("dst"), heldVectors, []integer{dst, offset}, func(s span) {
		sums, header, coef := s.load(dst), e.pointer("rows"), e.pointer("coef")
		e.consume(e.length("coef"), 1, func() { s.addScaled(sums, e.next(coef), e.nextRow(header, offset)) })
		s.store(sums, dst)
	})
}

// nextRow returns the address offset bytes into the slice at header, and moves header on to the next slice.
func (e *emitter) nextRow(header, offset integer) integer {
	const sliceHeaderSize = 24
	row := e.register()
	e.op("MOVD.P %d(%v), %v", sliceHeaderSize, header, row)
	e.op("ADD %v, %v", offset, row)
	return row
}

func rank1(e *emitter) { e.addOuterProducts([]string{"u"}, []string{"v"}) }
func rank2(e *emitter) { e.addOuterProducts([]string{"u1", "u2"}, []string{"v1", "v2"}) }

// addOuterProducts adds Σ u vᵀ to a, row by row: the stores set the pace.
func (e *emitter) addOuterProducts(us, vs []string) {
	a, stride, columns := e.pointer("a"), e.value("stride"), make([]integer, len(us))
	for k, u := range us {
		columns[k] = e.pointer(u)
	}
	e.consume(e.length(us[0]), 1, func() {
		row, factors, terms := e.integer(a), make([]vector, len(us)), make([]integer, len(vs))
		for k, v := range vs {
			factors[k], terms[k] = e.next(columns[k]), e.pointer(v)
		}
		e.sweep(e.length(vs[0]), vectorUnroll, append(terms, row), func(s span) {
			sums := s.load(row)
			for k, term := range terms {
				s.addScaled(sums, factors[k], term)
			}
			s.store(sums, row)
		})
		e.advance(a, stride)
	})
}
