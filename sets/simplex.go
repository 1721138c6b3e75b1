package sets

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// Simplex is the set of vectors with no negative entry that add up to Sum.
type Simplex struct {
	Sum float64 // zero means 1
}

// Project implements Set in linear time. The answer is max(x − τ, 0), and each
// round settles on which side of τ half of the open entries lie. Entries are
// measured from the largest, so that an offset common to all costs no digits.
// Condat ("Fast projection onto the simplex and the l1 ball") surveys such methods.
func (s Simplex) Project(dst, x []float64) {
	if undefined(dst, x) {
		return
	}
	sum, top := cmp.Or(s.Sum, 1), slices.Max(x)
	open := make([]float64, 0, len(x))
	for _, v := range x {
		if v-top > -sum {
			open = append(open, v-top)
		}
	}
	total, count := 0.0, 0 // of the entries known to exceed τ
	for len(open) > 0 {
		half := (len(open) + 1) / 2
		median := order.KthLargest(open, half)
		if upper := total + floats.Sum(open[:half]); upper-float64(count+half)*median < sum {
			total, count, open = upper, count+half, open[half:]
		} else {
			at := slices.Index(open, median)
			open[at] = open[half-1]
			open = open[:half-1]
		}
	}
	threshold := (total - sum) / float64(count)
	for j, v := range x {
		dst[j] = max(v-top-threshold, 0)
	}
}

// Check implements Checker.
func (s Simplex) Check(dim int) error {
	if s.Sum < 0 || !check.IsFinite(s.Sum) {
		return fmt.Errorf("the Sum is %v: give a positive number", s.Sum)
	}
	if dim < 1 {
		return errors.New("a Simplex has no entries: give at least one")
	}
	return nil
}
