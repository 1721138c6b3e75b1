package lattice

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A form is a convex function that ties the variables together: a quadratic or a
// tail, in the objective or in a cap. It follows the point through its image, so
// a slope or a move costs the number of its factors or scenarios.
type form struct {
	rule      int // the cap, or inObjective
	quadratic *separable.Quadratic
	tail      *separable.Tail
	columns   kernel.Matrix // one row per variable
	curvature []float64     // per variable; zero for a tail, whose tangent underrates every move

	value   float64
	image   []float64 // the residuals of the factors, or the losses of the scenarios
	weights []float64 // the gradient in the image
}

const inObjective = -1

func (s *Search) addQuadratic(q *separable.Quadratic, rule int) {
	if q == nil {
		return
	}
	f := form{rule: rule, quadratic: q, columns: q.Factors, image: make([]float64, len(q.Target))}
	f.weights = f.image
	for j, d := range q.Diagonal {
		f.curvature = append(f.curvature, d+kernel.Dot(f.column(j), f.column(j)))
	}
	s.forms = append(s.forms, f)
}

func (s *Search) addTail(t *separable.Tail, rule int) {
	if t == nil {
		return
	}
	s.forms = append(s.forms, form{
		rule: rule, tail: t, columns: t.Loss, curvature: make([]float64, t.Loss.Rows),
		image: make([]float64, t.Loss.Cols), weights: make([]float64, t.Loss.Cols),
	})
}

func (f *form) column(j int) []float64 {
	if len(f.image) == 0 {
		return nil
	}
	return f.columns.Row(j)
}

// set computes the form at x afresh.
func (f *form) set(x []float64) {
	if f.tail != nil {
		f.tail.Losses(f.image, x)
		f.weighTail()
		return
	}
	f.value = f.quadratic.Value(f.quadratic.Residuals(f.image, x), x)
}

// slope returns the derivative in variable j, whose value is x.
func (f *form) slope(j int, x float64) float64 {
	slope := kernel.Dot(f.column(j), f.weights)
	if q := f.quadratic; q != nil {
		slope += q.Linear[j] + q.Diagonal[j]*x
	}
	return slope
}

// shift moves variable j from x by t, and returns the change in value and the work.
func (f *form) shift(j int, x, t float64) (change float64, work int64) {
	if f.tail == nil {
		change = t * (f.slope(j, x) + f.curvature[j]*t/2)
		kernel.Axpy(t, f.column(j), f.image)
		f.value += change
		return change, callWork + 2*int64(len(f.image))
	}
	before := f.value
	kernel.Axpy(t, f.column(j), f.image)
	f.weighTail()
	return f.value - before, selectWork * int64(len(f.image))
}

// weighTail gives the worst scenarios their weights, and sets the value.
func (f *form) weighTail() {
	most := f.tail.Most
	copy(f.weights, f.image)
	edge := order.KthLargest(f.weights, min(int(1/most)+1, len(f.image)))
	left, ties := 1.0, 0.0
	for _, loss := range f.image {
		if loss > edge {
			left -= most
		} else if loss == edge {
			ties++
		}
	}
	for i, loss := range f.image {
		switch {
		case loss > edge:
			f.weights[i] = most
		case loss == edge:
			f.weights[i] = left / ties
		default:
			f.weights[i] = 0
		}
	}
	f.value = kernel.Dot(f.weights, f.image)
}

// stiffness returns the w for which w·columns·columnsᵀ models the Hessian, less its diagonal part.
// A tail is taken for its mean plus a multiple of the standard deviation, as it is for normal losses.
func (f *form) stiffness() float64 {
	if f.tail == nil {
		return 1
	}
	mean, squares := 0.0, 0.0
	for _, loss := range f.image {
		mean += loss / float64(len(f.image))
	}
	for _, loss := range f.image {
		squares += (loss - mean) * (loss - mean)
	}
	if w := (f.value - mean) / squares; w > 0 && !math.IsInf(w, 1) {
		return w
	}
	return 0
}
