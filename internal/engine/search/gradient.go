package search

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// computeGradient sets the gradient of the Lagrangian without its kinks. The
// members' part of it is K[F,:]ᵀz = Wᵀ(Mz), and Mz is their own gradient less
// the others' part, which is often zero. That reads few rows, and only from the cache.
func (w *walker) computeGradient() {
	s, t, n := w.support, w.tableau, w.Dim()
	w.rows, w.coefficients = w.rows[:0], w.coefficients[:0]
	for slot, j := range s.variable {
		if x := s.X()[slot]; j != vacant && x != 0 && !t.has(j) {
			w.rows, w.coefficients = append(w.rows, s.h.Row(j)), append(w.coefficients, x)
		}
	}
	for r, y := range s.Y() {
		if y != 0 && !t.has(n+r) {
			w.rows, w.coefficients = append(w.rows, w.A.Row(r)), append(w.coefficients, y)
		}
	}
	copy(w.gradient, w.Linear)
	kernel.Combine(w.gradient, w.rows, w.coefficients)
	w.work += int64((len(w.rows) + 8) * n)

	w.places, w.coefficients = w.places[:0], w.coefficients[:0]
	_, scale := s.Scales()
	for at, i := range t.members {
		var product float64
		if i < n {
			product = s.Gradient()[s.slotOf[i]] - w.gradient[i]
		} else {
			product = w.memberActivity(i-n) - dualRegularisation*s.Y()[i-n]
		}
		if math.Abs(product) > gradientTolerance*scale {
			w.places, w.coefficients = append(w.places, at), append(w.coefficients, product)
		}
	}
	t.w.Combine(w.gradient, w.places, w.coefficients)
	t.countPasses(len(w.places))
	if t.isCoarse() && (t.delicate || !w.gradientHasDigits()) {
		t.delicate = true
		w.rebuild()
		w.computeGradient()
	}
}

// gradientHasDigits reports whether single precision is enough for the gradient just computed.
func (w *walker) gradientHasDigits() bool {
	size := kernel.MaxAbs(w.gradient)
	return size >= coarseGradient*kernel.MaxAbs(w.coefficients) && (size == 0 || size > 1/coarseRange && size < coarseRange)
}

// memberActivity returns the tableau's variables' part of row r.
func (w *walker) memberActivity(r int) float64 {
	s, sum := w.support, 0.0
	for slot, a := range s.local.A.Row(r) {
		if j := s.variable[slot]; j != vacant && w.tableau.has(j) {
			sum += a * s.X()[slot]
		}
	}
	return sum
}
