package model

// A Cap requires Of(x) ≤ Max. Of is a convex *Quadratic or a *CVaR. Unlike a
// Constraint, a cap keeps the bound and the proof of optimality.
type Cap struct {
	Name string
	Of   Objective
	Max  float64
}

// CapName returns the name of cap i, or else "cap i".
func (p *Problem) CapName(i int) string { return label(p.Caps[i].Name, "cap", i) }
