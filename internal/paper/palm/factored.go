package palm

import (
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/paper/composite"
)

// blockRows is the number of rows of F that are used twice while in the cache.
const blockRows = 8

// A factored follows Fᵀx, the image of x, when the Hessian is F Fᵀ + diag(ridge)
// and a step is x − slope/t plus multiples of the rows' normals. The image of
// such a step needs no product with F, so an iteration reads F once, however
// often it backtracks, and not twice for every trial.
type factored struct {
	factor        kernel.Matrix
	ridge, linear []float64
	x, slope      []float64 // images
	move          []float64 // the image of the last trial's offset
}

func newFactored(s *composite.Problem) *factored {
	factor := s.Hessian.Factor()
	image := func() []float64 { return make([]float64, factor.Cols) }
	f := &factored{factor: factor, linear: s.Linear(), x: image(), slope: image(), move: image()}
	if ridge := s.Hessian.Ridge(); kernel.MaxAbs(ridge) > 0 {
		f.ridge = ridge
	}
	return f
}

// moveTo computes the image of x afresh, which clears the round-off of past steps.
func (f *factored) moveTo(x []float64) {
	clear(f.x)
	kernel.AddMulVecT(f.x, f.factor, x)
}

// addGradient adds ∇f(x) to slope and finds the image of the sum.
func (f *factored) addGradient(slope, x []float64) {
	kernel.Axpy(1, f.linear, slope)
	for j, d := range f.ridge {
		slope[j] += d * x[j]
	}
	clear(f.slope)
	var product [blockRows]float64
	for first := 0; first < len(x) && f.factor.Cols > 0; first += blockRows {
		part := slope[first:min(first+blockRows, len(x))]
		block := f.factor.View(first, 0, len(part), f.factor.Cols)
		kernel.MulVec(product[:len(part)], block, f.x)
		for i := range part {
			part[i] += product[i]
		}
		kernel.AddMulVecT(f.slope, block, part)
	}
}

// bend returns ½moveᵀH·move, where move is −slope/t and then p's last projection.
func (f *factored) bend(move []float64, t float64, p composite.Projector) (float64, error) {
	clear(f.move)
	kernel.Axpy(-1/t, f.slope, f.move)
	p.AddImage(f.move)
	twice := kernel.Dot(f.move, f.move)
	for j, d := range f.ridge {
		twice += d * move[j] * move[j]
	}
	if !check.IsFinite(twice + kernel.MaxAbs(move)) {
		return 0, errNotFinite
	}
	return twice / 2, nil
}

// accept takes the step that bend last measured.
func (f *factored) accept() { kernel.Axpy(1, f.move, f.x) }
