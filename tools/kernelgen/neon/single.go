package neon

// The shape of a tile of float32 values, as in package kernel. It takes 24 registers.
const (
	singleRows, singleCols = 4, 24
	singleLanes            = 4
	singleRowSize          = 4 * singleCols
)

func singleTile(e *emitter) {
	panelRow := span{e, singleRowSize / 8} // a span counts in units of eight bytes
	var sums [singleRows][]vector
	for i := range sums {
		sums[i] = e.zeros(panelRow.vectors())
	}
	e.scope(func() { panelRow.sumSingles(sums) })

	factor, c, mirror := e.vector(), e.pointer("c"), e.pointer("mirror")
	e.op("FMOVS %s, F%d", location(e.param("factor")), factor)
	for _, row := range sums {
		for _, sum := range row {
			e.fmulSingle(sum, sum, factor, 0)
		}
		panelRow.store(row, c)
		e.step(panelRow.values, c)
	}
	for v := range panelRow.vectors() {
		e.scope(func() { e.storeColumns(mirror, sums[0][v], sums[1][v], sums[2][v], sums[3][v]) })
	}
}

// sumSingles adds A·B to sums. One load from each row of A serves four rows of B.
func (s span) sumSingles(sums [singleRows][]vector) {
	panel, b, stride, depth := s.pointer("a"), s.pointer("b"), s.value("stride"), s.value("depth")
	loop, done := s.newLabel("loop"), s.newLabel("done")
	s.place(loop)
	a := s.integer(panel)
	s.op("ADD %v<<2, %v", stride, panel)
	s.consume(s.immediate(singleCols), singleLanes, func() {
		var factors [singleRows]vector
		for i := range factors {
			factors[i] = s.vector()
			s.op("FMOVQ %d(%v), F%d", i*singleRowSize, a, factors[i])
		}
		for lane := range singleLanes {
			s.stream(b, func(v int, x vector) {
				for i, factor := range factors {
					s.fmlaSingle(sums[i][v], x, factor, lane)
				}
			})
			s.step(s.values, b)
		}
		s.step(lanes, a)
		s.op("SUB $%d, %v", singleLanes, depth)
		s.branch(depth, "LE", 0, done)
	})
	s.op("B %s", loop)
	s.place(done)
}

// storeColumns writes the four columns of four vectors to the rows of a panel at p, and moves p past them.
func (e *emitter) storeColumns(p integer, r0, r1, r2, r3 vector) {
	upper, lower, column := e.vector(), e.vector(), e.vector()
	for half := range 2 {
		e.zip(half, "S4", upper, r0, r1)
		e.zip(half, "S4", lower, r2, r3)
		for j := range 2 {
			e.zip(j, "D2", column, upper, lower)
			e.op("FMOVQ.P F%d, %d(%v)", column, singleRowSize, p)
		}
	}
}
