package dpa

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// scalarCost is the work of an iteration per variable, besides its products.
const scalarCost = 100

// An admm is the semi-proximal ADMM on
//
//	minimise −bᵀy + h(z)  subject to  Aᵀy − z = c,
//
// where h is the support function of C, the convex hull of the points that meet
// the boxes and the limit. The multiplier x, the paper's −w, tends to a
// solution of the relaxation.
type admm struct {
	*form
	metric     metric
	sigma, tau float64
	lMin       float64 // the least bound of a counted variable

	x, y, z []float64
	aty     []float64 // Aᵀy
	u       []float64 // the member of C that the z-step finds; it has the same limit as x
	// centre is the argument of the prox, for each counted variable. The prox
	// keeps order, so this ranks them as l∘z does, and breaks its ties by x.
	centre []float64

	lastX, lastZ []float64 // when σ was last adapted
	projector    cappedSimplex
	mu           []float64
	wide, tall   []float64 // scratch, for each column and each row
}

func newADMM(f *form, m metric, set settings) *admm {
	vector := func() []float64 { return make([]float64, len(f.c)) }
	s := &admm{
		form: f, metric: m, tau: set.tau, lMin: math.Inf(1),
		sigma: cmp.Or(set.sigma, cmp.Or(kernel.Norm(f.b), 1)/cmp.Or(kernel.Norm(f.c), 1)),
		x:     vector(), z: vector(), aty: vector(), u: vector(), wide: vector(), lastX: vector(),
		y: make([]float64, f.a.m), tall: make([]float64, f.a.m),
		centre: make([]float64, len(f.given.counted)), mu: make([]float64, len(f.given.counted)),
	}
	floats.ScaleTo(s.z, -1, f.c)
	s.lastZ = slices.Clone(s.z)
	for _, j := range f.given.counted {
		s.lMin = min(s.lMin, f.box[j].Hi)
	}
	return s
}

// cost returns the work of one iteration.
func (s *admm) cost() int64 { return 2*s.a.cost + s.metric.cost + scalarCost*int64(len(s.c)) }

// iterate takes one step in each of y, z and x. It returns false, and the state
// is then of no use, if a number has overflowed.
func (s *admm) iterate() bool {
	s.stepY()
	if !kernel.AllFinite(s.aty) {
		return false
	}
	s.stepZ()
	for j, c := range s.c {
		s.x[j] += s.tau * s.sigma * (s.aty[j] - s.z[j] - c)
	}
	return kernel.AllFinite(s.x)
}

// stepY is (4.12) as a correction, which serves every P:
//
//	y += (AAᵀ + P)⁻¹(A(z + c − x/σ − Aᵀy) + b/σ).
func (s *admm) stepY() {
	inverse := 1 / s.sigma
	for j, c := range s.c {
		s.wide[j] = s.z[j] + c - inverse*s.x[j] - s.aty[j]
	}
	s.a.mul(s.tall, s.wide)
	kernel.Axpy(inverse, s.b, s.tall)
	s.metric.solve(s.tall)
	kernel.Axpy(1, s.tall, s.y)
	s.a.mulT(s.aty, s.y)
}

// stepZ is (4.15), with Q = L²/lMin² − I; equal bounds make that zero, which is
// (4.14). By Moreau's identity the prox of λ times the Ky Fan norm of the
// positive part is its argument less the projection μ on {0 ≤ μ ≤ λ, Σμ ≤ λr}.
func (s *admm) stepZ() {
	inverse := 1 / s.sigma
	for j, c := range s.c {
		s.wide[j] = s.aty[j] - c + inverse*s.x[j]
	}
	for _, j := range s.uncounted {
		s.u[j] = min(max(s.sigma*s.wide[j], s.box[j].Lo), s.box[j].Hi)
		s.z[j] = s.wide[j] - inverse*s.u[j]
	}
	square := s.lMin * s.lMin
	for k, j := range s.given.counted {
		l := s.box[j].Hi
		s.centre[k] = l*s.z[j] + square/l*(s.wide[j]-s.z[j])
	}
	lambda := square * inverse
	s.projector.AtMost(s.mu, s.centre, lambda, lambda*float64(s.given.r))
	for k, j := range s.given.counted {
		l := s.box[j].Hi
		s.z[j], s.u[j] = (s.centre[k]-s.mu[k])/l, l*s.mu[k]/lambda
	}
}

// adapt moves σ towards the ratio of the distances that x and z have travelled
// since the last call. That ratio balances the two terms of the distance to a
// solution, ‖x − x*‖²/σ + σ‖z − z*‖², which governs the iteration.
func (s *admm) adapt() {
	const mostChange = 4
	if ratio := floats.Distance(s.x, s.lastX, 2) / floats.Distance(s.z, s.lastZ, 2); !math.IsNaN(ratio) {
		s.sigma *= min(max(math.Sqrt(ratio/s.sigma), 1.0/mostChange), mostChange)
	}
	copy(s.lastX, s.x)
	copy(s.lastZ, s.z)
}

// residuals returns Aᵀy − z − c and Au − b, which last until the next call of any method.
func (s *admm) residuals() (dual, primal []float64) {
	for j, c := range s.c {
		s.wide[j] = s.aty[j] - s.z[j] - c
	}
	s.a.mul(s.tall, s.u)
	kernel.Axpy(-1, s.b, s.tall)
	return s.wide, s.tall
}
