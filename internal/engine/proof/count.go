package proof

import "github.com/ellzero/ellzero/model"

// Overfull returns a bound of +Inf if the domains alone keep more variables from
// their centers than a limit of p allows, and otherwise no bound.
func Overfull(p *model.Problem) Bound {
	for _, l := range p.Limits {
		nearest := make([]float64, p.Dim)
		copy(nearest, l.Center)
		for j, center := range nearest {
			nearest[j] = p.Domain(j).Nearest(center)
		}
		if l.Count(nearest) > l.Max {
			return Vacuous()
		}
	}
	return Bound{}
}
