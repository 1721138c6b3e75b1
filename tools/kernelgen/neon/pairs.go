package neon

// pairScan ORs together the comparisons of a row and then looks at them once.
func pairScan(e *emitter) {
	b, u, d, stride, left := e.pointer("b"), e.pointer("u"), e.pointer("d"), e.value("stride"), e.length("u")
	shrink, found := e.broadcast(location(e.param("shrink"))), e.newLabel("found")
	or := func(d, n, m vector) { e.op("VORR V%d.B16, V%d.B16, V%d.B16", m, n, d) }
	e.consume(left, 1, func() {
		ui, di, hits := e.next(u), e.next(d), e.zeros(1)[0]
		e.fmul(di, di, shrink)
		e.step(1, b) // on to column i+1, as u and d are
		bj, uj, dj, n := e.integer(b), e.integer(u), e.integer(d), e.register()
		e.op("SUB $1, %v, %v", left, n)
		e.sweep(n, vectorUnroll, []integer{bj, uj, dj}, func(s span) {
			entries := s.load(bj)
			s.stream(uj, func(v int, x vector) { e.fmls(entries[v], ui, x) })
			s.stream(dj, func(v int, x vector) {
				e.fmul(x, x, di)
				e.fmul(entries[v], entries[v], entries[v])
				e.fcmge(entries[v], entries[v], x)
			})
			if s.values == 1 { // clear the idle lane, where 0 ≥ 0
				e.op("FMOVD F%d, F%[1]d", entries[0])
			}
			or(hits, hits, fold(or, entries))
		})
		for lane := range lanes {
			e.op("VMOV V%d.D[%d], %v", hits, lane, n)
			e.op("CBNZ %v, %s", n, found)
		}
		e.advance(b, stride)
	})
	e.place(found)
	row := e.length("u")
	e.op("SUB %v, %v", left, row)
	e.op("MOVD %v, %s", row, e.result())
}
