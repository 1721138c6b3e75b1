package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// balancePeriod returns the steps between two balancings. It grows, so that the
// metric settles and the iteration converges.
func balancePeriod(steps int) int {
	period := firstPeriod
	for period*periodsAlike < steps {
		period *= 2
	}
	return period
}

// balance changes the metric so that the primal and the dual iterate are of like
// size: as a whole by the penalty, and variable by variable by the scales. Both
// iterates keep their meaning, as a diagonal scaling keeps both cones.
func (s *Solver) balance() {
	w := s.space
	s.primal(w.z)
	factors, penalty := s.balancedScales(), s.balancedPenalty()
	for i, fi := range factors {
		point := s.point.row(i)
		for j, z := range w.z.row(i) {
			f := fi * factors[j]
			point[j] = z/f + (point[j]-z)*f*(s.penalty/penalty)
		}
		s.scale[i] *= fi
	}
	s.penalty = penalty
	w.prepared = false
	s.Work += passWork / 2 * int64(w.z.n) * int64(w.z.n)
}

// balancedScales returns the factors that bring each diagonal entry of the primal
// matrix nearer to that of the dual slack, both relative to their means.
func (s *Solver) balancedScales() []float64 {
	w, n := s.space, s.point.n
	primal, slack, factors := make([]float64, n), make([]float64, n), make([]float64, n)
	var primalMean, slackMean float64
	for i := 1; i < n; i++ {
		primal[i], slack[i] = max(w.y.at(i, i), 0), max(w.y.at(i, i)-w.w.at(i, i), 0)
		primalMean += primal[i] / float64(n-1)
		slackMean += slack[i] / float64(n-1)
	}
	for i := range factors {
		factors[i] = 1
		if i > 0 && primalMean > 0 && slackMean > 0 {
			f := math.Pow((primal[i]/primalMean+balanceFloor)/(slack[i]/slackMean+balanceFloor), balancePower)
			drift := s.scale[i] / s.natural[i]
			factors[i] = min(max(f*drift, 1/mostDrift), mostDrift) / drift
		}
	}
	return factors
}

// balancedPenalty moves the penalty towards a share of ‖N + diag(d)‖/‖X‖, or of
// that ratio in the first column, which is the larger when the linear term rules.
func (s *Solver) balancedPenalty() float64 {
	w := s.space
	kernel.Subtract(w.spare.data, w.z.data, s.point.data)
	var dual, primal, dualRim, primalRim float64
	for i := range w.z.n {
		m, x := w.spare.row(i), w.z.row(i)
		dual += kernel.Dot(m[1:], m[1:])
		primal += kernel.Dot(x[1:], x[1:])
		dualRim += m[0] * m[0]
		primalRim += x[0] * x[0]
	}
	if !(primal > 0 && dual+dualRim > 0) {
		return s.penalty
	}
	ratio := max(penaltyShare*math.Sqrt(dual/primal), rimShare*math.Sqrt(dualRim/primalRim))
	factor := min(max(ratio, 1/penaltyStep), penaltyStep)
	if s.steps < settling { // the multipliers are still growing
		factor = max(factor, 1)
	}
	return min(max(s.penalty*factor, leastPenalty), mostPenalty)
}
