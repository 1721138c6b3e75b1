package penalty

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/composite"
)

// Params names the parameters of the outer loop, and MultiplierParams those
// that a method with multipliers adds.
var (
	Params           = []string{"tau0", "growth", "tau-max", "inner-tol", "outer-tol", "inner-limit", "outer-limit", "weights"}
	MultiplierParams = []string{"eta", "multiplier-max"}
)

// Settings are the paper's parameters, in the units of the scaled objective.
type Settings struct {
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

func readSettings(params *method.Params, p *composite.Parts, tau0 float64) Settings {
	slope, inf := p.Curvature*p.Length, math.Inf(1)
	s := Settings{
		InnerTol:      Scaled(params, p, "inner-tol", 1e-7*slope*p.Length),
		InnerLimit:    params.Int("inner-limit", 10_000, 1),
		Weighted:      params.Choice("weights", "jacobian", "none") == "jacobian",
		tau0:          Scaled(params, p, "tau0", tau0*p.Curvature),
		growth:        params.Float("growth", 1.1, 1, inf),
		spread:        tauSpread,
		shrink:        params.Float("eta", 0.8, 0, 1),
		multiplierMax: Scaled(params, p, "multiplier-max", 1e8*slope),
		outerTol:      params.Float("outer-tol", 1e-5*p.Length, 0, inf),
		outerLimit:    params.Int("outer-limit", 5000, 1),
	}
	s.tauMax = Scaled(params, p, "tau-max", 1e10*max(p.Curvature, s.tau0))
	if params.Has("tau0") {
		s.spread = 1
	}
	return s
}

// Scaled reads a positive parameter that users give in units of the original
// objective. The fallback and the result are in those of the scaled one.
func Scaled(params *method.Params, p *composite.Parts, name string, fallback float64) float64 {
	if !params.Has(name) {
		return fallback
	}
	return params.Float(name, p.Unit, 0, math.Inf(1)) / p.Unit
}
