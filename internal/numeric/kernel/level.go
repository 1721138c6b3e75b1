package kernel

import (
	"os"
	"slices"
)

// The instruction sets, each of which implies those before it.
const (
	levelGo = iota
	levelAVX2
	levelAVX512
)

var levelNames = []string{"go", "avx2", "avx512"}

// level selects the routines. Callers branch on it, because a call through a
// function value would make every argument escape to the heap.
var level = chooseLevel(supportedLevel(), os.Getenv("ELLZERO_KERNEL"))

// Level names the routines in use: "go", "avx2" or "avx512".
func Level() string { return levelNames[level] }

// chooseLevel lowers the supported level to the one requested, if that is known.
func chooseLevel(supported int, requested string) int {
	if i := slices.Index(levelNames, requested); i >= 0 {
		return min(i, supported)
	}
	return supported
}

// require keeps mismatched operands away from the assembly, which checks no bounds.
func require(sizesMatch bool) {
	if !sizesMatch {
		panic("kernel: operand sizes do not match")
	}
}
