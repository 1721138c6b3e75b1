package kernel

import "os"

// The instruction sets. A routine that has no case for one runs as its Go twin.
const (
	levelGo = iota
	levelNEON
	levelAVX2
	levelAVX512
)

var levelNames = []string{"go", "neon", "avx2", "avx512"}

// level selects the routines. Callers branch on it, because a call through a
// function value would make every argument escape to the heap.
var level = chooseLevel(supportedLevels(), os.Getenv("ELLZERO_KERNEL"))

// Level names the routines in use: "go", "neon", "avx2" or "avx512".
func Level() string { return levelNames[level] }

// chooseLevel returns the level requested if it is supported, and otherwise the last and best.
func chooseLevel(supported []int, requested string) int {
	for _, l := range supported {
		if levelNames[l] == requested {
			return l
		}
	}
	return supported[len(supported)-1]
}

// require keeps mismatched operands away from the assembly, which checks no bounds.
func require(sizesMatch bool) {
	if !sizesMatch {
		panic("kernel: operand sizes do not match")
	}
}
