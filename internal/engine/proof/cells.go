package proof

import "math"

// A Count bounds how many variables lie in cells that count towards it.
type Count struct{ Min, Max int }

// Choices are what a Program leaves out of a problem: each of its first variables
// lies in one of its Cells and pays that cell's cost, and the Counts hold.
type Choices struct {
	Cells   [][]Cell
	Integer []bool // may be nil
	Counts  []Count
}

// InCell returns a number that variable j's part of the Lagrangian, without the
// cell's cost, is not below in that cell. It is +Inf if the variable's range misses the cell.
func (d *Dual) InCell(c *Choices, j int, cell *Cell) float64 {
	curvature := d.p.curvature(j)
	least := func(lo, hi float64) float64 {
		if lo > hi {
			return math.Inf(1)
		}
		return Least(d.slopeLo[j], d.slopeHi[j], curvature, lo, hi)
	}
	lo, hi := max(cell.Lo, d.p.Lower[j]), min(cell.Hi, d.p.Upper[j])
	if below := math.Floor(-d.mid[j] / curvature); c.Integer != nil && c.Integer[j] && math.Abs(below) < maxSteps {
		return min(least(lo, min(hi, below)), least(max(lo, below+1), hi))
	}
	return least(lo, hi)
}

// OverCells returns the bound with each variable in its best cell, and the counts
// priced: by a positive price where Max binds. That is the Lagrangian of the convex
// envelope of each variable's terms, and so has the strength of the perspective.
// It costs one pass over the cells.
func (d *Dual) OverCells(c *Choices, prices []float64) Bound {
	sum, _ := d.overCells(c, prices, 1)
	return sum
}

// RefuteCells is Refute for a certificate that prices the counts too.
func (d *Dual) RefuteCells(p *Program, c *Choices, y, prices []float64) Bound {
	if bound := d.Refute(p, y); bound.proved {
		return bound
	}
	if sum, size := d.overCells(c, prices, 0); sum.Value() > clash*size {
		return Vacuous()
	}
	return Bound{}
}

// overCells takes the cells' costs times weight, and also returns the size of the terms.
func (d *Dual) overCells(c *Choices, prices []float64, weight float64) (_ Bound, size float64) {
	sum, infinite, size := d.finite, d.infinite, d.size
	for l, price := range prices {
		term := Exact(Least(-price, -price, 0, float64(c.Counts[l].Min), float64(c.Counts[l].Max)))
		sum, size = sum.Add(term), size+math.Abs(term.Mid)
	}
	for j, cells := range c.Cells {
		least := math.Inf(1)
		for k := range cells {
			part := d.InCell(c, j, &cells[k])
			if math.IsInf(part, 1) {
				continue
			}
			value := Exact(part).Add(Exact(weight * cells[k].Cost))
			for _, l := range cells[k].Counts {
				value = value.Add(Exact(prices[l]))
			}
			least = min(least, value.Lo())
		}
		if math.IsInf(least, 0) {
			return Bound{}, size
		}
		if math.IsInf(d.least[j], -1) {
			infinite--
		} else {
			sum = sum.Add(Exact(-d.least[j]))
		}
		sum, size = sum.Add(Exact(least)), size+math.Abs(least)
	}
	d.Work += int64(200 * len(c.Cells))
	if infinite > 0 {
		return Bound{}, size
	}
	return below(sum), size
}
