package dpa

const (
	// defaultTol is the relative residual (dpa) or move (npg) at which an
	// iteration ends: about the square root of epsilon.
	defaultTol = 1e-8
	// ridge·I stands in for P = 0. It is a proximal term like any other, so it
	// changes no solution, and it keeps AAᵀ + P definite when rows are dependent.
	ridge = 1e-8

	// zeroTol is the part of the largest term of Ax below which a term is taken
	// for the round-off of a solve, and tried at zero.
	zeroTol = 1e-11
	// independenceTol is the least part of a column's length that must lie outside
	// the span of those before it. The normal equations square the condition number.
	independenceTol = 1e-4
	// A solution that misses the rows or the boxes by clearMiss of its size is
	// beyond the doubt of round-off.
	clearMiss = 1e-6

	// defaultDecrease is npg's constant of sufficient decrease: the customary one.
	defaultDecrease = 1e-4
	// npg's step is 1/L, and its convergence needs L bounded: the first trial
	// stays within stepRange of ‖∇f‖∞/total at the start.
	stepRange = 1e8

	// epsilon is the spacing of the floating-point numbers at 1.
	epsilon = 0x1p-52
)

// roundOff bounds the relative error of a sum of so many products of scaled data.
func roundOff(terms int) float64 { return float64(terms+8) * epsilon }
