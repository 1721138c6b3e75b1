package smooth

import (
	"sync"

	"github.com/ellzero/ellzero/model"
)

// An Embedding places a few variables among many that are zero. It is safe for concurrent use.
type Embedding struct {
	dim     int
	index   []int
	scratch sync.Pool
}

// NewEmbedding returns the embedding of the listed variables among dim.
func NewEmbedding(dim int, index []int) *Embedding {
	e := &Embedding{dim: dim, index: index}
	e.scratch.New = func() any { return &[2][]float64{make([]float64, dim), make([]float64, dim)} }
	return e
}

// Full returns x among the zeros.
func (e *Embedding) Full(x []float64) []float64 {
	full := make([]float64, e.dim)
	for i, j := range e.index {
		full[j] = x[i] + 0 // never −0
	}
	return full
}

// With calls use on Full(x) and a zero vector of the same length, neither of which it may keep.
func (e *Embedding) With(x []float64, use func(full, zero []float64) error) error {
	s := e.scratch.Get().(*[2][]float64)
	defer e.scratch.Put(s)
	for i, j := range e.index {
		s[0][j] = x[i]
	}
	clear(s[1])
	return use(s[0], s[1])
}

// Constraint returns c as a constraint on the few variables.
func (e *Embedding) Constraint(c model.Constraint) model.Constraint {
	part := c
	part.Eval = func(dst, x []float64) error {
		return e.With(x, func(full, _ []float64) error { return c.Eval(dst, full) })
	}
	part.AddGradient = func(dst, x, y []float64) error {
		return e.With(x, func(full, grad []float64) error {
			err := c.AddGradient(grad, full, y)
			for i, j := range e.index {
				dst[i] += grad[j]
			}
			return err
		})
	}
	return part
}
