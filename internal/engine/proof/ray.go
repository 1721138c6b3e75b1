package proof

import (
	"iter"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// Descends reports whether ray, once corrected, is a direction in which the
// objective falls at a steady rate and no row or variable comes nearer to a
// bound, for as far as a float64 can go. Its zeros stay zero.
func (b *Budget) Descends(p *Program, ray []float64) bool {
	moved := b.recede(p, p.lines, p.Diagonal, ray)
	return moved != nil && dot(&lp.Row{Value: p.Cost}, moved).Hi() < -tiny
}

// recede corrects ray so that no row or variable comes nearer to a bound, and
// returns balls that hold it, or nil. lines are the rows and then any that must
// stay level, and the variables with an entry in diagonal, which may be nil, stand still.
func (b *Budget) recede(p *Program, lines iter.Seq2[int, *lp.Row], diagonal, ray []float64) []Ball {
	z, largest := make([]float64, len(ray)), kernel.MaxAbs(ray)
	var forms []*form
	for j, t := range ray {
		f := form{nonNegative: !math.IsInf(p.Lower[j], -1), nonPositive: !math.IsInf(p.Upper[j], 1)}
		if diagonal == nil || diagonal[j] == 0 {
			z[j] = f.clip(t / largest)
		}
		if z[j] != 0 && f.nonNegative != f.nonPositive {
			f.push(j, 1)
			forms = append(forms, &f)
		}
	}
	for i, line := range lines {
		f := form{nonNegative: true, nonPositive: true}
		if i < len(p.Rows) {
			f = form{nonNegative: !math.IsInf(line.Lo, -1), nonPositive: !math.IsInf(line.Hi, 1)}
		}
		for k, a := range line.Value {
			if j := line.Variable(k); z[j] != 0 && a != 0 {
				f.push(j, a)
			}
		}
		if f.index != nil && (f.nonNegative || f.nonPositive) {
			forms = append(forms, &f)
		}
	}
	moved, _ := b.correct(forms, z, endless+surplus)
	return moved
}
