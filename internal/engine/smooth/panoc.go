package smooth

import (
	"cmp"
	"errors"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A panoc minimises f + g for any g with a proximal map, convex or not. It takes
// L-BFGS steps on the residual of the forward-backward map, with a line search on
// the forward-backward envelope (Stella, Themelis, Sopasakis and Patrinos, "A
// simple and efficient algorithm for nonlinear model predictive control"). Use it
// where LBFGS cannot state g. A step costs about two gradients and one proximal map.
type panoc struct {
	g            sets.Proximal
	curvature    float64 // a first guess at that of f
	memory       *Memory
	point, trial proxStep
	d            []float64
	gamma        float64
}

// A proxStep is a point with its image prox(x − γ∇f(x)).
type proxStep struct {
	iterate
	image             iterate
	step              []float64 // image − x
	penalty, envelope float64
}

// margin is the greatest product of γ and the curvature along a step.
const margin = 0.95

func newPanoc(g sets.Proximal, n, memory int) *panoc {
	fresh := func() proxStep {
		return proxStep{iterate: newIterate(n), image: newIterate(n), step: make([]float64, n)}
	}
	return &panoc{g: g, memory: NewMemory(n, memory), point: fresh(), trial: fresh(), d: make([]float64, n)}
}

// Minimise leaves in x the last image, which lies in the domain of g.
func (p *panoc) Minimise(f model.Objective, x []float64, o Options) Result {
	r := Result{Stationarity: math.Inf(1), Evaluations: 1}
	copy(p.point.x, x)
	p.gamma = margin / p.curvature
	if p.point.value, r.Err = Evaluate(f, x, p.point.grad); r.Err != nil {
		r.Status = Failed
		return r
	}
	var (
		tol  float64
		gain progress
	)
	for r.Status = p.settle(f, &o, &r); r.Status == Converged; r.Iterations++ {
		copy(x, p.point.image.x)
		r.Value, r.Stationarity = p.point.image.value+p.point.penalty, kernel.MaxAbs(p.point.step)/p.gamma
		if r.Iterations == 0 {
			tol, gain = max(o.Tol, o.RelTol*r.Stationarity), progress{p.point.envelope, r.Stationarity, 0}
		}
		switch {
		case r.Stationarity <= tol:
			return r
		case kernel.MaxAbs(x) > divergedSize:
			r.Status = Diverged
		case gain.stalled(p.point.envelope, r.Stationarity):
			r.Status = Stalled
		case r.Iterations >= cmp.Or(o.MaxIter, defaultMaxIter):
			r.Status = Limit
		default:
			r.Status = p.advance(f, &o, &r)
		}
	}
	return r
}

// forwardBackward sets the image and the envelope of s.
func (p *panoc) forwardBackward(s *proxStep) {
	copy(s.image.x, s.x)
	kernel.Axpy(-p.gamma, s.grad, s.image.x)
	p.g.Prox(s.image.x, s.image.x, p.gamma)
	copy(s.step, s.image.x)
	kernel.Axpy(-1, s.x, s.step)
	s.penalty = p.g.Value(s.image.x)
	s.envelope = s.value + kernel.Dot(s.grad, s.step) + kernel.Dot(s.step, s.step)/(2*p.gamma) + s.penalty
}

// majorised evaluates f at the image and reports whether γ was short enough.
// Over a tiny step the gradients tell what the values cannot.
func (p *panoc) majorised(f model.Objective, s *proxStep, r *Result) (ok bool, err error) {
	if !check.IsFinite(s.envelope) {
		return false, errProx
	}
	r.Evaluations++
	if s.image.value, err = Evaluate(f, s.image.x, s.image.grad); err != nil {
		return false, err
	}
	slope, room := kernel.Dot(s.grad, s.step), margin*kernel.Dot(s.step, s.step)/p.gamma
	if length, size := kernel.MaxAbs(s.step), kernel.MaxAbs(s.x); length <= tinyStep*size {
		return length <= moveRoundOff*size || kernel.Dot(s.image.grad, s.step)-slope <= room, nil
	}
	return s.image.value <= s.value+slope+room/2+valueRoundOff*math.Abs(s.value), nil
}

// settle halves γ until it suits the current point.
func (p *panoc) settle(f model.Objective, o *Options, r *Result) Status {
	p.memory.Reset()
	for range 2 * maxTrials {
		if o.stopped() {
			r.Err = nil
			return Stopped
		}
		p.forwardBackward(&p.point)
		var ok bool
		if ok, r.Err = p.majorised(f, &p.point, r); ok {
			return Converged
		} else if r.Err != nil && !errors.Is(r.Err, ErrNotFinite) {
			break
		}
		p.gamma /= 2
	}
	if r.Err != nil {
		return Failed
	}
	return Stalled
}

// advance moves to image + τ·d for the first τ that lowers the envelope enough, as τ = 0 does.
func (p *panoc) advance(f model.Objective, o *Options, r *Result) Status {
	at, next := &p.point, &p.trial
	copy(p.d, at.step)
	p.memory.Apply(p.d)
	kernel.Axpy(-1, at.step, p.d)
	target := at.envelope - (1-margin)/(4*p.gamma)*kernel.Dot(at.step, at.step) + valueRoundOff*math.Abs(at.envelope)
	for tau := 1.0; tau > leastTau && p.memory.Len() > 0; tau /= 4 {
		if o.stopped() {
			return Stopped
		}
		copy(next.x, at.image.x)
		kernel.Axpy(tau, p.d, next.x)
		r.Evaluations++
		var err error
		if next.value, err = Evaluate(f, next.x, next.grad); err == nil {
			p.forwardBackward(next)
			if next.envelope <= target {
				var ok bool
				if ok, err = p.majorised(f, next, r); ok {
					return p.accept()
				}
			}
		}
		if err != nil && !errors.Is(err, ErrNotFinite) {
			r.Err = err
			return Failed
		}
	}
	copy(next.x, at.image.x)
	copy(next.grad, at.image.grad)
	next.value = at.image.value
	p.forwardBackward(next)
	ok, err := p.majorised(f, next, r)
	if err != nil && !errors.Is(err, ErrNotFinite) {
		r.Err = err
		return Failed
	}
	p.accept()
	if ok {
		return Converged
	}
	p.gamma /= 2
	return p.settle(f, o, r)
}

func (p *panoc) accept() Status {
	s, y := p.memory.Next()
	copy(s, p.trial.x)
	kernel.Axpy(-1, p.point.x, s)
	copy(y, p.point.step)
	kernel.Axpy(-1, p.trial.step, y)
	p.memory.Push()
	p.point, p.trial = p.trial, p.point
	return Converged
}

// onSet is the indicator of a set, asked only about its own projections.
type onSet struct{ set sets.Set }

func (onSet) Value([]float64) float64            { return 0 }
func (s onSet) Prox(dst, x []float64, _ float64) { s.set.Project(dst, x) }

// onDomain is the indicator of the domain of g: its proximal map as the step vanishes.
type onDomain struct{ g sets.Proximal }

func (onDomain) Value([]float64) float64            { return 0 }
func (d onDomain) Prox(dst, x []float64, _ float64) { d.g.Prox(dst, x, VanishingStep) }
