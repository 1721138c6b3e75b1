package ipm

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// residuals say how far an iterate is from optimal.
type residuals struct {
	primal []float64 // Ax less the rows' variables
	dual   []float64 // the gradient of the Lagrangian
	slack  []float64 // each bound's distance less its slack
	curved []float64 // Qx
	target []float64 // the change that a step should make in each t·z

	mu                     float64 // the mean of t·z
	primalError, dualError float64 // the largest of each
	primalSize, dualSize   float64 // what they are relative to
	objective              float64
	gap, gapSize           float64
}

// multiply sets curved to Qx, and product to Aᵀy and Ax.
func (s *Solver) multiply(curved, x, y []float64) {
	a, n, both := s.kkt.matrix, s.n, s.right
	copy(both, x[:n])
	copy(both[n:], y)
	clear(curved)
	clear(s.product)
	addProduct(curved, a, a.Value, both, 0, n)
	addProduct(s.product, a, a.Value, both, n, n+s.m)
	s.Work += indirect * int64(len(a.Value)+len(s.bounds))
}

// measure computes the residuals.
func (s *Solver) measure() {
	at, n := &s.at, s.n
	s.multiply(s.curved, at.v, at.y)
	for j, c := range s.cost {
		s.dual[j] = c + s.curved[j] + s.product[j]
	}
	for i, y := range at.y {
		if s.free(n + i) {
			at.v[n+i] = s.product[n+i]
		}
		s.dual[n+i], s.primal[i] = -y, s.product[n+i]-at.v[n+i]
	}
	worst := 0.0
	for k, b := range s.bounds {
		s.dual[b.variable] -= b.sign * at.z[k]
		distance := b.sign * (at.v[b.variable] - b.end)
		s.slack[k] = distance - at.t[k]
		if e := math.Abs(s.slack[k]); e <= roundOff*at.t[k] {
			s.slack[k] = 0
		} else if e > worst {
			worst = e
		}
	}
	for j := range s.dual {
		if s.fixed(j) {
			s.dual[j] = 0
		}
	}
	products := kernel.Dot(at.t, at.z)
	s.mu = products / float64(max(len(at.t), 1))
	s.primalError, s.dualError = max(worst, kernel.MaxAbs(s.primal)), kernel.MaxAbs(s.dual)
	s.primalSize = max(kernel.MaxAbs(at.v), leastSize*s.primalUnit)
	s.dualSize = max(kernel.MaxAbs(s.cost), kernel.MaxAbs(s.curved), leastSize*s.dualUnit)
	s.gap = products + math.Abs(kernel.Dot(s.dual, at.v)) + math.Abs(kernel.Dot(s.primal, at.y)-kernel.Dot(s.slack, at.z))
	s.objective = s.constant + kernel.Dot(s.cost, at.v[:n]) + kernel.Dot(s.curved, at.v[:n])/2
	s.gapSize = max(math.Abs(s.objective), leastSize*min(1, s.primalUnit*s.dualUnit))
}

// iterate takes steps until it has an answer or ceases to gain, and then is at the best iterate.
func (s *Solver) iterate() lp.Status {
	status, least, idle := lp.Failed, math.Inf(1), 0
	var records [3]float64
	for round := range maxIterations {
		s.measure()
		errors := [3]float64{s.primalError / s.primalSize, s.dualError / s.dualSize, s.gap / s.gapSize}
		worst := max(errors[0], errors[1], errors[2])
		if worst <= s.Tolerance {
			return lp.Optimal
		}
		if worst < least || round == 0 {
			least = worst
			s.best.set(&s.at)
		}
		if math.IsNaN(worst) {
			break
		}
		if round > 0 && errors[0] > s.Tolerance && (s.refutes(s.at.y) || s.refutes(s.step.y)) {
			return lp.Infeasible
		}
		if round > 0 && errors[1] > s.Tolerance && s.descends(s.step.v) {
			return lp.Unbounded
		}
		idle++
		for k, e := range [3]float64{s.primalError, s.dualError, s.gap} {
			if round == 0 || e < progress*records[k] && errors[k] > negligible*s.Tolerance {
				records[k], idle = e, 0
			}
		}
		if idle > patience || least <= acceptable && (idle > finalPatience || worst > relapse*least) {
			break
		}
		if s.stopped() {
			status = lp.Stopped
			break
		}
		if s.restart() {
			idle = 0
			records = [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
		}
		s.advance()
	}
	s.at.set(&s.best)
	s.measure()
	if status == lp.Failed && least <= acceptable {
		return lp.Optimal
	}
	return status
}

// predict factors the KKT matrix, and sets step to Newton's step for the optimality conditions.
func (s *Solver) predict() {
	at := &s.at
	s.Iterations++
	clear(s.theta)
	for k, b := range s.bounds {
		s.theta[b.variable] += at.z[k] / at.t[k]
		s.target[k] = -at.t[k] * at.z[k]
	}
	for j := range s.theta {
		if s.fixed(j) {
			s.theta[j] = math.Inf(1)
		}
	}
	for again := true; again; again = s.kkt.retune(s.shiftUnit()) {
		s.kkt.factor(s.theta)
		s.direction(&s.step, predictorSlack)
	}
}

// advance takes one step.
func (s *Solver) advance() {
	at := &s.at
	s.predict()
	primal, dual := s.reach(&s.step)
	if len(s.bounds) > 0 {
		primal, dual = s.correct(min(primal, 1), min(dual, 1))
	}
	primal, dual = s.damp(primal, dual)
	kernel.Axpy(primal, s.step.v, at.v)
	kernel.Axpy(primal, s.step.t, at.t)
	kernel.Axpy(dual, s.step.y, at.y)
	kernel.Axpy(dual, s.step.z, at.z)
}

// correct turns the predictor, which can go so far, into the step, and returns how far that can go.
func (s *Solver) correct(primal, dual float64) (float64, float64) {
	at, step := &s.at, &s.step
	product := func(k int, primal, dual float64) float64 {
		return (at.t[k] + primal*step.t[k]) * (at.z[k] + dual*step.z[k])
	}
	sum := 0.0
	for k := range at.t {
		sum += product(k, primal, dual)
	}
	ratio := sum / float64(len(at.t)) / s.mu
	centre := s.mu * min(max(ratio*ratio*ratio, leastCentring), 1)
	// The second-order term of a very short predictor says little about the path.
	trust := min(1, max(primal, dual)/shortStep)
	for k := range s.target {
		s.target[k] += centre - trust*step.t[k]*step.z[k]
	}
	s.direction(step, 1)
	primal, dual = s.reach(step)

	for range min(1+s.kkt.factorWork/(correctorWorth*s.kkt.solveWork), maxCorrectors) {
		if min(primal, dual) >= longStep {
			break
		}
		aimPrimal, aimDual := min(1.5*primal+0.2, 1), min(1.5*dual+0.2, 1)
		for k := range s.target {
			p := product(k, aimPrimal, aimDual)
			s.target[k] += max(min(max(p, centre/outlier), centre*outlier)-p, -centre*outlier)
		}
		s.direction(&s.trial, 1)
		p, d := s.reach(&s.trial)
		if !(min(p, 1)*min(d, 1) > 1.02*min(primal, 1)*min(dual, 1)) {
			break
		}
		s.step, s.trial, primal, dual = s.trial, s.step, p, d
	}
	return primal, dual
}

// damp shortens the longest steps to stay inside the bounds. Where the objective
// is curved, unequal ones leave (primal − dual)·Q·step in the dual residual, and are taken only if that does no harm.
func (s *Solver) damp(primal, dual float64) (float64, float64) {
	share := 1 - min(max(s.gap/s.gapSize, leastMargin), margin)
	primal, dual = min(share*primal, 1), min(share*dual, 1)
	if primal == dual {
		return primal, dual
	}
	a, curved, common := s.kkt.matrix, s.product[:s.n], min(primal, dual)
	clear(curved)
	addProduct(curved, a, a.Value, s.step.v, 0, s.n)
	limit := max((1-common)*s.dualError, residualShare*s.Tolerance*s.dualSize)
	for j, c := range curved {
		if !s.fixed(j) && c != 0 && math.Abs((1-dual)*s.dual[j]+(primal-dual)*c) > limit {
			return common, common
		}
	}
	return primal, dual
}

// direction sets d to the Newton step that removes the residuals and changes each t·z by its target.
// The equations are solved only as well as this iterate needs, times slack.
func (s *Solver) direction(d *iterate, slack float64) {
	at, n, pull := &s.at, s.n, d.v
	for j, r := range s.dual {
		pull[j] = -r
	}
	for k, b := range s.bounds {
		pull[b.variable] += b.sign * (s.target[k] - at.z[k]*s.slack[k]) / at.t[k]
	}
	copy(s.right, pull[:n])
	for i, r := range s.primal {
		s.right[n+i] = pull[n+i]/s.theta[n+i] - r
	}
	level := residualShare * max(s.Tolerance, min(s.gap/s.gapSize, 1)*residualShare*residualShare)
	s.kkt.solve(s.right, [2]float64{
		slack * max(residualShare*s.dualError, max(level*min(s.dualSize, s.gapSize/s.primalSize), roundOff*s.dualSize)),
		slack * max(residualShare*s.primalError, max(level*min(s.primalSize, s.gapSize/kernel.MaxAbs(at.y)), roundOff*s.primalSize)),
	})
	copy(d.v, s.right[:n])
	copy(d.y, s.right[n:])
	for i, y := range d.y {
		if weight := s.theta[n+i]; weight > 0 {
			d.v[n+i] = (pull[n+i] + y) / weight
		}
	}
	for k, b := range s.bounds {
		d.t[k] = b.sign*d.v[b.variable] + s.slack[k]
		d.z[k] = (s.target[k] - at.z[k]*d.t[k]) / at.t[k]
	}
}

// reach returns how far the slacks, and their multipliers, stay positive along d.
func (s *Solver) reach(d *iterate) (primal, dual float64) {
	return ratioTest(s.at.t, d.t), ratioTest(s.at.z, d.z)
}

func ratioTest(v, step []float64) float64 {
	reach := 2.0
	for k, d := range step {
		if v[k]+reach*d < 0 {
			reach = -v[k] / d
		}
	}
	return reach
}
