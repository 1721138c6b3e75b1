package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
)

// relative reports whether there is an index or a benchmark to follow.
func (m *Mandate) relative() bool { return m.Track || m.Benchmark != nil }

// minimisesTracking reports whether the aim is about the difference from that.
// The Sharpe ratio is always the portfolio's own.
func (m *Mandate) minimisesTracking() bool { return m.relative() && !m.MaxSharpe }

// varianceRisk returns half the variance that the mandate's aim is about.
func (t *terms) varianceRisk() *model.Quadratic {
	if t.minimisesTracking() {
		return t.trackingRisk()
	}
	return &t.risk
}

// trackingRisk returns half the squared tracking error from the benchmark, or
// else from the index, or nil if there is neither.
func (t *terms) trackingRisk() *model.Quadratic {
	switch {
	case t.miss != nil:
	case t.Benchmark != nil:
		t.miss = about(t.risk, t.benchmarkWeights())
	case t.fullyInvested() || t.cashDrag == nil:
		t.miss = t.tracking
	default:
		t.miss = withCash(t.tracking, t.cashDrag)
	}
	return t.miss
}

// about returns q(x − center), for a q that is a variance. It shares q's matrices.
func about(q model.Quadratic, center []float64) *model.Quadratic {
	q.Linear = make([]float64, len(center))
	q.Constant = meanSquare(&model.Quadratic{Q: q.Q, Diagonal: q.Diagonal}, center, q.Linear) / 2
	floats.Scale(-1, q.Linear)
	if q.F != nil {
		q.Target = product(q.F, center)
	}
	return &q
}

// times returns c·q for a positive c.
func times(c float64, q model.Quadratic) model.Quadratic {
	if c == 1 {
		return q
	}
	if q.Q != nil {
		cov := mat.NewSymDense(q.Q.SymmetricDim(), nil)
		cov.ScaleSym(c, q.Q)
		q.Q = cov
	}
	if q.F != nil {
		f := new(mat.Dense)
		f.Scale(math.Sqrt(c), q.F)
		q.F, q.Target = f, scaled(math.Sqrt(c), q.Target)
	}
	q.Diagonal, q.Linear, q.Constant = scaled(c, q.Diagonal), scaled(c, q.Linear), c*q.Constant
	return q
}

// tail returns c times the CVaR of the portfolio's return, less that of what it follows.
func (t *terms) tail(c float64) *model.CVaR {
	tail := &model.CVaR{Loss: t.losses(), Confidence: t.confidence()}
	if c != 1 {
		losses := new(mat.Dense)
		losses.Scale(c, tail.Loss)
		tail.Loss = losses
	}
	switch {
	case t.Track:
		tail.Shift = scaled(c, t.index)
	case t.Benchmark != nil:
		tail.Shift = scaled(-1, product(tail.Loss, t.benchmarkWeights()))
	}
	return tail
}

func product(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

// meanSquare returns twice the risk q at x: a variance or a squared tracking
// error. Unless grad is nil, it stores the gradient of q there.
func meanSquare(q *model.Quadratic, x, grad []float64) float64 {
	half, _ := q.Eval(x, grad) // a Quadratic cannot fail
	return max(2*half, 0)      // a singular covariance can give −1e-20
}
