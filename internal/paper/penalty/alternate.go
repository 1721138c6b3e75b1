package penalty

import (
	"gonum.org/v1/gonum/optimize"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// An alternation is the paper's Algorithm 2. Up to a constant, the terms of q
// that join x and y are τ/2·‖x − center‖², with center = y − η/τ.
type alternation struct {
	*state
	stepX func() error // lowers q in x, and keeps at up to date

	at             optimize.Location // X, with q and ∇ₓq less the cost of Y
	center, offset []float64
}

func newAlternation(s *state) *alternation {
	vector := func() []float64 { return make([]float64, len(s.X)) }
	return &alternation{state: s, at: optimize.Location{X: s.X, Gradient: vector()}, center: vector(), offset: vector()}
}

// minimize alternates steps in x with projections until q stops falling.
func (a *alternation) minimize() (solved bool, err error) {
	a.setCenter()
	if err := a.evaluate(&a.at); err != nil {
		return false, err
	}
	last := a.at.F + a.Cost(a.Y)
	for range a.InnerLimit {
		if err := a.stepX(); err != nil || a.halted() {
			return false, err
		}
		cost, err := a.stepY()
		if err != nil {
			return false, err
		}
		a.record(kernel.MaxAbs(a.at.Gradient))
		if last-(a.at.F+cost) <= max(a.InnerTol, a.innerPart*a.Tau*kernel.Dot(a.offset, a.offset)) {
			return true, nil
		}
		last = a.at.F + cost
	}
	return false, nil
}

// stepY projects x + η/τ on D and returns the cost of the new y. It updates q
// without evaluating f.
func (a *alternation) stepY() (cost float64, err error) {
	a.addCoupling(&a.at, -a.Tau)
	copy(a.center, a.X)
	kernel.Axpy(1/a.Tau, a.Eta, a.center)
	if cost, err = a.Project(a.offset, a.center, 1/a.Tau); err != nil {
		return 0, err
	}
	copy(a.Y, a.offset)
	a.setCenter()
	a.addCoupling(&a.at, a.Tau)
	return cost, nil
}

func (a *alternation) setCenter() {
	copy(a.center, a.Y)
	kernel.Axpy(-1/a.Tau, a.Eta, a.center)
}

// evaluate fills in q and ∇ₓq at p.X.
func (a *alternation) evaluate(p *optimize.Location) (err error) {
	if p.F, err = a.termsInX(p.X, p.Gradient); err == nil {
		a.addCoupling(p, a.Tau)
	}
	return err
}

// addCoupling adds weight/2·‖x − center‖² to p.
func (a *alternation) addCoupling(p *optimize.Location, weight float64) {
	copy(a.offset, p.X)
	kernel.Axpy(-1, a.center, a.offset)
	kernel.Axpy(weight, a.offset, p.Gradient)
	p.F += weight / 2 * kernel.Dot(a.offset, a.offset)
}
