package lattice

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// round puts the point, which was placed at the optimum x of a relaxation, on the steps.
//
// It is Babai's nearest plane ("On Lovász' lattice reduction and the nearest
// lattice point problem"). The coarsest variable is rounded first, and each later
// one from where it best makes up for the errors so far. The metric is the Hessian
// of the Lagrangian with a stiff spring on each rule that binds: a diagonal plus
// WWᵀ. Variables are taken in blocks, at about blockSize²·(blockSize + 3·width)/6 each.
//
// Above a temperature of zero each variable is rounded from a random place nearby, as in
// Klein's "Finding the closest lattice vector when it's unusually close".
func (s *Search) round(x []float64, temperature float64) {
	metric := s.newMetric()
	carry := make([]float64, metric.width) // Wᵀ times the errors so far
	var free []int
	for j, v := range s.x {
		if v != x[j] {
			row := make([]float64, metric.width)
			s.metricRow(metric, j, row)
			kernel.Axpy(v-x[j], row, carry)
		}
		if c := s.piece(j); c.Lo < v && v < c.Hi {
			free = append(free, j)
		}
	}
	coarseness := func(j int) float64 { return s.piece(j).Step.Size * math.Sqrt(s.variables[j].curvature) }
	slices.SortStableFunc(free, func(i, j int) int {
		return cmp.Or(cmp.Compare(coarseness(i), coarseness(j)), cmp.Compare(s.piece(i).Step.Size, s.piece(j).Step.Size))
	})
	blocks := (len(free) + blockSize - 1) / blockSize
	for b := range blocks { // each has fine and coarse variables
		var block []int
		for at := b; at < len(free); at += blocks {
			block = append(block, free[at])
		}
		s.roundBlock(block, metric, carry, math.Sqrt(temperature))
	}
	s.refresh()
}

// A metric lays out the columns of W: those of each form, then one for each rule that binds.
type metric struct {
	width  int
	scale  []float64 // per form; it has no columns if this is 0
	column []int     // per rule, or −1
}

func (s *Search) newMetric() metric {
	var m metric
	for i := range s.forms {
		f := &s.forms[i]
		m.scale = append(m.scale, math.Sqrt(s.price(f)*f.stiffness()))
		if m.scale[i] > 0 {
			m.width += len(f.image)
		}
	}
	m.column = slices.Repeat([]int{-1}, len(s.rules))
	for i := range s.rules {
		if r := &s.rules[i]; r.binds() && !r.isLimit {
			m.column[i] = m.width
			m.width++
		}
	}
	return m
}

// metricRow fills the zero row of W for variable j, and returns its entry of the diagonal.
func (s *Search) metricRow(m metric, j int, row []float64) (diagonal float64) {
	rest := row
	for i, scale := range m.scale {
		if scale > 0 {
			f := &s.forms[i]
			kernel.Axpy(scale, f.column(j), rest[:len(f.image)])
			rest = rest[len(f.image):]
			if f.quadratic != nil {
				diagonal += scale * scale * f.quadratic.Diagonal[j]
			}
		}
	}
	s.look(j)
	for at, i := range s.variables[j].rules {
		if m.column[i] >= 0 {
			row[m.column[i]] = math.Sqrt(roundingStiffness*s.energy) * s.ruleSlope(s.piece(j), at) / s.rules[i].unit
		}
	}
	return diagonal
}

// roundBlock rounds the variables of block, from the last to the first. With LLᵀ their
// metric, the errors e should make ‖Lᵀe + L⁻¹W·carry‖ small, which is back substitution.
func (s *Search) roundBlock(block []int, m metric, carry []float64, spread float64) {
	n, team := len(block), s.run.Team().Alone()
	w, l := kernel.NewMatrix(n, m.width), kernel.NewMatrix(n, n)
	diagonal, y := make([]float64, n), make([]float64, n)
	for at, j := range block {
		diagonal[at] = s.metricRow(m, j, w.Row(at))
	}
	team.Gram(l, w)
	for at, d := range diagonal {
		l.Set(at, at, cmp.Or((l.At(at, at)+d)*(1+ridge), 1))
	}
	s.work += int64(n * n * (n + 3*m.width) / 6)
	if !team.Cholesky(l) {
		for _, j := range block {
			s.x[j] = s.piece(j).Nearest(s.x[j])
		}
		return
	}
	kernel.MulVec(y, w, carry)
	kernel.SolveLower(l, y)
	for at, j := range slices.Backward(block) {
		to := s.piece(j).Nearest(s.x[j] + (spread*s.rng.NormFloat64()-y[at])/l.At(at, at))
		kernel.Axpy(to-s.x[j], l.Row(at)[:at], y[:at])
		kernel.Axpy(to-s.x[j], w.Row(at), carry)
		s.x[j] = to
	}
}
