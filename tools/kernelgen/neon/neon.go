// Package neon writes the arm64 assembly of package kernel.
//
// A vector holds two float64 values. The widest cores have four FMA units of
// latency four, so long sums are spread over sixteen vectors. Every core that
// matters renames registers, so temporaries are reused at once.
//
// Only R0 to R15 are used: the higher ones include those of the linker (R16,
// R17), the platform (R18), the assembler (R27) and the runtime (R28 to R30).
package neon

import (
	"fmt"
	"go/types"

	"github.com/mmcloughlin/avo/gotypes"
)

// A Routine has the signature and the meaning of its Go twin, Name+"Go".
type Routine struct {
	Name string
	emit func(*emitter)
}

// Routines lists those that have a NEON form. Any other runs as its twin.
var Routines = []Routine{
	{"dot", dot},
	{"axpy", axpy},
	{"addSquares", addSquares},
	{"scale", scale},
	{"maxAbs", maxAbs},
	{"mulVec", mulVec},
	{"addMulVecT", addMulVecT},
	{"combine", combine},
	{"rank1", rank1},
	{"rank2", rank2},
	{"swapScan", swapScan},
	{"pairScan", pairScan},
	{"multiplyTile", multiplyTile},
	{"solveTile", solveTile},
	{"transpose", transpose},
	{"singleTile", singleTile},
}

// Append adds the routine to the text of an assembly file, under the given symbol.
func (r Routine) Append(text []byte, symbol string, twin *types.Func) []byte {
	// Avo lays out arguments and structures for amd64, and arm64 has the same layout.
	e := &emitter{signature: gotypes.NewSignature(twin.Pkg(), twin.Signature())}
	e.text = fmt.Appendf(text, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", symbol, e.signature, e.signature.Bytes())
	r.emit(e)
	e.op("RET")
	return e.text
}
