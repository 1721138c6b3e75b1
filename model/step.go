package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// A Step keeps a variable on the values math.FMA(k, Size, Origin), for whole k,
// as whole shares keep a weight. The points (Lo == Hi) of the variable's domain
// are allowed too. A Size of 0 is no step.
type Step struct{ Origin, Size float64 }

// Nearest returns the value on the step that is nearest to v.
func (s Step) Nearest(v float64) float64 {
	if s.Size == 0 {
		return v
	}
	return math.FMA(math.Round((v-s.Origin)/s.Size), s.Size, s.Origin)
}

// Step returns the step of variable j.
func (p *Problem) Step(j int) Step {
	if p.Steps == nil {
		return Step{}
	}
	return p.Steps[j]
}

// onStep reports whether v is on the step of variable j, or is a point of its domain.
func (p *Problem) onStep(j int, v float64) bool {
	for _, in := range p.Domain(j) {
		if in.Lo == v && in.Hi == v {
			return true
		}
	}
	return p.Step(j).Nearest(v) == v
}

func (p *Problem) validateStep(j int) error {
	s := p.Steps[j]
	switch {
	case !check.IsFinite(s.Origin) || !check.IsFinite(s.Size) || s.Size < 0:
		return fmt.Errorf("the Origin is %v and the Size is %v: give finite numbers, and a Size of 0 or more", s.Origin, s.Size)
	case s.Size == 0:
		return nil
	case p.IsInteger(j):
		return errors.New("the variable is Integer too: keep only one of the two")
	}
	reach := math.Abs(s.Origin)
	for _, in := range p.Domain(j) {
		for _, end := range [...]float64{in.Lo, in.Hi} {
			if in.Lo < in.Hi && check.IsFinite(end) {
				reach = max(reach, math.Abs(end))
			}
		}
	}
	if s.Size < finestStep*reach {
		return fmt.Errorf("a Size of %g is too fine to tell values near %g apart: give a larger Size or a narrower domain, or 0 for no step", s.Size, reach)
	}
	return nil
}
