// Package kernel holds the dense vector and matrix routines under the solver's
// hot loops.
//
// Each inner routine has a plain Go twin, and most exist in assembly for AVX-512,
// AVX2+FMA and NEON, all written by tools/kernelgen. The best level that
// the processor has is chosen at start. The environment variable
// ELLZERO_KERNEL (go or avx2) lowers it, and the build tag purego
// leaves the assembly out.
//
// Levels differ in rounding, but within one level a result depends neither on
// the alignment of the data nor on the number of threads. Operands of
// mismatched sizes are a fault of the caller and cause a panic; empty operands
// are fine. An output must not overlap an input unless its routine says so.
package kernel

//go:generate go run -C ../../../tools ./kernelgen -dir ../internal/numeric/kernel
