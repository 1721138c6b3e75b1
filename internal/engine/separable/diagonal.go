package separable

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// tunedOrder is the largest matrix whose diagonal is tuned, which costs some thirty factorisations.
const tunedOrder = 400

// spareDiagonal returns a large d ≥ 0 for which h − diag(d) is semidefinite. A variable
// that h ties to no other spares all. The rest spare nothing if their block is singular.
func spareDiagonal(h kernel.Matrix, team kernel.Team) []float64 {
	d := make([]float64, h.Rows)
	var tied []int
	for j := range d {
		if row := h.Row(j); kernel.MaxAbs(row[:j]) == 0 && kernel.MaxAbs(row[j+1:]) == 0 {
			d[j] = max(row[j], 0)
		} else {
			tied = append(tied, j)
		}
	}
	n := len(tied)
	s := splitter{h: kernel.NewMatrix(n, n), inverse: kernel.NewMatrix(n, n), team: team}
	for a, i := range tied {
		for b, j := range tied {
			s.h.Set(a, b, h.At(i, j))
		}
	}
	for a, v := range s.split() {
		d[tied[a]] = v
	}
	return d
}

type splitter struct {
	h, inverse kernel.Matrix // inverse is that of h − diag(d), for the last d that invert accepted
	team       kernel.Team
}

// split starts from a multiple of the residual variances 1/H⁻¹[j,j], each of which
// is the most that its variable could spare alone.
func (s *splitter) split() []float64 {
	n := s.h.Rows
	most := make([]float64, n)
	if n == 0 || !s.invert(most) {
		return nil
	}
	for j := range most {
		most[j] = 1 / s.inverse.At(j, j)
		if most[j] < leastSpare*s.h.At(j, j) {
			return nil
		}
	}
	d := slices.Clone(most)
	kernel.Scale(1/s.largestRoot(most), d)
	for shrink := 0.98; ; shrink *= shrink {
		kernel.Scale(shrink, d)
		if s.invert(d) {
			break
		}
		if shrink == 0 {
			return nil
		}
	}
	if n <= tunedOrder {
		s.tune(d, most)
	}
	return d
}

func (s *splitter) invert(d []float64) bool {
	s.inverse.CopyFrom(s.h)
	for j, v := range d {
		s.inverse.Row(j)[j] -= v
	}
	if !s.team.Cholesky(s.inverse) {
		return false
	}
	s.team.CholeskyInverse(s.inverse, s.inverse)
	return true
}

// largestRoot estimates the largest eigenvalue of H⁻¹·diag(d) from below, by the power method.
func (s *splitter) largestRoot(d []float64) (root float64) {
	const steps = 60
	v, w := make([]float64, len(d)), make([]float64, len(d))
	for j := range v {
		v[j] = math.Sin(float64(1 + j*j))
	}
	for range steps {
		length := kernel.Norm(v)
		for j := range w {
			w[j] = v[j] * math.Sqrt(d[j]) / length
		}
		kernel.MulVec(v, s.inverse, w)
		for j := range v {
			v[j] *= math.Sqrt(d[j])
		}
		root = kernel.Norm(v)
	}
	return root
}

// tune raises Σ log d[j] + μ·log det(H − diag(d)) by damped Newton steps, as μ falls.
// The logarithms leave no variable without a share, whatever its units.
func (s *splitter) tune(d, unit []float64) {
	n := len(d)
	newton, step, next := kernel.NewMatrix(n, n), make([]float64, n), make([]float64, n)
	kernel.Scale(0.7, d)
	s.invert(d)
	for mu, steps := 1.0, 0; mu > leastBarrier && steps < 40; steps++ {
		for i := range d {
			for j, v := range s.inverse.Row(i)[:i+1] {
				newton.Set(i, j, mu*v*v*unit[i]*unit[j])
			}
			ratio := unit[i] / d[i]
			newton.Row(i)[i] += ratio * ratio
			step[i] = ratio - mu*s.inverse.At(i, i)*unit[i]
		}
		if !s.team.Cholesky(newton) {
			return
		}
		kernel.SolveLower(newton, step)
		decrement := kernel.Norm(step) / math.Sqrt(mu)
		kernel.SolveLowerT(newton, step)
		// A step of 1/(1 + decrement) always stays inside, and a longer one often does.
		for length := 1.0; ; length /= 2 {
			for j := range d {
				next[j] = d[j] + 1.25*length*step[j]*unit[j]
			}
			if slices.Min(next) > 0 && s.invert(next) {
				kernel.Axpy(-1, d, next)
				kernel.Axpy(0.8, next, d)
				break
			}
			if !(length > 0.1/(1+decrement)) {
				return
			}
		}
		if !s.invert(d) {
			return
		}
		if decrement < 2 {
			mu /= 4
		}
	}
}
