package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// Substituted returns p with the terms of its fixed variables moved to the sides
// of the rows, or nil if there are none. The sums are exact and then rounded
// outwards, so big constants that cancel leave no round-off in a bound.
func (p *Program) Substituted() *Program {
	g, found := *p, false
	g.Rows = slices.Clone(p.Rows)
	for i := range p.Rows {
		row := &p.Rows[i]
		var rest lp.Row
		var fixed expansion // minus their sum
		for k, a := range row.Value {
			j := row.Variable(k)
			product, lost := twoProduct(-a, p.Lower[j])
			if size := math.Abs(product); p.Lower[j] == p.Upper[j] && (p.Lower[j] == 0 || tiny <= size && size <= 1/tiny) {
				fixed, found = fixed.add(lost).add(product), true
			} else {
				rest.Index, rest.Value = append(rest.Index, j), append(rest.Value, a)
			}
		}
		rest.Lo, rest.Hi = slices.Clone(fixed).add(row.Lo).ball().Lo(), fixed.add(row.Hi).ball().Hi()
		g.Rows[i] = rest
	}
	if !found {
		return nil
	}
	return &g
}

// ball returns a ball that holds the sum. It has no ends if a part is infinite.
func (e expansion) ball() Ball {
	var sum Ball
	for _, part := range e {
		sum = sum.Add(Exact(part))
	}
	return sum
}
