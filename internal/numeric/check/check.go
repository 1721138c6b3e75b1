// Package check validates the slices and matrices that callers pass in. A nil
// slice always passes: it stands for a field left at its default.
package check

import (
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
)

// First returns the first error that is not nil.
func First(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// IsFinite reports whether v is neither NaN nor infinite.
func IsFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Length requires n entries.
func Length[T any](name string, v []T, n int) error {
	if v != nil && len(v) != n {
		return fmt.Errorf("%s has %d entries: give %d", name, len(v), n)
	}
	return nil
}

// Finite requires n finite numbers.
func Finite(name string, v []float64, n int) error {
	for j, x := range v {
		if !IsFinite(x) {
			return fmt.Errorf("%s[%d] is %v: give a finite number", name, j, x)
		}
	}
	return Length(name, v, n)
}

// NonNegative requires n finite numbers, none below zero.
func NonNegative(name string, v []float64, n int) error {
	for j, x := range v {
		if x < 0 {
			return fmt.Errorf("%s[%d] is %v: give 0 or more", name, j, x)
		}
	}
	return Finite(name, v, n)
}

// Index requires distinct positions in a vector of length dim.
func Index(name string, index []int, dim int) error {
	ascending := true
	for i, j := range index {
		if j < 0 || j >= dim {
			return fmt.Errorf("%s[%d] is %d: give a position from 0 to %d", name, i, j, dim-1)
		}
		ascending = ascending && (i == 0 || index[i-1] < j)
	}
	if ascending {
		return nil
	}
	seen := make(map[int]bool, len(index))
	for _, j := range index {
		if seen[j] {
			return fmt.Errorf("%s lists %d twice: list it once", name, j)
		}
		seen[j] = true
	}
	return nil
}

// Matrix requires finite entries.
func Matrix(name string, m mat.Matrix) error {
	rows, cols := m.Dims()
	if entries := listed(m); entries != nil {
		var err error
		entries.DoNonZero(func(i, j int, x float64) {
			if err == nil && !IsFinite(x) {
				err = notFinite(name, i, j, x)
			}
		})
		return err
	}
	row := make([]float64, cols)
	raw, isRaw := m.(mat.RawRowViewer)
	symmetric, isSymmetric := m.(*mat.SymDense)
	for i := range rows {
		if isSymmetric { // what lies left of the diagonal has been seen above it
			if upper := symmetric.RawSymmetric(); IsFinite(kernel.MaxAbs(upper.Data[i*upper.Stride:][i:cols])) {
				continue
			}
		}
		if isRaw && IsFinite(kernel.Dot(raw.RawRowView(i), raw.RawRowView(i))) {
			continue
		}
		for j, x := range mat.Row(row, i, m) {
			if !IsFinite(x) {
				return notFinite(name, i, j, x)
			}
		}
	}
	return nil
}

func notFinite(name string, i, j int, x float64) error {
	return fmt.Errorf("%s has %v at row %d, column %d: give a finite number", name, x, i, j)
}

// listed returns what lists the nonzeros of m, or nil if nothing does.
func listed(m mat.Matrix) mat.NonZeroDoer {
	symmetric, _ := m.(mat.Symmetric)
	if s := sparse.Of(symmetric); s != nil {
		return s
	}
	entries, _ := m.(mat.NonZeroDoer)
	return entries
}

// IsNil reports whether v is nil or holds a nil pointer or function.
func IsNil(v any) bool {
	r := reflect.ValueOf(v)
	return !r.IsValid() || (r.Kind() == reflect.Pointer || r.Kind() == reflect.Func) && r.IsNil()
}

// IsAboutOne reports whether published weights with this sum make a whole. They are
// rounded and may leave out a little cash, but more than 1% is a lost row or another unit.
func IsAboutOne(sum float64) bool { return math.Abs(sum-1) <= sumTolerance }
