package penalty

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
)

// ALM is the augmented Lagrangian method.
var ALM = &method.Method{
	Name:     "alm",
	Params:   slices.Concat(Params, MultiplierParams, []string{"memory", "sigma", "gamma0", "gamma-max", "gamma-growth"}),
	Supports: supported,
	Refusals: refusals,
	Fits:     fits,
	Solve: func(run *method.Run) (method.Stop, error) {
		return Solve(run, Variant{Tau0: 1, Constraints: true, Configure: configureSpectral})
	},
}

// spectralSettings are those of the spectral gradient method, whose step is 1/γ.
type spectralSettings struct {
	memory                     int     // a step must improve on the worst of this many values
	sigma                      float64 // by this part of what the gradient promises
	gamma0, gammaMin, gammaMax float64
	gammaGrowth                float64
}

func configureSpectral(p *Problem, params *method.Params) (func(*State) Inner, error) {
	set := spectralSettings{
		memory:      params.Int("memory", 10, 1),
		sigma:       params.Float("sigma", 1e-5, 0, 1),
		gamma0:      Scaled(params, p.Parts, "gamma0", p.Curvature),
		gammaMin:    1e-10 * p.Curvature,
		gammaMax:    Scaled(params, p.Parts, "gamma-max", 1e12*p.Curvature),
		gammaGrowth: params.Float("gamma-growth", 2, 1, math.Inf(1)),
	}
	return func(s *State) Inner { return newSpectral(s, set) }, nil
}
