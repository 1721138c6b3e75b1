package lowrank

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// Correlation is the outcome of [NearestCorrelation]. Its X is Matrix row by
// row, and its Objective is ½‖Matrix − A‖² over all entries.
type Correlation struct {
	ellzero.Result
	// Matrix is Factors·Factorsᵀ, with a diagonal of exactly 1. It shares its
	// entries with X, and like Factors is nil if no matrix was found.
	Matrix *mat.SymDense
	// Factors has rows of length 1 and as many columns as the rank asked for.
	// The columns are orthogonal and the longest comes first.
	Factors *mat.Dense
	// Rank is the rank of Matrix. It is below the one asked for only if more
	// factors brought the matrix no nearer; their columns are then zero.
	Rank int
}

// NearestCorrelation minimises ½‖X − A‖² over the positive semidefinite
// matrices X with a unit diagonal and at most the given rank. A need not be
// such a matrix itself.
//
// The problem is not convex. The default method also computes a lower bound,
// and the status is Optimal if that closes the gap.
func NearestCorrelation(ctx context.Context, a mat.Symmetric, rank int, o ellzero.Options) (_ *Correlation, err error) {
	defer memory.Recover(&err)
	if !check.IsNil(a) && rank <= a.SymmetricDim() {
		if err := memory.Check(correlationBytes(a.SymmetricDim(), rank, o) / 2); err != nil {
			return nil, fmt.Errorf("a matrix of %d rows is too large for rank %d and this method: %w", a.SymmetricDim(), rank, err)
		}
	}
	d, err := newDistance(a, rank)
	if err != nil {
		return nil, err
	}
	result, err := ellzero.Solve(ctx, d.problem(), o)
	if err != nil {
		return nil, err
	}
	c := &Correlation{Result: *result}
	c.Warnings = slices.Concat(inputWarnings(d.a), c.Warnings)
	if c.X == nil {
		return c, nil
	}
	n := d.a.Rows
	c.Matrix, c.Factors = mat.NewSymDense(n, c.X), mat.NewDense(n, rank, d.best.Data)
	if c.Rank = usedColumns(d.best); c.Rank < rank {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the matrix found has rank %d, not %d: the other factors are zero", c.Rank, rank))
	}
	if c.Status != ellzero.Optimal && c.Objective-c.Bound <= d.roundOff {
		c.Status, c.Stop, c.Gap = ellzero.Optimal, ellzero.StopGapClosed, 0
	}
	return c, nil
}

// correlationBytes estimates the memory in use at once. Unlike data that are
// being read it is not held twice, so half of it goes to memory.Check.
func correlationBytes(n, rank int, o ellzero.Options) int64 {
	const (
		searchSquares, paperSquares = 9, 30 // matrices the size of A
		descentFactors              = 34    // matrices the size of F, in each descent
	)
	threads, size := min(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), roundSize), 8*int64(n)
	if o.Method != "" && o.Method != "auto" {
		return size * int64(paperSquares*n+4*rank)
	}
	return size * int64(searchSquares*n+descentFactors*threads*rank)
}

// readTarget checks a and returns a copy of it.
func readTarget(a mat.Symmetric, rank int) (kernel.Matrix, error) {
	if check.IsNil(a) || a.SymmetricDim() == 0 {
		return kernel.Matrix{}, errors.New("the matrix is empty: give at least one row")
	}
	n := a.SymmetricDim()
	if rank < 1 || rank > n {
		return kernel.Matrix{}, fmt.Errorf("the rank is %d: give a number from 1 to %d, the size of the matrix", rank, n)
	}
	target := packed(n, n)
	for i := range n {
		for j := i; j < n; j++ {
			v := a.At(i, j)
			if !(math.Abs(v) <= maxEntry) {
				return target, fmt.Errorf("row %d, column %d of the matrix is %g: give a correlation, from -1 to 1", i+1, j+1, v)
			}
			target.Set(i, j, v)
			target.Set(j, i, v)
		}
	}
	return target, nil
}

// inputWarnings says what makes a unlike a matrix of correlations.
func inputWarnings(a kernel.Matrix) (warnings []string) {
	var diagonal, beyond string
	for i := range a.Rows {
		if v := a.At(i, i); diagonal == "" && math.Abs(v-1) > entryTol {
			diagonal = fmt.Sprintf("the diagonal is not 1 (row %d has %g): if these are covariances, divide them by the standard deviations first", i+1, v)
		}
		if kernel.MaxAbs(a.Row(i)[:i]) <= 1 {
			continue
		}
		for j, v := range a.Row(i)[:i] {
			if beyond == "" && math.Abs(v) > 1+entryTol {
				beyond = fmt.Sprintf("not every entry is between -1 and 1 (row %d, column %d has %g): check that these are correlations, and not in percent", i+1, j+1, v)
			}
		}
	}
	return slices.DeleteFunc([]string{diagonal, beyond}, func(w string) bool { return w == "" })
}
