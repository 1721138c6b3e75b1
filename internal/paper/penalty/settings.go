package penalty

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/composite"
	"github.com/ellzero/ellzero/sets"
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

	tau0           []float64 // of each start that is not random; the first is the least
	growth, tauMax float64
	spread         float64 // random starts draw τ₀ from 1 to spread times the first
	shrink         float64 // τ stays if the violation has shrunk by this factor
	multiplierMax  float64
	innerPart      float64 // a fall below this part of τ‖x − y‖² also ends a subproblem
	outerTol       float64
	outerLimit     int
}

func readSettings(params *method.Params, p *composite.Parts, v variant) settings {
	slope, inf := p.Curvature*p.Length, math.Inf(1)
	s := settings{
		InnerTol:      scaled(params, p, "inner-tol", defaultInnerTol*slope*p.Length),
		InnerLimit:    params.Int("inner-limit", 10_000, 1),
		Weighted:      params.Choice("weights", "jacobian", "none") == "jacobian",
		growth:        params.Float("growth", 1.1, 1, inf),
		spread:        tauSpread,
		shrink:        params.Float("eta", 0.8, 0, 1),
		multiplierMax: scaled(params, p, "multiplier-max", defaultMultiplierMax*slope),
		outerTol:      params.Float("outer-tol", defaultOuterTol*p.Length, 0, inf),
		outerLimit:    params.Int("outer-limit", 5000, 1),
	}
	if !params.Has("inner-tol") { // where x and y cannot meet, q grows with τ
		s.innerPart = defaultInnerTol
	}
	for _, part := range v.Tau0 {
		s.tau0 = append(s.tau0, part*p.Curvature)
	}
	if tau := entryPenalty(&p.Hard); len(s.tau0) > 1 && tau > s.tau0[0] {
		s.tau0 = append(s.tau0, tau)
	}
	if params.Has("tau0") {
		s.tau0, s.spread = []float64{scaled(params, p, "tau0", 0)}, 1
	}
	s.tauMax = scaled(params, p, "tau-max", defaultTauMax*max(p.Curvature, s.tau0[0]))
	return s
}

// entryPenalty returns the least τ at which a variable at its minimum size m pays
// its cost c, which is 2c/m², or 0 if none has both. Below it the costs keep all but
// the largest variables out of y, and those few may then take up the rows for good.
func entryPenalty(hard *sets.Sparse) float64 {
	least := math.Inf(1)
	for j := range min(len(hard.Costs), len(hard.Domains)) {
		size := math.Inf(1)
		for _, piece := range hard.Domains[j] {
			if piece.Lo != 0 || piece.Hi != 0 {
				size = min(size, max(piece.Lo, -piece.Hi, 0))
			}
		}
		if tau := 2 * hard.Costs[j] / (size * size); tau > 0 {
			least = min(least, tau)
		}
	}
	if math.IsInf(least, 1) {
		return 0
	}
	return least
}

// scaled reads a positive parameter that users give in units of the original
// objective. The fallback and the result are in those of the scaled one.
func scaled(params *method.Params, p *composite.Parts, name string, fallback float64) float64 {
	if !params.Has(name) {
		return fallback
	}
	return params.Float(name, p.Unit, 0, math.Inf(1)) / p.Unit
}
