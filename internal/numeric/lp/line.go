package lp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// sparseCost is the work of one indexed multiplication, where one in a vector kernel is 1.
const sparseCost = 12

// line is a vector stored by its nonzeros or, if index is nil, in full.
type line struct {
	index []int32
	value []float64
}

// worthFull reports whether a vector is better stored in full.
func worthFull(nonzeros, length int) bool { return length >= 16 && 3*nonzeros > length }

func (l *line) at(k int) int {
	if l.index == nil {
		return k
	}
	return int(l.index[k])
}

func (l *line) clear() { l.index, l.value = l.index[:0], l.value[:0] }

func (l *line) push(i int32, v float64) { l.index, l.value = append(l.index, i), append(l.value, v) }

// cost is the work of addTo or dot.
func (l *line) cost() int64 { return int64(10 + len(l.value) + (sparseCost-1)*len(l.index)) }

// addTo adds t times the line to dst.
func (l *line) addTo(dst []float64, t float64) {
	if l.index == nil {
		kernel.Axpy(t, l.value, dst[:len(l.value)])
		return
	}
	value := l.value[:len(l.index)]
	for k, i := range l.index {
		dst[i] += t * value[k]
	}
}

func (l *line) dot(x []float64) (sum float64) {
	if l.index == nil {
		return kernel.Dot(l.value, x[:len(l.value)])
	}
	value := l.value[:len(l.index)]
	for k, i := range l.index {
		sum += value[k] * x[i]
	}
	return sum
}

// Variable returns the variable of entry k.
func (r *Row) Variable(k int) int {
	if r.Index == nil {
		return k
	}
	return r.Index[k]
}

// addTo adds t times the row to dst, and returns the work.
func (r *Row) addTo(dst []float64, t float64) int64 {
	if r.Index == nil {
		kernel.Axpy(t, r.Value, dst[:len(r.Value)])
		return int64(20 + 2*len(r.Value))
	}
	value := r.Value[:len(r.Index)]
	for k, j := range r.Index {
		dst[j] += t * value[k]
	}
	return int64(20 + sparseCost*len(value))
}

// addSizes is addTo in absolute values.
func (r *Row) addSizes(dst []float64, t float64) int64 {
	if r.Index == nil {
		dst = dst[:len(r.Value)]
		for j, v := range r.Value {
			dst[j] += math.Abs(t * v)
		}
	}
	for k, j := range r.Index {
		dst[j] += math.Abs(t * r.Value[k])
	}
	return int64(sparseCost * len(r.Value) / 2)
}

// grow lengthens s by one element, which keeps the buffers it held when s was last that long.
func grow[T any](s *[]T) *T {
	if len(*s) < cap(*s) {
		*s = (*s)[:len(*s)+1]
	} else {
		*s = append(*s, *new(T))
	}
	return &(*s)[len(*s)-1]
}

func fill[T any](s []T, v T) {
	for i := range s {
		s[i] = v
	}
}

// Nonzeros returns the row without its zeros, in memory of its own.
func (r *Row) Nonzeros() Row {
	row := Row{Lo: r.Lo, Hi: r.Hi}
	for k, a := range r.Value {
		if a != 0 {
			row.Index, row.Value = append(row.Index, r.Variable(k)), append(row.Value, a)
		}
	}
	return row
}
