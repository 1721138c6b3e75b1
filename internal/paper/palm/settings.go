package palm

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/composite"
)

// sharedParams names the parameters that both methods take.
var sharedParams = []string{"rho0", "sigma", "gamma1", "gamma2", "inner-tol", "outer-tol", "inner-limit", "outer-limit", "lipschitz"}

// defaults are a method's settings in the units of the problem.
type defaults struct {
	Rho0         float64 // as a part of the curvature
	Gradient     float64 // the part of curvature × length at which a subproblem is solved
	Sigma, Gamma float64
}

const (
	// safeGamma is a step factor for which the theory guarantees descent.
	safeGamma = 1.001
	// rhoSpread keeps the starts apart: from one small ρ₀, the first subproblem
	// takes them all to much the same point.
	rhoSpread = 100
)

// settings are the papers' parameters.
type settings struct {
	composite.Sizes
	adaptive               bool // L follows the curvature met along the last step
	rho0, rhoLimit, sigma  float64
	spread                 float64 // later starts draw ρ₀ from rho0 to spread·rho0
	gamma1, gamma2         float64
	innerTol, outerTol     float64
	innerLimit, outerLimit int
}

func readSettings(s *composite.Problem, run *method.Run, d defaults) (*settings, error) {
	params, u, inf := run.ReadParams(), s.Measure(run), math.Inf(1)
	known := params.Choice("lipschitz", "local", "global") == "global" && s.Hessian != nil
	if known {
		u.Lipschitz = cmp.Or(s.FullNorm(run), u.Lipschitz)
	}
	innerTol := d.Gradient * u.Curvature / (d.Gamma * u.Lipschitz)
	set := &settings{
		Sizes:      u,
		adaptive:   !known || len(s.Soft) > 0,
		rho0:       d.Rho0 * u.Curvature,
		spread:     rhoSpread,
		sigma:      params.Float("sigma", d.Sigma, 1, inf),
		gamma1:     params.Float("gamma1", d.Gamma, 0, inf),
		gamma2:     params.Float("gamma2", d.Gamma, 0, inf),
		innerTol:   params.Float("inner-tol", min(innerTol, loosestStep), 0, inf),
		outerTol:   params.Float("outer-tol", defaultOuterTol, 0, inf),
		innerLimit: params.Int("inner-limit", 10_000, 1),
		outerLimit: params.Int("outer-limit", 2000, 1),
	}
	if params.Has("rho0") {
		set.rho0, set.spread = params.Float("rho0", s.Unit, 0, inf)/s.Unit, 1
	}
	set.rhoLimit = rhoRange * max(set.rho0, u.Lipschitz, s.CostCurvature(u.Length))
	return set, params.Err()
}
