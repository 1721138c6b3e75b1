package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// Descends reports whether ray, once corrected, is a direction in which the
// objective falls at a steady rate and no row or variable comes nearer to a
// bound, for as far as a float64 can go. Its zeros stay zero.
func (b *Budget) Descends(p *Program, ray []float64) bool {
	z, largest := make([]float64, len(ray)), kernel.MaxAbs(ray)
	var forms []*form
	for j, t := range ray {
		f := form{nonNegative: !math.IsInf(p.Lower[j], -1), nonPositive: !math.IsInf(p.Upper[j], 1)}
		if p.Diagonal == nil || p.Diagonal[j] == 0 {
			z[j] = f.clip(t / largest)
		}
		if z[j] != 0 && f.nonNegative != f.nonPositive {
			f.push(j, 1)
			forms = append(forms, &f)
		}
	}
	for i, line := range p.lines {
		f := form{nonNegative: true, nonPositive: true}
		if i < len(p.Rows) {
			f = form{nonNegative: !math.IsInf(line.Lo, -1), nonPositive: !math.IsInf(line.Hi, 1)}
		}
		for k, a := range line.Value {
			if j := variable(line, k); z[j] != 0 && a != 0 {
				f.push(j, a)
			}
		}
		if f.index != nil && (f.nonNegative || f.nonPositive) {
			forms = append(forms, &f)
		}
	}
	moved, _ := b.correct(forms, z, endless+surplus)
	if moved == nil {
		return false
	}
	slope := dot(&lp.Row{Value: p.Cost}, moved)
	return slope.Hi() < -tiny
}
