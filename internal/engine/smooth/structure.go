package smooth

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// A Structured objective, such as a loss summed over the rows of a design
// matrix, can work on a few of its variables at a cost that ignores the rest.
type Structured interface {
	model.Objective
	// Restrict returns the objective in the listed variables, with the others
	// at zero. The result should be Structured too.
	Restrict(index []int) model.Objective
	// Hessian stores in dst the second derivatives at x.
	Hessian(dst *mat.SymDense, x []float64) error
	// Work returns the multiplications in one Eval with a gradient.
	Work() int64
}

// Work estimates the cost of one gradient of f in n variables. Of a caller's
// function nothing is known, so it is taken to be a hundred scalar terms in each.
func Work(f model.Objective, n int) int64 {
	switch f := f.(type) {
	case Structured:
		return f.Work()
	case *embedded:
		return Work(f.f, f.dim)
	case *model.Quadratic:
		rows := 1
		if f.F != nil {
			rows, _ = f.F.Dims()
		}
		if s := sparse.Of(f.Q); s != nil {
			rows += 1 + s.Entries()/max(n, 1)
		} else if f.Q != nil {
			rows += n
		}
		return 2000 + 20*int64(rows)*int64(n)
	}
	return 2000 + 400*int64(n)
}

// Restrict returns f, a function of dim variables, in those listed, with the others at zero.
func Restrict(f model.Objective, dim int, index []int) model.Objective {
	if len(index) == dim {
		return f
	}
	if s, ok := f.(Structured); ok && len(index) > 0 {
		return s.Restrict(index)
	}
	if q, ok := f.(*model.Quadratic); ok && len(index) > 0 {
		return restrictQuadratic(q, index)
	}
	return &embedded{f: f, Embedding: NewEmbedding(dim, index)}
}

func restrictQuadratic(q *model.Quadratic, index []int) *model.Quadratic {
	n := len(index)
	sub := &model.Quadratic{Target: q.Target, Constant: q.Constant, Diagonal: make([]float64, n), Linear: make([]float64, n)}
	for i, j := range index {
		if len(q.Diagonal) > 0 {
			sub.Diagonal[i] = q.Diagonal[j]
		}
		if len(q.Linear) > 0 {
			sub.Linear[i] = q.Linear[j]
		}
	}
	if s := sparse.Of(q.Q); s != nil {
		sub.Q = s.Minor(index)
	} else if q.Q != nil {
		block := mat.NewSymDense(n, nil)
		block.SubsetSym(q.Q, index)
		sub.Q = block
	}
	if q.F != nil {
		rows, _ := q.F.Dims()
		columns := mat.NewDense(rows, n, nil)
		columns.Apply(func(r, i int, _ float64) float64 { return q.F.At(r, index[i]) }, columns)
		sub.F = columns
	}
	return sub
}

type embedded struct {
	*Embedding
	f model.Objective
}

func (e *embedded) Eval(x, grad []float64) (value float64, err error) {
	err = e.With(x, func(full, fullGrad []float64) (err error) {
		if grad == nil {
			fullGrad = nil
		}
		value, err = e.f.Eval(full, fullGrad)
		for i := range grad {
			grad[i] = fullGrad[e.index[i]]
		}
		return err
	})
	return value, err
}

// Hessian stores in dst the second derivatives of f at x and returns their cost in
// gradients. Unless f is Structured they are differences of gradients, taken within
// the bounds, which may be nil. If stop, which may be nil, ends it, dst is incomplete.
func Hessian(dst *mat.SymDense, f model.Objective, x, lo, hi []float64, stop func() bool) (evaluations int, err error) {
	n := len(x)
	if s, ok := f.(Structured); ok {
		return 1 + n/8, s.Hessian(dst, x)
	}
	grad, moved, column := make([]float64, n), slices.Clone(x), make([]float64, n)
	if _, err := Evaluate(f, x, grad); err != nil {
		return 1, err
	}
	evaluations = 1
	unit := cmp.Or(order.MedianSize(x), 1)
	for j := 0; j < n && (stop == nil || !stop()); j++ {
		h := differenceStep * cmp.Or(math.Abs(x[j]), unit)
		for try := range 3 {
			if hi != nil && x[j]+h > hi[j] && hi[j]-x[j] < x[j]-lo[j] {
				h = -h
			}
			moved[j] = x[j] + h
			evaluations++
			if _, err := Evaluate(f, moved, column); err != nil {
				return evaluations, err
			}
			// A step far below the scale of its variable measures only round-off.
			lost := math.Abs(column[j]-grad[j]) <= gradientRoundOff*math.Abs(grad[j])
			if lost && try == 2 {
				column[j] = grad[j]
			}
			if !lost || try == 2 || hi != nil && 1e3*math.Abs(h) > max(hi[j]-x[j], x[j]-lo[j]) {
				break
			}
			h = 1e3 * math.Abs(h)
		}
		kernel.Axpy(-1, grad, column)
		kernel.Scale(1/(moved[j]-x[j]), column)
		moved[j] = x[j]
		for i, v := range column {
			if i < j {
				v = (v + dst.At(i, j)) / 2
			}
			dst.SetSym(i, j, v)
		}
	}
	return evaluations, nil
}
