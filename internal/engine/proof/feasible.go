package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Feasible reports whether the verified point x, which may use the rows' tolerance,
// can be corrected to miss no rule by as much as the least float64. Integers stay
// put, and the other variables stay in their intervals. The limits must also hold
// once every variable that moves along ray counts. ray may be nil. It shows nothing
// of a problem that is not plain.
func (b *Budget) Feasible(p *model.Problem, x, ray []float64) bool {
	if !cell.IsPlain(p) {
		return false
	}
	cells := make([]sets.Interval, len(x))
	for j, v := range x {
		cells[j] = sets.Interval{Lo: v, Hi: v}
		if p.IsInteger(j) {
			continue
		}
		if len(p.Domain(j)) == 0 {
			cells[j] = sets.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}
		}
		for _, in := range p.Domain(j) {
			if in.Lo <= v && v <= in.Hi && in.Lo < in.Hi {
				cells[j] = in
			}
		}
	}
	// First the variables that a limit does not count stay so, and then they may use its room.
	held := slices.Clone(cells)
	for _, l := range p.Limits {
		for _, j := range order.OrAll(l.Index, len(x)) {
			if center := order.At(l.Center, j); x[j] == center && (ray == nil || ray[j] == 0) {
				held[j] = sets.Interval{Lo: center, Hi: center}
			}
		}
	}
	return b.feasibleIn(p, held, x, ray) || !slices.Equal(held, cells) && b.feasibleIn(p, cells, x, ray)
}

func (b *Budget) feasibleIn(p *model.Problem, cells []sets.Interval, x, ray []float64) bool {
	s := system{cells: cells, z: slices.Clone(x)}
	for j, c := range cells {
		if c.Lo < c.Hi {
			s.require([]int{j}, []float64{1}, c.Lo, c.Hi)
		}
	}
	for i := range p.Rows {
		s.addRow(&p.Rows[i])
	}
	if s.failed {
		return false
	}
	moved, _ := b.correct(s.forms, s.z, endless+surplus)
	if moved == nil {
		return false
	}
	// Each limit counts for itself, on marks of the variables that leave their centers.
	surely, maybe := make([]float64, len(x)), make([]float64, len(x))
	for _, l := range p.Limits {
		for _, j := range order.OrAll(l.Index, len(x)) {
			center := order.At(l.Center, j)
			lo, hi := max(moved[j].Lo(), cells[j].Lo), min(moved[j].Hi(), cells[j].Hi)
			if cells[j].Lo == cells[j].Hi {
				lo, hi = x[j], x[j]
			}
			surely[j], maybe[j] = 0, 0
			leaves := ray != nil && ray[j] != 0
			if leaves || center < lo || hi < center {
				surely[j] = 1
			}
			if leaves || lo != center || hi != center {
				maybe[j] = 1
			}
		}
		l.Center = nil
		if l.Count(surely) < l.Min || l.Count(maybe) > l.Max {
			return false
		}
	}
	return true
}

// A system is the forms of a problem's rules, in its variables and then one for each absolute value.
type system struct {
	cells  []sets.Interval
	z      []float64
	forms  []*form
	failed bool // a rule is broken by variables that cannot move, or a product underflows
}

func (s *system) addRow(r *model.Row) {
	index, value := make([]int, len(r.Coef)), slices.Clone(r.Coef)
	for k := range index {
		index[k] = r.Variable(k)
	}
	for j := 0; r.Abs != nil && j < len(r.Abs.Weights); j++ {
		if r.Abs.Weights[j] == 0 {
			continue
		}
		t, center := len(s.z), 0.0
		if r.Abs.Center != nil {
			center = r.Abs.Center[j]
		}
		s.z = append(s.z, math.Abs(s.z[j]-center))
		s.require([]int{t, j}, []float64{1, -1}, -center, math.Inf(1))
		s.require([]int{t, j}, []float64{1, 1}, center, math.Inf(1))
		index, value = append(index, t), append(value, r.Abs.Weights[j])
	}
	s.require(index, value, r.Lo, r.Hi)
}

// require adds the forms of lo ≤ Σ value[k]·z[index[k]] ≤ hi.
func (s *system) require(index []int, value []float64, lo, hi float64) {
	var line form
	for k, j := range index {
		switch {
		case value[k] == 0:
		case j >= len(s.cells) || s.cells[j].Lo < s.cells[j].Hi:
			line.push(j, value[k])
		case s.z[j] != 0:
			product, lost := twoProduct(value[k], s.z[j])
			s.failed = s.failed || !(math.Abs(product) >= tiny && math.Abs(product) <= math.MaxFloat64)
			line.fixed = line.fixed.add(lost).add(product).compress()
		}
	}
	for k, side := range [...]float64{lo, hi} {
		if math.IsInf(side, 0) || k == 1 && lo == hi {
			continue
		}
		f := line
		f.base, f.nonNegative, f.nonPositive = -side, side == lo, side == hi
		if f.index != nil {
			s.forms = append(s.forms, &f)
		} else if v := slices.Clone(f.fixed).add(f.base).compress().leading(); f.nonNegative && v < 0 || f.nonPositive && v > 0 {
			s.failed = true
		}
	}
}
