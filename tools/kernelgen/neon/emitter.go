package neon

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes            = 2
	integerRegisters = 16
	vectorRegisters  = 32
)

type (
	integer uint32 // a general register
	vector  uint32 // a vector register
)

func (r integer) String() string { return fmt.Sprintf("R%d", uint32(r)) }

// An emitter writes one routine. It hands out registers as from a stack.
type emitter struct {
	signature   *gotypes.Signature
	text        []byte
	labels      int
	freeInteger integer
	freeVector  vector
}

// op writes an instruction in Go's syntax, where the destination comes last.
func (e *emitter) op(format string, operands ...any) {
	e.text = fmt.Appendf(e.text, "\t"+format+"\n", operands...)
}

// scope takes back the registers that body was given.
func (e *emitter) scope(body func()) {
	r, v := e.freeInteger, e.freeVector
	body()
	e.freeInteger, e.freeVector = r, v
}

func (e *emitter) register() integer {
	if e.freeInteger == integerRegisters {
		panic("neon: out of general registers")
	}
	e.freeInteger++
	return e.freeInteger - 1
}

func (e *emitter) vector() vector {
	if e.freeVector == vectorRegisters {
		panic("neon: out of vector registers")
	}
	e.freeVector++
	return e.freeVector - 1
}

func (e *emitter) param(name string) gotypes.Component { return e.signature.Params().Lookup(name) }

func resolve(c gotypes.Component) *gotypes.Basic {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic
}

// location returns where a parameter is stored.
func location(c gotypes.Component) string { return resolve(c).Addr.Asm() }

func (e *emitter) result() string { return location(e.signature.Results().At(0)) }

// integer returns a new register that holds the operand.
func (e *emitter) integer(operand any) integer {
	r := e.register()
	e.op("MOVD %v, %v", operand, r)
	return r
}

func (e *emitter) immediate(n uint64) integer { return e.integer(fmt.Sprintf("$%#x", n)) }

func (e *emitter) value(name string) integer    { return e.integer(location(e.param(name))) }
func (e *emitter) pointer(slice string) integer { return e.integer(location(e.param(slice).Base())) }
func (e *emitter) length(slice string) integer  { return e.integer(location(e.param(slice).Len())) }

// A structure is one that a parameter points to.
type structure struct {
	address integer
	layout  gotypes.Component
}

func (e *emitter) structure(name string) structure {
	return structure{e.value(name), e.param(name).Dereference(reg.RAX)} // only offsets are taken from it
}

func (s structure) locate(c gotypes.Component) string {
	return fmt.Sprintf("%d(%v)", resolve(c).Addr.Disp, s.address)
}

func (s structure) field(name string) string   { return s.locate(s.layout.Field(name)) }
func (s structure) pointer(name string) string { return s.locate(s.layout.Field(name).Base()) }
func (s structure) length(name string) string  { return s.locate(s.layout.Field(name).Len()) }

// advance moves p on by n float64 values.
func (e *emitter) advance(p, n integer) { e.op("ADD %v<<3, %v", n, p) }

// step moves each pointer on by a constant number of float64 values.
func (e *emitter) step(n int, pointers ...integer) {
	for _, p := range pointers {
		e.op("ADD $%d, %v", 8*n, p)
	}
}

func (e *emitter) zeros(n int) []vector {
	vs := make([]vector, n)
	for i := range vs {
		vs[i] = e.vector()
		e.op("VMOVI $0, V%d.B16", vs[i])
	}
	return vs
}

func (e *emitter) move(to, from vector) { e.op("VMOV V%d.B16, V%d.B16", from, to) }

// zip interleaves the lower (0) or upper (1) halves of n and m, whose lanes are arranged as "D2" or "S4".
func (e *emitter) zip(half int, arrangement string, d, n, m vector) {
	e.op("VZIP%d V%d.%s, V%d.%[3]s, V%[5]d.%[3]s", 1+half, m, arrangement, n, d)
}

func (e *emitter) clone(v vector) vector {
	c := e.vector()
	e.move(c, v)
	return c
}

// scalar returns a vector whose first lane is the value at a location.
func (e *emitter) scalar(location string) vector {
	v := e.vector()
	e.op("FMOVD %s, F%d", location, v)
	return v
}

// broadcast returns a vector with the value at a location in both lanes.
func (e *emitter) broadcast(location string) vector {
	v := e.scalar(location)
	e.op("VDUP V%d.D[0], V%[1]d.D2", v)
	return v
}

// next returns a vector with the value at p in both lanes, and moves p past it.
func (e *emitter) next(p integer) vector {
	v := e.vector()
	e.op("VLD1R.P 8(%v), [V%d.D2]", p, v)
	return v
}

func (e *emitter) constant(x float64) vector {
	v := e.vector()
	e.scope(func() { e.op("VDUP %v, V%d.D2", e.immediate(math.Float64bits(x)), v) })
	return v
}

// fold combines vs into the first of them, pairwise.
func fold(op func(d, n, m vector), vs []vector) vector {
	for len(vs) > 1 {
		half := (len(vs) + 1) / 2
		for i, v := range vs[half:] {
			op(vs[i], vs[i], v)
		}
		vs = vs[:half]
	}
	return vs[0]
}
