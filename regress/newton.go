package regress

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const (
	newtonSteps = 100
	halvings    = 40
	// stepWork is the cost of a Newton step apart from its arithmetic.
	stepWork = 20_000
)

// A minimum is where Newton's method ended.
type minimum struct {
	x     []float64
	value float64
	bound proof.Bound
}

// A goal asks Newton's method for a bound.
type goal struct {
	cutoff float64 // at which the bound is all that is wanted
	prove  func(alpha []float64, enough float64) proof.Bound
}

// newton minimises l within the intervals of its rules, from the point nearest
// to x, which it overwrites. It ends early once it meets the goal, which may be nil,
// or when spend, which is told the work of each step, returns true.
//
// It is Newton's method with Armijo's backtracking, known for this loss as
// iteratively reweighted least squares. A step costs O(nk² + k³) for n rows and k
// variables, so it is for one support and not for all the columns of wide data.
func (l *logistic) newton(x []float64, g *goal, spend func(work float64) bool) minimum {
	for j, r := range l.rules {
		x[j] = r.nearest(x[j])
	}
	value, slopes := l.evaluate(x)
	m, grad := minimum{x: x, value: value}, make([]float64, len(x))
	for steps := range newtonSteps {
		if m.value <= l.floor() || spend(l.stepWork(len(x))) {
			break
		}
		l.gradient(grad, m.x, slopes)
		next := l.newtonPoint(m.x, grad, l.curvature(slopes))
		step := floats.SubTo(make([]float64, len(x)), next, m.x)
		gain := -kernel.Dot(grad, step)
		// The model puts the minimum gain/2 below the value, and a bound is tried if half of that leaves hope.
		if hope := m.value - gain/4; g != nil && (hope >= g.cutoff || gain <= boundTol*m.value || steps == newtonSteps-1) {
			if hope < g.cutoff {
				hope *= 1 - boundTol
			}
			if enough := min(hope, g.cutoff); m.bound.Value() < enough {
				m.bound = proof.Max(m.bound, g.prove(l.multipliers(slopes, step), enough))
			}
			if m.bound.Value() >= g.cutoff {
				break
			}
		}
		if gain <= newtonTol*m.value { // too little to be seen in the value, but the step still gains digits
			if value, _ := l.evaluate(next); value <= m.value*(1+newtonTol) {
				m.x, m.value = next, value
			}
			break
		}
		if slopes = l.backtrack(&m, next, gain); slopes == nil {
			break
		}
	}
	return m
}

// floor returns the value below which there is nothing left to gain.
func (l *logistic) floor() float64 { return perfectLoss * float64(l.rows) }

// stepWork returns the cost of a Newton step in k variables.
func (l *logistic) stepWork(k int) float64 {
	n, size := float64(l.rows), float64(k)
	return stepWork + n*(rowWork+size*(20+size/2)) + size*size*size
}

// backtrack moves m towards next and returns the slopes there, or nil if no step gains enough.
func (l *logistic) backtrack(m *minimum, next []float64, gain float64) []float64 {
	for range halvings {
		if value, slopes := l.evaluate(next); value < m.value-armijoShare*gain {
			m.x, m.value = next, value
			return slopes
		}
		for j, v := range m.x {
			next[j] = (next[j] + v) / 2
		}
		gain /= 2
	}
	return nil
}

// newtonPoint minimises the quadratic model about x within the intervals. It overwrites h.
func (l *logistic) newtonPoint(x, grad []float64, h kernel.Matrix) []float64 {
	n, step := float64(l.rows), slices.Clone(grad)
	kernel.Scale(1/n, h.Data)
	kernel.Scale(1/n, step)
	for j, r := range l.rules {
		h.Row(j)[j] += damping
		if r.Lo == r.Hi { // fixed: take it out of the system
			for i := range x {
				h.Set(i, j, 0)
				h.Set(j, i, 0)
			}
			h.Row(j)[j], step[j] = 1, 0
		}
	}
	bounded := slices.ContainsFunc(l.rules, func(r rule) bool { return r.Lo < r.Hi && r.Interval != wholeLine })
	switch {
	case bounded:
		solver := qp.New(&qp.Problem{H: h, Linear: step, A: kernel.NewMatrix(0, len(x))})
		for j, r := range l.rules {
			solver.SetBounds(j, r.Lo-x[j], r.Hi-x[j])
		}
		solver.Solve() // whatever the status, the point is within the bounds
		step = solver.X()
	case kernel.Cholesky(h, 1):
		kernel.CholeskySolve(h, step)
		kernel.Scale(-1, step)
	default:
		kernel.Scale(-1, step)
	}
	next := make([]float64, len(x))
	for j, r := range l.rules {
		switch step[j] {
		case r.Lo - x[j]:
			next[j] = r.Lo
		case r.Hi - x[j]:
			next[j] = r.Hi
		default:
			next[j] = r.nearest(x[j] + step[j])
		}
	}
	return next
}

// multipliers returns the α in [0, 1] of a proof.Logistic. They must balance the
// column of each free variable, and the slopes, carried along a Newton step to
// first order, do just that.
func (l *logistic) multipliers(slopes, step []float64) []float64 {
	alpha := l.margins(step)
	for i, s := range slopes {
		alpha[i] = min(max(-s*(1-(1+s)*alpha[i]), 0), 1)
	}
	return alpha
}
