package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Correct moves the multipliers until no slope leads to a far end, and reports
// whether it could. If not, the bound stays as it was. It costs a factorisation
// of the entries of the variables concerned, and 1 to about 25 exact passes over them.
func (d *Dual) Correct() bool {
	p, reach := d.p, 0
	signs := make([]form, len(p.Cost))
	var forms []*form
	for j := range signs {
		f := &signs[j]
		*f = d.demand(j)
		if f.nonNegative || f.nonPositive {
			f.base, forms = p.Cost[j], append(forms, f)
			reach = max(reach, exponent(p.Lower[j]), exponent(p.Upper[j]))
		}
	}
	z, widest := make([]float64, len(d.z)), 1.0
	for i, line := range p.lines {
		z[i] = d.z[i].Mid
		d.Work += int64(setUpCost * (1 + len(line.Value)))
		for k, a := range line.Value {
			if f := &signs[line.Variable(k)]; a != 0 && (f.nonNegative || f.nonPositive) {
				f.push(i, a)
			}
		}
		if j := i - len(p.Rows) - len(p.Squares); j >= 0 && p.Q.spare[j] != 0 {
			signs[j].push(i, -p.Q.spare[j])
		}
		if f := rowDemand(line); i < len(p.Rows) && (f.nonNegative || f.nonPositive) {
			f.push(i, 1)
			forms = append(forms, &f)
			// Its multiplier's reach is that of the row's value.
			widest = max(widest, kernel.MaxAbs(line.Value)*float64(len(line.Value)))
			for k := range line.Value {
				j := line.Variable(k)
				reach = max(reach, exponent(p.Lower[j]), exponent(p.Upper[j]))
			}
		}
	}
	moved, exactly := d.correct(forms, z, reach+exponent(widest)+surplus)
	if moved == nil {
		return false
	}
	loss := math.Ldexp(float64(len(forms)), -surplus)
	if exactly {
		loss = 0
	}
	d.z = moved
	d.evaluate(signs, loss)
	return true
}

// Sharpen is Correct for every end that is well beyond x, the point of the last
// Set. Use it when round-off, charged over wide ranges, is all that keeps a gap open.
func (d *Dual) Sharpen(x []float64) bool {
	d.horizon = 2 * kernel.MaxAbs(x)
	return d.Correct()
}

// exponent returns the least e ≥ 0 with |v| < 2^e, where an infinity stands for any float64.
func exponent(v float64) int {
	if math.IsInf(v, 0) {
		return endless
	}
	_, e := math.Frexp(v)
	return max(e, 0)
}
