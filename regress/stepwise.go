package regress

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// swapTrials is the number of terms that are fitted in the place of each that leaves.
const swapTrials = 4

// A stepwise search changes a logistic model by one term at a time, and offers each fit to the run.
type stepwise struct {
	run   *method.Run
	loss  *logistic
	root  node
	meter *method.Meter
}

// A step is a fit of the forced variables and some terms.
type step struct {
	terms []int // places among the root's candidates
	x     []float64
	value float64
}

func (s *stepwise) spend(work float64) bool {
	s.meter.Spend(int64(work))
	return s.meter.Halted()
}

func (s *stepwise) fit(terms []int, start []float64) step {
	index := slices.Concat(s.root.held, slices.Concat(order.Gather(s.root.candidates, terms)...))
	x := s.loss.scatter(index, s.loss.restrict(index).newton(order.Gather(start, index), nil, s.spend).x)
	return step{terms, x, s.run.Offer(x, nil)}
}

// steepest lists the terms along which the loss falls from x, the steepest first, without those barred.
func (s *stepwise) steepest(x []float64, barred []int) (terms []int) {
	l := s.loss
	grad, slope := make([]float64, len(x)), make([]float64, len(s.root.candidates))
	_, slopes := l.evaluate(x)
	l.gradient(grad, x, slopes)
	for t, members := range s.root.candidates {
		for _, j := range members {
			if r, g := l.rules[j], grad[j]; g < 0 && r.Hi > 0 || g > 0 && r.Lo < 0 {
				slope[t] = math.Hypot(slope[t], g)
			}
		}
		if slope[t] > 0 && !slices.Contains(barred, t) {
			terms = append(terms, t)
		}
	}
	slices.SortStableFunc(terms, func(a, b int) int { return cmp.Compare(slope[b], slope[a]) })
	return terms
}

// forward grows a model by the steepest term, so that a run which is cut short has a fair one.
// It is forward selection, as in orthogonal matching pursuit: one gradient and one fit for each term added.
func (s *stepwise) forward() step {
	at := s.fit(nil, make([]float64, len(s.loss.columns)))
	for at.value > s.loss.floor() && len(at.terms) < s.root.places && !s.spend(float64(s.loss.Work())) {
		next := s.steepest(at.x, at.terms)
		if next == nil {
			break
		}
		at = s.fit(append(at.terms, next[0]), at.x)
	}
	return at
}

// swap tries the steepest few terms in the place of each of the model's, until none is better.
// It serves models with factors, which the smooth search does not take.
func (s *stepwise) swap(at step) method.Stop {
	for unchanged := 0; unchanged < len(at.terms) && at.value > s.loss.floor(); unchanged++ {
		if s.spend(float64(s.loss.Work())) {
			return s.meter.Reason()
		}
		rest := s.fit(slices.Clip(at.terms[1:]), at.x)
		at.terms = slices.Concat(rest.terms, at.terms[:1])
		next := s.steepest(rest.x, at.terms)
		for _, t := range next[:min(len(next), swapTrials)] {
			if trial := s.fit(append(rest.terms, t), rest.x); trial.value < at.value*(1-boundTol) {
				at, unchanged = trial, 0
			}
		}
	}
	return method.Converged
}
