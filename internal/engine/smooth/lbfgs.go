package smooth

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// LBFGS minimises f + L1 within bounds. Each step keeps the variables between
// their nearest bounds and kinks, where the objective is smooth, and holds
// those that press against one, as in Andrew and Gao, "Scalable training of
// L1-regularized log-linear models". Use it whenever it can state the problem: a
// step costs about one gradient and 4n multiplications for each pair in memory.
// It allocates nothing after NewLBFGS and is not safe for concurrent use.
type LBFGS struct {
	// Lo and Hi are both nil, or both have one entry per variable.
	Lo, Hi []float64
	// L1 may be nil.
	L1 *sets.L1
	// Warm keeps the curvature learnt by the last call, for a function that has changed little.
	Warm bool
	// Curvature, if positive, sizes the first step. Otherwise that moves x by a tenth.
	Curvature float64

	memory         *Memory
	point, trial   iterate
	kept           iterate   // the best trial of a line search
	slope, d       []float64 // the least subgradient, and the direction
	floor, ceiling []float64 // the smooth piece of this step
}

type iterate struct {
	x, grad []float64
	value   float64
}

func newIterate(n int) iterate { return iterate{x: make([]float64, n), grad: make([]float64, n)} }

// NewLBFGS returns a solver for n variables that remembers the given number of steps.
func NewLBFGS(n, memory int) *LBFGS {
	return &LBFGS{memory: NewMemory(n, memory), point: newIterate(n), trial: newIterate(n), kept: newIterate(n),
		slope: make([]float64, n), d: make([]float64, n), floor: make([]float64, n), ceiling: make([]float64, n)}
}

// Gradient returns ∇f at the point that Minimise left. It is valid until the next call.
func (l *LBFGS) Gradient() []float64 { return l.point.grad }

// Minimise improves x in place. An error from f ends it, unless the error wraps
// ErrNotFinite: that, like a value that is not finite, only shortens the step.
func (l *LBFGS) Minimise(f model.Objective, x []float64, o Options) Result {
	if !l.Warm {
		l.memory.Reset()
	}
	copy(l.point.x, x)
	for j := range l.Lo {
		l.point.x[j] = min(max(x[j], l.Lo[j]), l.Hi[j])
	}
	r := Result{Stationarity: math.Inf(1), Status: Failed}
	if r.Err = l.evaluate(f, &l.point, &r); r.Err == nil {
		r.Status = l.descend(f, &o, &r)
	}
	copy(x, l.point.x)
	r.Value = l.point.value
	return r
}

func (l *LBFGS) descend(f model.Objective, o *Options, r *Result) Status {
	r.Stationarity = l.choosePiece()
	tol, gain := max(o.Tol, o.RelTol*r.Stationarity), progress{l.point.value, r.Stationarity, 0}
	for r.Stationarity > tol {
		if r.Iterations >= cmp.Or(o.MaxIter, defaultMaxIter) {
			return Limit
		}
		if status := l.search(f, l.direction(), o, r); status != Converged {
			if status != Stalled || l.memory.Len() == 0 {
				return status
			}
			l.memory.Reset()
			continue
		}
		l.accept()
		r.Iterations++
		r.Stationarity = l.choosePiece()
		if kernel.MaxAbs(l.point.x) > divergedSize {
			return Diverged
		}
		if r.Stationarity > tol && gain.stalled(l.point.value, r.Stationarity) {
			return Stalled
		}
	}
	return Converged
}

func (l *LBFGS) evaluate(f model.Objective, at *iterate, r *Result) (err error) {
	r.Evaluations++
	at.value, err = Evaluate(f, at.x, at.grad)
	if l.L1 != nil {
		at.value += l.L1.Value(at.x)
	}
	return err
}

func (l *LBFGS) free() bool { return l.Lo == nil && l.L1 == nil }

// choosePiece sets slope, floor and ceiling, and returns the stationarity.
func (l *LBFGS) choosePiece() float64 {
	if l.free() {
		copy(l.slope, l.point.grad)
		return kernel.MaxAbs(l.slope)
	}
	for j, x := range l.point.x {
		g, lo, hi := l.point.grad[j], math.Inf(-1), math.Inf(1)
		if l.Lo != nil {
			lo, hi = l.Lo[j], l.Hi[j]
		}
		if l.L1 != nil && l.L1.Weights[j] > 0 {
			w, center := l.L1.Weights[j], 0.0
			if l.L1.Center != nil {
				center = l.L1.Center[j]
			}
			switch {
			case x > center || x == center && g+w < 0:
				g, lo = g+w, max(lo, center)
			case x < center || g-w > 0:
				g, hi = g-w, min(hi, center)
			default:
				lo, hi = x, x
			}
		}
		if x == lo && g >= 0 || x == hi && g <= 0 {
			g, lo, hi = 0, x, x
		}
		l.slope[j], l.floor[j], l.ceiling[j] = g, lo, hi
	}
	return kernel.MaxAbs(l.slope)
}

// direction sets d and returns the step at which it first meets the edge of the piece.
func (l *LBFGS) direction() (edge float64) {
	copy(l.d, l.slope)
	l.memory.Apply(l.d)
	scale := -1.0
	if l.memory.Len() == 0 && l.Curvature > 0 {
		scale = -1 / l.Curvature
	} else if l.memory.Len() == 0 {
		scale = -cmp.Or(0.1*kernel.MaxAbs(l.point.x), 1) / kernel.MaxAbs(l.d)
	}
	kernel.Scale(scale, l.d)
	edge = math.Inf(1)
	if l.free() {
		return edge
	}
	for j, d := range l.d {
		room := l.ceiling[j] - l.point.x[j]
		if d < 0 {
			room = l.floor[j] - l.point.x[j]
		}
		if room == 0 {
			l.d[j] = 0
		} else if d != 0 {
			edge = min(edge, room/d)
		}
	}
	return edge * (1 + edgeOvershoot)
}

// accept moves to the kept trial and learns the curvature in the variables that were free.
func (l *LBFGS) accept() {
	s, y := l.memory.Next()
	copy(s, l.kept.x)
	kernel.Axpy(-1, l.point.x, s)
	copy(y, l.kept.grad)
	kernel.Axpy(-1, l.point.grad, y)
	if !l.free() {
		for j := range y {
			if l.floor[j] == l.ceiling[j] {
				y[j] = 0
			}
		}
	}
	l.memory.Push()
	l.point, l.kept = l.kept, l.point
}
