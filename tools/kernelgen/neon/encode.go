package neon

// The arithmetic on vectors of two float64 values. Go's assembler lacks most of
// it, so it is written as words, each with its text in Arm's syntax. As there,
// the destination d comes first.

func (e *emitter) binary(name string, opcode uint32, d, n, m vector) {
	e.op("WORD $0x%08x // %s v%d.2d, v%d.2d, v%d.2d", opcode|uint32(m<<16|n<<5|d), name, d, n, m)
}

func (e *emitter) unary(name string, opcode uint32, d, n vector) {
	e.op("WORD $0x%08x // %s v%d.2d, v%d.2d", opcode|uint32(n<<5|d), name, d, n)
}

func (e *emitter) fabs(d, n vector) { e.unary("fabs", 0x4ee0f800, d, n) }
func (e *emitter) fneg(d, n vector) { e.unary("fneg", 0x6ee0f800, d, n) }

func (e *emitter) fadd(d, n, m vector) { e.binary("fadd", 0x4e60d400, d, n, m) }
func (e *emitter) fmul(d, n, m vector) { e.binary("fmul", 0x6e60dc00, d, n, m) }
func (e *emitter) fdiv(d, n, m vector) { e.binary("fdiv", 0x6e60fc00, d, n, m) }

// fmla adds n·m to d and fmls subtracts it, with one rounding.
func (e *emitter) fmla(d, n, m vector) { e.binary("fmla", 0x4e60cc00, d, n, m) }
func (e *emitter) fmls(d, n, m vector) { e.binary("fmls", 0x4ee0cc00, d, n, m) }

// fmlaFirst is fmla with the first lane of m for both.
func (e *emitter) fmlaFirst(d, n, m vector) {
	e.op("WORD $0x%08x // fmla v%d.2d, v%d.2d, v%d.d[0]", 0x4fc01000|uint32(m<<16|n<<5|d), d, n, m)
}

// fmax and fmin return a NaN if given one, as Go's max and min do.
func (e *emitter) fmax(d, n, m vector) { e.binary("fmax", 0x4e60f400, d, n, m) }
func (e *emitter) fmin(d, n, m vector) { e.binary("fmin", 0x4ee0f400, d, n, m) }

// fminnm passes over a quiet NaN, which is the only kind that arithmetic yields.
func (e *emitter) fminnm(d, n, m vector) { e.binary("fminnm", 0x4ee0c400, d, n, m) }

// faddp and fmaxp combine the lanes of n into d's first, and those of m into its second.
func (e *emitter) faddp(d, n, m vector) { e.binary("faddp", 0x6e60d400, d, n, m) }
func (e *emitter) fmaxp(d, n, m vector) { e.binary("fmaxp", 0x6e60f400, d, n, m) }

// fcmge fills a lane with ones where n ≥ m, and otherwise with zeros.
func (e *emitter) fcmge(d, n, m vector) { e.binary("fcmge", 0x6e60e400, d, n, m) }

// fmulSingle and fmlaSingle take vectors of four float32 values, and one lane of m for all four.
func (e *emitter) fmulSingle(d, n, m vector, lane int) { e.byLane("fmul", 0x4f809000, d, n, m, lane) }
func (e *emitter) fmlaSingle(d, n, m vector, lane int) { e.byLane("fmla", 0x4f801000, d, n, m, lane) }

func (e *emitter) byLane(name string, opcode uint32, d, n, m vector, lane int) {
	word := opcode | uint32(lane&1<<21|lane>>1<<11) | uint32(m<<16|n<<5|d)
	e.op("WORD $0x%08x // %s v%d.4s, v%d.4s, v%d.s[%d]", word, name, d, n, m, lane)
}
