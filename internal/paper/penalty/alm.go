package penalty

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// ALM is the safeguarded method of Jia, Kanzow, Mehlitz and Wachsmuth, "An
// Augmented Lagrangian Method for Optimization Problems with Structured
// Geometric Constraints", as Kanzow and Lapucci run it beside [PD].
//
// Use it for a local minimum when a projection on the hard set is cheap: its
// iterates stay in that set, at one projection and one gradient for each trial
// step. It gives no bound.
var ALM = &method.Method{
	Name:     "alm",
	Params:   slices.Concat(outerParams, multiplierParams, []string{"memory", "sigma", "gamma0", "gamma-max", "gamma-growth"}),
	Supports: supported,
	Refusals: refusals,
	Fits:     fits,
	Solve: func(run *method.Run) (method.Stop, error) {
		rowSize := kernel.Norm // a longer row would shorten every gradient step
		if run.ReadParams().Choice("weights", "jacobian", "none") == "none" {
			rowSize = kernel.MaxAbs // leaves a budget as the paper prints it
		}
		return solve(run, variant{Tau0: []float64{1}, RowSize: rowSize, Constraints: true, Configure: configureSpectral})
	},
}

// spectralSettings are those of the spectral gradient method, whose step is 1/γ.
type spectralSettings struct {
	memory                     int     // a step must improve on the worst of this many values
	sigma                      float64 // by this part of what the gradient promises
	gamma0, gammaMin, gammaMax float64
	gammaGrowth                float64
}

func configureSpectral(p *problem, params *method.Params) (func(*state) innerSolver, error) {
	set := spectralSettings{
		memory:      params.Int("memory", 10, 1),
		sigma:       params.Float("sigma", defaultSigma, 0, 1),
		gamma0:      scaled(params, p.Parts, "gamma0", p.Curvature),
		gammaMin:    leastGamma * p.Curvature,
		gammaMax:    scaled(params, p.Parts, "gamma-max", defaultGammaMax*p.Curvature),
		gammaGrowth: params.Float("gamma-growth", 2, 1, math.Inf(1)),
	}
	return func(s *state) innerSolver { return newSpectral(s, set) }, nil
}
