package smooth

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Warm is sets.Warm, with long projections on one thread of the team, which may abandon them.
func Warm(s sets.Set, team kernel.Team) sets.Set {
	if product, ok := s.(sets.Product); ok {
		product = slices.Clone(product)
		for i := range product {
			product[i].Set = Warm(product[i].Set, team)
		}
		return product
	}
	s = sets.Warm(s)
	team.Alone().Offer(s)
	return s
}

// addRules makes a block of each constraint and then of each linear row.
func (s *solver) addRules(warm *Multipliers) {
	for i, c := range s.Constraints {
		c.Set = Warm(c.Set, s.options.Team)
		b := newBlock(c)
		if warm != nil && i < len(warm.Constraints) {
			copy(b.y, warm.Constraints[i])
		}
		s.blocks = append(s.blocks, b)
	}
	for i := range s.Rows {
		if s.Rows[i].Abs == nil {
			b := newBlock(linear(&s.Rows[i]))
			if warm != nil && i < len(warm.Rows) {
				b.y[0] = warm.Rows[i]
			}
			s.blocks = append(s.blocks, b)
		}
	}
}

// addSets makes a block z ∈ C of each row with Abs, and then of what the inner
// solver does not keep. Where there is a Set or a proximal map, z is x.
func (s *solver) addSets() {
	add := func(set sets.Set) {
		s.blocks = append(s.blocks, newBlock(model.Constraint{Size: len(s.z), Set: set,
			Eval: func(dst, x []float64) error {
				for j, v := range x {
					dst[j] = v / s.scale[j]
				}
				return nil
			},
			AddGradient: func(dst, _, y []float64) error {
				for j, v := range y {
					dst[j] += v / s.scale[j]
				}
				return nil
			}}))
	}
	for i := range s.Rows {
		if row := &s.Rows[i]; row.Abs != nil {
			k := &KinkedRow{Coef: make([]float64, len(s.z)), Abs: s.scaledL1(row.Abs), Hi: row.Hi}
			for i, a := range row.Coef {
				k.Coef[row.Variable(i)] += a * s.scale[row.Variable(i)]
			}
			add(k)
		}
	}
	if s.panoc != nil && s.Lo != nil {
		add(sets.Box{Lo: s.Lo, Hi: s.Hi})
	}
	if s.Set != nil && (s.Penalty != nil || s.Lo != nil) {
		add(Warm(s.Set, s.options.Team))
	}
}

// multipliers reads the blocks in the order in which they were added.
func (s *solver) multipliers() Multipliers {
	m, blocks := Multipliers{Rows: make([]float64, len(s.Rows))}, s.blocks
	for range s.Constraints {
		m.Constraints, blocks = append(m.Constraints, blocks[0].y), blocks[1:]
	}
	for i := range s.Rows {
		if s.Rows[i].Abs == nil {
			m.Rows[i], blocks = blocks[0].y[0], blocks[1:]
		}
	}
	for i := range s.Rows {
		if s.Rows[i].Abs != nil {
			shifted, k := slices.Clone(s.z), blocks[0].Set.(*KinkedRow)
			kernel.Axpy(1/s.rho, blocks[0].y, shifted)
			m.Rows[i], blocks = s.rho*k.multiplier(make([]float64, len(shifted)), shifted), blocks[1:]
		}
	}
	return m
}

func linear(row *model.Row) model.Constraint {
	return model.Constraint{Size: 1, Set: sets.Box{Lo: []float64{row.Lo}, Hi: []float64{row.Hi}},
		Eval: func(dst, x []float64) error {
			if row.Index == nil {
				dst[0] = kernel.Dot(row.Coef, x[:len(row.Coef)])
			} else {
				dst[0] = row.Value(x)
			}
			return nil
		},
		AddGradient: func(dst, _, y []float64) error {
			for i, a := range row.Coef {
				dst[row.Variable(i)] += y[0] * a
			}
			return nil
		}}
}
