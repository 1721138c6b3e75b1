package model

import "math"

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
