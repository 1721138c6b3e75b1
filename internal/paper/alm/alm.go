// Package alm is the safeguarded augmented Lagrangian method of Jia, Kanzow,
// Mehlitz and Wachsmuth, as Kanzow and Lapucci run it beside penalty
// decomposition. Its iterates stay in the hard set.
package alm

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/penalty"
)

// Method is the augmented Lagrangian method.
var Method = &method.Method{
	Name:   "alm",
	Params: slices.Concat(penalty.Params, penalty.MultiplierParams, []string{"memory", "sigma", "gamma0", "gamma-max", "gamma-growth"}),
	Fits:   penalty.Fits,
	Solve: func(run *method.Run) (method.Stop, error) {
		return penalty.Solve(run, penalty.Variant{Tau0: 1, Constraints: true, Configure: configure})
	},
}

// settings are those of the spectral gradient method, whose step is 1/γ.
type settings struct {
	memory                     int     // a step must improve on the worst of this many values
	sigma                      float64 // by this part of what the gradient promises
	gamma0, gammaMin, gammaMax float64
	gammaGrowth                float64
}

func configure(p *penalty.Problem, params *method.Params) (func(*penalty.State) penalty.Inner, error) {
	set := settings{
		memory:      params.Int("memory", 10, 1),
		sigma:       params.Float("sigma", 1e-5, 0, 1),
		gamma0:      penalty.Scaled(params, p.Parts, "gamma0", p.Curvature),
		gammaMin:    1e-10 * p.Curvature,
		gammaMax:    penalty.Scaled(params, p.Parts, "gamma-max", 1e12*p.Curvature),
		gammaGrowth: params.Float("gamma-growth", 2, 1, math.Inf(1)),
	}
	return func(s *penalty.State) penalty.Inner { return newSpectral(s, set) }, nil
}
