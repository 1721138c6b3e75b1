package sca

import "github.com/ellzero/ellzero/internal/engine/method"

// stages meters a run. The ℓ₁ approximation, the iteration and each heuristic
// have a budget of their own, so the heuristics still follow an iteration that has spent its.
type stages struct {
	*method.Meter      // of the present stage
	cut           bool // whether an earlier stage ran out
}

// begin ends the present stage and starts one on the given meter.
func (s *stages) begin(next *method.Meter) {
	s.Close()
	s.cut, s.Meter = s.ranOut(), next
}

// ranOut reports whether any stage has spent its budget.
func (s *stages) ranOut() bool { return s.cut || s.Spent() }
