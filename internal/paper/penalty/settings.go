package penalty

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/composite"
)

// outerParams names the parameters of the outer loop, and multiplierParams those
// that a method with multipliers adds.
var (
	outerParams      = []string{"tau0", "growth", "tau-max", "inner-tol", "outer-tol", "inner-limit", "outer-limit", "weights"}
	multiplierParams = []string{"eta", "multiplier-max"}
)

// settings are the paper's parameters, in the units of the scaled objective.
type settings struct {
	InnerTol   float64 // the fall in q that ends a subproblem
	InnerLimit int
	Weighted   bool // each G is divided by the size of its Jacobian

	tau0, growth, tauMax float64
	spread               float64 // later starts draw τ₀ from tau0 to spread·tau0
	shrink               float64 // τ stays if the violation has shrunk by this factor
	multiplierMax        float64
	outerTol             float64
	outerLimit           int
}

func readSettings(params *method.Params, p *composite.Parts, tau0 float64) settings {
	slope, inf := p.Curvature*p.Length, math.Inf(1)
	s := settings{
		InnerTol:      scaled(params, p, "inner-tol", defaultInnerTol*slope*p.Length),
		InnerLimit:    params.Int("inner-limit", 10_000, 1),
		Weighted:      params.Choice("weights", "jacobian", "none") == "jacobian",
		tau0:          scaled(params, p, "tau0", tau0*p.Curvature),
		growth:        params.Float("growth", 1.1, 1, inf),
		spread:        tauSpread,
		shrink:        params.Float("eta", 0.8, 0, 1),
		multiplierMax: scaled(params, p, "multiplier-max", defaultMultiplierMax*slope),
		outerTol:      params.Float("outer-tol", defaultOuterTol*p.Length, 0, inf),
		outerLimit:    params.Int("outer-limit", 5000, 1),
	}
	s.tauMax = scaled(params, p, "tau-max", defaultTauMax*max(p.Curvature, s.tau0))
	if params.Has("tau0") {
		s.spread = 1
	}
	return s
}

// scaled reads a positive parameter that users give in units of the original
// objective. The fallback and the result are in those of the scaled one.
func scaled(params *method.Params, p *composite.Parts, name string, fallback float64) float64 {
	if !params.Has(name) {
		return fallback
	}
	return params.Float(name, p.Unit, 0, math.Inf(1)) / p.Unit
}
