package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/logit"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A logistic is the objective loss(W) + η‖U‖² of the variables (W, U, V).
type logistic struct {
	examples []kernel.Matrix // of each task, as Task.signed returns them
	eta      float64
	set      sets.Rank // of V
}

// size returns the number of entries of W.
func (l *logistic) size() int { return l.set.Rows * l.set.Cols }

// blocks returns the parts of x that hold W, U and V.
func (l *logistic) blocks(x []float64) (w, u, v []float64) {
	n := l.size()
	return x[:n], x[n : 2*n], x[2*n:]
}

// join returns the best feasible point with the weights w.
func (l *logistic) join(w []float64) []float64 {
	x := slices.Concat(w, w, w)
	_, u, v := l.blocks(x)
	l.set.Project(v, w)
	floats.Sub(u, v)
	return x
}

func (l *logistic) problem() *model.Problem {
	sum := model.Constraint{
		Name: "W = U + V", Size: l.size(), Set: sets.Zero{},
		Eval: func(dst, x []float64) error {
			w, u, v := l.blocks(x)
			floats.Sub(floats.SubTo(dst, w, u), v)
			return nil
		},
		AddGradient: func(dst, _, y []float64) error {
			w, u, v := l.blocks(dst)
			floats.Add(w, y)
			floats.Sub(u, y)
			floats.Sub(v, y)
			return nil
		},
	}
	return &model.Problem{
		Dim: 3 * l.size(), Objective: l, Constraints: []model.Constraint{sum},
		Set: sets.Product{{Size: 2 * l.size()}, {Size: l.size(), Set: l.set}},
	}
}

// Eval implements model.Objective.
func (l *logistic) Eval(x, grad []float64) (float64, error) {
	if grad == nil {
		grad = make([]float64, len(x))
	}
	w, u, _ := l.blocks(x)
	alongW, alongU, alongV := l.blocks(grad)
	floats.ScaleTo(alongU, 2*l.eta, u)
	clear(alongV)
	return l.loss(w, alongW) + l.eta*kernel.Dot(u, u), nil
}

// loss returns the cross entropy of all tasks, and stores its gradient.
func (l *logistic) loss(w, grad []float64) (sum float64) {
	n := l.set.Cols
	var margins []float64
	for t, examples := range l.examples {
		margins = append(margins[:0], make([]float64, examples.Cols)...)
		kernel.AddMulVecT(margins, examples, w[t*n:(t+1)*n])
		sum += logit.Loss(margins)
		kernel.MulVec(grad[t*n:(t+1)*n], examples, margins)
	}
	return sum
}

// Specialise returns what runs on this problem under the name of m.
func (l *logistic) Specialise(m *method.Method) *method.Method { return specialise(l, m) }

// paper starts from the fit of each task on its own, with the settings that the paper calls accurate.
func (l *logistic) paper(run *method.Run, name string) ([]float64, map[string]string) {
	params := map[string]string{
		"tau0": "1e-3", "growth": "1.3", "tau-max": "1e8", "inner-tol": "1e-5", "outer-tol": "1e-5", "weights": "none",
		"step": "cg", "step-tol": "1e-3", "step-limit": "20", "memory": "4", "sigma": "5e-4", "gamma0": "1", "gamma-max": "1e9",
	}
	if name == "alm" {
		params["tau0"], params["inner-tol"] = "1", "1e-3"
	}
	w := make([]float64, l.size())
	l.fitStart(run, w, 0)
	return l.join(w), params
}

// finish sets U to W − V.
func (l *logistic) finish(run *method.Run, y []float64) error {
	w, u, v := l.blocks(y)
	own, grad := floats.SubTo(make([]float64, len(w)), w, v), make([]float64, len(w))
	l.loss(w, grad)
	kernel.Axpy(2*l.eta, own, grad)
	residuals := method.Residuals{Stationarity: kernel.MaxAbs(grad), Feasibility: floats.Distance(u, own, math.Inf(1))}
	run.Offer(slices.Concat(w, own, v), &residuals)
	return nil
}
