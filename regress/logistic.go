package regress

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/logit"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

const (
	// rowWork is the cost of an exponential and a logarithm, in multiplications.
	rowWork = 200
	// panelRows rows of data are weighted at a time for a Hessian.
	panelRows = 1024
	// modestMargin is one that no fit stops short of if the classes can be separated.
	modestMargin = 8
	// ampleMargin makes a probability 1 to within round-off.
	ampleMargin = 36
)

// logistic is the loss Σ log(1 + exp(−mᵢ)) + ½Σ ridge[j]·x[j]², with margins
// m = Σ x[j]·columns[j]. Rows of class 0 have their signs changed, and the
// intercept is a forced variable like any other. It is a smooth.Structured.
type logistic struct {
	rows    int
	columns [][]float64
	ridge   []float64
	rules   []rule
	null    float64 // the deviance without columns
	design  *design // of the whole loss, and nil in a part of it
}

// stateLogistic completes a design whose used columns are the rows of z but the last.
func (d *design) stateLogistic(z kernel.Matrix, y []float64) error {
	n, p := float64(d.rows), z.Rows-1
	if err := d.scaleRules(); err != nil {
		return err
	}
	intercept, share := rule{forced: true, Interval: wholeLine}, floats.Sum(y)/n
	if d.spec.NoIntercept {
		intercept, share = rule{forced: true}, 0.5
	}
	d.rules = append(d.rules, intercept)
	l := &logistic{design: d, rows: d.rows, ridge: append(slices.Repeat([]float64{d.spec.Ridge}, p), 0), rules: d.rules, null: 2 * n * entropy(share)}
	signs := z.Row(p)
	for i, class := range y {
		signs[i] = 2*class - 1
	}
	for j := range p {
		floats.Mul(z.Row(j), signs)
		l.columns = append(l.columns, z.Row(j))
	}
	l.columns = append(l.columns, signs)
	d.loss = l
	return nil
}

func entropy(p float64) float64 {
	if p <= 0 || p >= 1 {
		return 0
	}
	return -p*math.Log(p) - (1-p)*math.Log1p(-p)
}

func (l *logistic) objective(int) model.Objective { return l }

// pay takes nothing: the tree's bounds allow for the rounding of the columns.
func (l *logistic) pay(_ int, bound float64) float64 { return bound }

func (l *logistic) deviance(x []float64) float64 { return 2 * logit.Loss(l.margins(x)) }

func (l *logistic) nullDeviance() float64 { return l.null }

func (l *logistic) margins(x []float64) []float64 {
	margins := make([]float64, l.rows)
	for j, v := range x {
		if v != 0 {
			kernel.Axpy(v, l.columns[j], margins)
		}
	}
	return margins
}

// evaluate returns the value at x and its derivative in each margin.
func (l *logistic) evaluate(x []float64) (value float64, slopes []float64) {
	slopes = l.margins(x)
	value = logit.Loss(slopes)
	for j, v := range x {
		value += l.ridge[j] * v * v / 2
	}
	return value, slopes
}

func (l *logistic) gradient(dst, x, slopes []float64) {
	for j := range dst {
		dst[j] = kernel.Dot(l.columns[j], slopes) + l.ridge[j]*x[j]
	}
}

// curvature returns the Hessian at a point with the given slopes.
func (l *logistic) curvature(slopes []float64) kernel.Matrix {
	k, width := len(l.columns), min(l.rows, panelRows)
	sum, part, panel, roots := kernel.NewMatrix(k, k), kernel.NewMatrix(k, k), kernel.NewMatrix(k, width), make([]float64, width)
	for first := 0; first < l.rows; first += width {
		n := min(width, l.rows-first)
		for i, s := range slopes[first : first+n] {
			roots[i] = math.Sqrt(-s * (1 + s))
		}
		for j, column := range l.columns {
			floats.MulTo(panel.Row(j)[:n], column[first:first+n], roots[:n])
		}
		kernel.Gram(part, panel.View(0, 0, k, n), 1)
		kernel.Axpy(1, part.Data, sum.Data)
	}
	for j, ridge := range l.ridge {
		sum.Row(j)[j] += ridge
	}
	return sum
}

// Eval implements model.Objective.
func (l *logistic) Eval(x, grad []float64) (float64, error) {
	value, slopes := l.evaluate(x)
	l.gradient(grad, x, slopes)
	return value, nil
}

// Restrict implements smooth.Structured.
func (l *logistic) Restrict(index []int) model.Objective { return l.restrict(index) }

func (l *logistic) restrict(index []int) *logistic {
	return &logistic{rows: l.rows, columns: order.Gather(l.columns, index), ridge: order.Gather(l.ridge, index), rules: order.Gather(l.rules, index)}
}

// Hessian implements smooth.Structured.
func (l *logistic) Hessian(dst *mat.SymDense, x []float64) error {
	_, slopes := l.evaluate(x)
	h := l.curvature(slopes)
	for i := range h.Rows {
		for j, v := range h.Row(i)[:i+1] {
			dst.SetSym(i, j, v)
		}
	}
	return nil
}

// Work implements smooth.Structured.
func (l *logistic) Work() int64 { return int64(l.rows) * int64(rowWork+2*len(l.columns)) }

// support lists the variables that are forced or not zero.
func (l *logistic) support(x []float64) (index []int) {
	for j, v := range x {
		if v != 0 || l.rules[j].forced {
			index = append(index, j)
		}
	}
	return index
}

func (l *logistic) refine(x []float64) []float64 {
	index := l.support(x)
	chosen := l.restrict(index)
	return l.scatter(index, chosen.capMargins(chosen.newton(order.Gather(x, index), nil, func(float64) bool { return false }).x))
}

// capMargins shrinks a fit that separates every row by more than it needs, if the rules allow.
func (l *logistic) capMargins(x []float64) []float64 {
	least := floats.Min(l.margins(x))
	if least <= ampleMargin {
		return x
	}
	shrunk := floats.ScaleTo(make([]float64, len(x)), ampleMargin/least, x)
	for j, v := range shrunk {
		if !l.rules[j].allows(v) || l.ridge[j] > 0 {
			return x
		}
	}
	return shrunk
}

// scatter returns the point that has the given values at index and zeros elsewhere.
func (l *logistic) scatter(index []int, values []float64) []float64 {
	x := make([]float64, len(l.columns))
	for i, j := range index {
		x[j] = values[i]
	}
	return x
}

// separates reports whether the variables of the fit x have a direction, free of
// ridge and bounds, that raises some margin and lowers none. By Stiemke's lemma
// that is so exactly if no positive weights on the rows balance the columns.
func (l *logistic) separates(ctx context.Context, x []float64) bool {
	if floats.Max(l.margins(x)) < modestMargin {
		return false
	}
	ones := slices.Repeat([]float64{1}, l.rows)
	weights := lp.Problem{Cost: ones, Lower: ones, Upper: slices.Repeat([]float64{math.Inf(1)}, l.rows)}
	for _, j := range l.support(x) {
		balance := lp.Row{Value: l.columns[j], Lo: math.Inf(-1), Hi: math.Inf(1)}
		if math.IsInf(l.rules[j].Lo, -1) {
			balance.Lo = 0
		}
		if math.IsInf(l.rules[j].Hi, 1) {
			balance.Hi = 0
		}
		if l.ridge[j] == 0 {
			weights.Rows = append(weights.Rows, balance)
		}
	}
	solver := lp.New(weights)
	solver.Stop = func() bool { return ctx.Err() != nil }
	return solver.Solve() == lp.Infeasible
}
