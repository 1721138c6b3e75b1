package proof

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// An exactSum is a sum of products in fractions, with the sum of their sizes.
type exactSum struct {
	value big.Rat
	size  float64
}

func (s *exactSum) add(r *big.Rat, factors ...float64) {
	term := new(big.Rat).Set(r)
	for _, f := range factors {
		term.Mul(term, rat(f))
	}
	size, _ := term.Float64()
	s.value.Add(&s.value, term)
	s.size += math.Abs(size)
}

func (s *exactSum) addProduct(factors ...float64) { s.add(rat(1), factors...) }

func exactRow(m mat.Matrix, i int, x []float64, shift float64) *big.Rat {
	var s exactSum
	s.addProduct(shift)
	for j, v := range x {
		s.addProduct(m.At(i, j), v)
	}
	return &s.value
}

// addFunction adds weight·f(x), and returns the weights of a CVaR's scenarios there.
func (s *exactSum) addFunction(weight float64, f model.Objective, x []float64) (tail []float64) {
	if c, ok := f.(*model.CVaR); ok {
		scenarios, _ := c.Loss.Dims()
		losses, worst := make([]*big.Rat, scenarios), make([]int, scenarios)
		for i := range losses {
			losses[i], worst[i] = exactRow(c.Loss, i, x, order.At(c.Shift, i)), i
		}
		slices.SortFunc(worst, func(a, b int) int { return losses[b].Cmp(losses[a]) })
		most, left := new(big.Rat).Sub(rat(1), rat(c.Confidence)), rat(1)
		most.Inv(most.Mul(most, rat(float64(scenarios))))
		tail = make([]float64, scenarios)
		for _, i := range worst {
			w := new(big.Rat).Set(slices.MinFunc([]*big.Rat{most, left}, (*big.Rat).Cmp))
			tail[i], _ = w.Float64()
			left.Sub(left, w)
			s.add(w.Mul(w, losses[i]), weight)
		}
		s.size += weight * (kernel.MaxAbs(c.Shift) + mat.Norm(c.Loss, 1)*kernel.MaxAbs(x))
		return tail
	}
	q := f.(*model.Quadratic)
	s.addProduct(weight, q.Constant)
	for j, v := range x {
		s.addProduct(weight, order.At(q.Linear, j), v)
		s.addProduct(weight, order.At(q.Diagonal, j), v, v, 0.5)
		for i := 0; q.Q != nil && i < len(x); i++ {
			s.addProduct(weight, q.Q.At(i, j), x[i], v, 0.5)
		}
	}
	if q.F != nil {
		rows, _ := q.F.Dims()
		for i := range rows {
			r := exactRow(q.F, i, x, -order.At(q.Target, i))
			s.add(r.Mul(r, r), weight, 0.5)
		}
		s.size += weight * kernel.Dot(q.Target, q.Target)
	}
	return nil
}

// exactLagrangian returns the Lagrangian at a point of the given cells, with no tangent in it, and the tails there.
func exactLagrangian(p *model.Problem, limits []cell.Limit, m *Multipliers, in []cell.Cell, x []float64) (s *exactSum, tails [][]float64) {
	s, tails = new(exactSum), make([][]float64, 1)
	s.addFunction(1, p.Objective, x)
	if p.CVaR != nil {
		tails[0] = s.addFunction(1, p.CVaR, x)
	}
	for c, limit := range p.Caps {
		tails = append(tails, s.addFunction(m.Caps[c], limit.Of, x))
		s.addProduct(-m.Caps[c], limit.Max)
	}
	for i, row := range p.Rows {
		if y := m.Rows[i]; y > 0 {
			s.addProduct(-y, row.Hi)
		} else if y < 0 {
			s.addProduct(-y, row.Lo)
		}
		for k, a := range row.Coef {
			s.addProduct(m.Rows[i], a, x[row.Variable(k)])
		}
	}
	for l, price := range m.Limits {
		s.addProduct(-max(price, 0), float64(min(limits[l].Max, p.Dim)))
		s.addProduct(-min(price, 0), float64(limits[l].Min))
	}
	weights := append([]float64{1}, m.Rows...)
	for j, c := range in {
		s.addProduct(c.Cost)
		for _, l := range c.Counts {
			s.addProduct(m.Limits[l])
		}
		for _, e := range c.Entries {
			s.addProduct(weights[1+e.Row], e.Slope, x[j])
			s.addProduct(weights[1+e.Row], e.Slope, -e.Center)
			s.addProduct(weights[1+e.Row], e.Offset)
		}
	}
	return s, tails
}

func randomMultipliers(rng *rand.Rand, p *model.Problem, limits []cell.Limit) *Multipliers {
	draw := func() float64 { return math.Ldexp(rng.NormFloat64(), rng.IntN(12)-8) }
	m := &Multipliers{}
	for _, row := range p.Rows {
		y := draw()
		if y > 0 && math.IsInf(row.Hi, 0) || y < 0 && math.IsInf(row.Lo, 0) {
			y = -y
		}
		m.Rows = append(m.Rows, y)
	}
	for range limits {
		m.Limits = append(m.Limits, draw())
	}
	for range p.Caps {
		m.Caps = append(m.Caps, math.Abs(draw()))
	}
	return m
}

func randomPoint(rng *rand.Rand, cells [][]cell.Cell) (in []cell.Cell, x []float64) {
	for _, list := range cells {
		c := list[rng.IntN(len(list))]
		in, x = append(in, c), append(x, c.Nearest(c.Lo+rng.Float64()*(min(c.Hi, c.Lo+8)-c.Lo)))
	}
	return in, x
}

func isAbove(b Bound, exact *big.Rat) bool {
	return math.IsInf(b.Value(), 1) || !math.IsInf(b.Value(), -1) && rat(b.Value()).Cmp(exact) > 0
}

func TestTheLagrangianIsBelowItsExactValueAndTouchesIt(t *testing.T) {
	for _, family := range brute.Mixes {
		for seed := range 60 {
			p, rng := family.Problem(seed), rand.New(rand.NewPCG(uint64(seed), 1))
			cells, limits := cell.Describe(p)
			if slices.ContainsFunc(cells, func(list []cell.Cell) bool { return len(list) == 0 }) {
				continue
			}
			diagonals := make([][]float64, 1+len(p.Caps))
			for i := 0; seed%2 == 0 && i < len(diagonals); i++ { // often more than can be spared
				diagonals[i] = slices.Repeat([]float64{rng.Float64() * rng.Float64()}, p.Dim)
			}
			l, m := NewStatement(p, diagonals, kernel.Team{}).NewLagrangian(), randomMultipliers(rng, p, limits)
			in, x := randomPoint(rng, cells)
			exact, tails := exactLagrangian(p, limits, m, in, x)
			m.X, m.Tails = x, tails
			pinned := make([][]cell.Cell, p.Dim)
			for j, c := range in {
				c.Lo, c.Hi = x[j], x[j]
				pinned[j] = []cell.Cell{c}
			}
			want, _ := exact.value.Float64()
			if b := l.Bound(m, pinned, limits); isAbove(b, &exact.value) || b.Value() < want-1e-11*exact.size {
				t.Errorf("%s %d: the bound at the tangent's point is %v, and the Lagrangian %v", family.Name, seed, b.Value(), want)
			}

			for _, tail := range m.Tails { // outside the polytope
				for s := range tail {
					tail[s] = tail[s]*2*rng.Float64() + rng.NormFloat64()/8
				}
			}
			if isAbove(l.Bound(m, pinned, limits), &exact.value) {
				t.Errorf("%s %d: wrong weights of scenarios raise the bound", family.Name, seed)
			}
			bound := l.Bound(m, cells, limits)
			for range 4 {
				in, x := randomPoint(rng, cells)
				exact, _ := exactLagrangian(p, limits, m, in, x)
				j := rng.IntN(p.Dim)
				if isAbove(bound, &exact.value) || isAbove(l.Within(j, &in[j]), &exact.value) {
					t.Errorf("%s %d: a bound is above the Lagrangian at %v", family.Name, seed, x)
				}
			}
		}
	}
}

func TestTheLeastPartIsTakenOnTheStep(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		p := &model.Problem{Dim: 1, Objective: &model.Quadratic{Diagonal: []float64{4 * rng.Float64()}, Linear: []float64{rng.NormFloat64()}},
			Domains: []sets.Domain{sets.Between(-1, 1)}, Steps: []model.Step{{Origin: rng.Float64(), Size: 0.1 + rng.Float64()/2}}}
		cells, _ := cell.Describe(p)
		l, c := NewStatement(p, [][]float64{nil}, kernel.Team{}).NewLagrangian(), &cells[0][0]
		bound := l.Bound(&Multipliers{}, cells, nil)
		cutoff := bound.Value() + rng.Float64()
		lo, hi := l.Reach(0, c, cutoff)
		var values []*big.Rat
		for k := -20.0; k <= 20; k++ {
			x := math.FMA(k, p.Steps[0].Size, p.Steps[0].Origin)
			if math.Abs(x) > 1 {
				continue
			}
			exact, _ := exactLagrangian(p, nil, &Multipliers{}, nil, []float64{x})
			values = append(values, &exact.value)
			if below := exact.value.Cmp(rat(cutoff)) < 0; below != (lo <= x && x <= hi) {
				t.Errorf("the reach is %v to %v, and that the value at %v is below the cutoff is %v", lo, hi, x, below)
			}
		}
		least := slices.MinFunc(values, (*big.Rat).Cmp)
		if want, _ := least.Float64(); isAbove(bound, least) || bound.Value() < want-1e-13 {
			t.Errorf("the bound is %v, and the least value %v", bound.Value(), want)
		}
	}
}

func TestAFarkasVectorMustShowMoreThanRoundOff(t *testing.T) {
	for _, c := range []struct {
		sum, radius float64
		refuted     bool
	}{{sum: 0.3}, {sum: 0.1 + 0.2}, {sum: 0.3000001, refuted: true}, {sum: 0.2, radius: 0.15}, {sum: 0.2, radius: 0.14, refuted: true}} {
		radius := cmp.Or(c.radius, 1)
		p := &model.Problem{Dim: 2, Objective: &model.Quadratic{Constant: 5}, Domains: []sets.Domain{sets.Between(0, 0.1), sets.Between(0, 0.2)},
			Rows: []model.Row{{Coef: []float64{1, 1}, Lo: c.sum, Hi: math.Inf(1)}},
			Caps: []model.Cap{{Of: &model.Quadratic{Diagonal: []float64{2, 2}}, Max: radius * radius}}}
		cells, _ := cell.Describe(p)
		m := &Multipliers{Rows: []float64{-1}, Caps: []float64{5 * math.Ceil(c.radius)}}
		got := NewStatement(p, make([][]float64, 2), kernel.Team{}).NewLagrangian().Refute(m, cells, nil).Value()
		if math.IsInf(got, 1) != c.refuted || !math.IsInf(got, 0) {
			t.Errorf("%+v: the bound is %v", c, got)
		}
	}
}
