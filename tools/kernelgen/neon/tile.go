package neon

import "fmt"

// The tile has the shape of the Go twins' (see tileShape in package kernel), and
// takes 24 registers. Of the rest, six hold a row of the panel.
const (
	tileRows, tileCols = 4, 12
	// tileGrain is the number of columns by which a narrow tile saves work.
	tileGrain = 4
)

func multiplyTile(e *emitter) {
	t := e.structure("t")
	rows, cols := e.integer(t.field("rows")), e.integer(t.field("cols"))
	c, stride := e.integer(t.pointer("c")), e.integer(t.field("cStride"))
	e.scope(func() { // ask for C now, so that it has arrived when the sums are ready
		row := e.integer(c)
		e.consume(e.integer(rows), 1, func() {
			e.op("PRFM (%v), PLDL1KEEP", row)
			e.op("PRFM 64(%v), PLDL1KEEP", row)
			e.advance(row, stride)
		})
	})
	sums := make([][]vector, tileRows)
	for i := range sums {
		sums[i] = e.zeros(tileCols / lanes)
	}
	e.scope(func() { e.sumTile(sums, t, rows, cols) })

	sign, overwrite, done := e.broadcast(t.field("sign")), e.register(), e.newLabel("done")
	e.op("MOVBU %s, %v", t.field("overwrite"), overwrite)
	for i, row := range sums {
		e.branch(rows, "LE", i, done)
		for _, sum := range row {
			e.fmul(sum, sum, sign)
		}
		e.scope(func() { e.storeTileRow(row, c, cols, overwrite) })
		e.advance(c, stride)
	}
	e.place(done)
}

// sumTile adds A·B to sums. A short tile repeats its last row, so that nothing outside A is read.
func (e *emitter) sumTile(sums [][]vector, t structure, rows, cols integer) {
	a, stride := []integer{e.integer(t.pointer("a"))}, e.integer(t.field("aStride"))
	for i := 1; i < tileRows; i++ {
		row := e.register()
		e.op("ADD %v<<3, %v, %v", stride, a[i-1], row)
		e.op("CMP $%d, %v", i, rows)
		e.op("CSEL LE, %v, %v, %[2]v", a[i-1], row)
		a = append(a, row)
	}
	panel, depth, done := e.integer(t.pointer("panel")), e.integer(t.field("depth")), e.newLabel("done")
	for width := tileCols; width > 0; width -= tileGrain {
		narrower := e.newLabel("narrower")
		e.branch(cols, "LE", width-tileGrain, narrower)
		e.consume(depth, 1, func() {
			b, factors := span{e, width}.load(panel), []vector{e.vector(), e.vector()}
			for i, row := range a {
				factor := factors[i%len(factors)]
				e.op("FMOVD.P 8(%v), F%d", row, factor)
				for v := range b {
					e.fmlaFirst(sums[i][v], b[v], factor)
				}
			}
			e.step(tileCols, panel)
		})
		e.op("B %s", done)
		e.place(narrower)
	}
	e.place(done)
}

// storeTileRow adds cols values of row to those at c, or overwrites them. A
// narrow row leaves by its first register, into which the others move up.
func (e *emitter) storeTileRow(row []vector, c, cols, overwrite integer) {
	finish := func(s span, p integer) {
		ready := e.newLabel("ready")
		e.op("CBNZ %v, %s", overwrite, ready)
		s.stream(p, func(v int, old vector) { e.fadd(row[v], row[v], old) })
		e.place(ready)
		s.store(row, p)
	}
	narrow, done := e.newLabel("narrow"), e.newLabel("done")
	e.branch(cols, "LT", tileCols, narrow)
	finish(span{e, tileCols}, c)
	e.op("B %s", done)
	e.place(narrow)
	p := e.integer(c)
	e.sweep(e.integer(cols), 1, []integer{p}, func(s span) {
		finish(s, p)
		if s.values == lanes {
			for v, later := range row[1:] {
				e.move(row[v], later)
			}
		}
	})
	e.place(done)
}

// solveTile is forward substitution, unrolled, with the solved rows in registers.
func solveTile(e *emitter) {
	panel, l, stride, rows := e.pointer("panel"), e.pointer("l"), e.value("stride"), e.value("rows")
	s, one, done := span{e, tileCols}, e.constant(1), e.newLabel("done")
	entry := func(j int) vector { return e.broadcast(fmt.Sprintf("%d(%v)", 8*j, l)) }
	var solved [][]vector
	for i := range tileRows {
		e.branch(rows, "LE", i, done)
		row := s.load(panel)
		e.scope(func() {
			for j, earlier := range solved {
				factor := entry(j)
				for v, x := range row {
					e.fmls(x, factor, earlier[v])
				}
			}
			reciprocal := entry(i)
			e.fdiv(reciprocal, one, reciprocal)
			for _, x := range row {
				e.fmul(x, x, reciprocal)
			}
		})
		s.store(row, panel)
		solved = append(solved, row)
		e.step(tileCols, panel)
		e.advance(l, stride)
	}
	e.place(done)
}
