package proof

import (
	"math"
	"math/big"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

const (
	// maxLines is the most variables and rows whose faces are searched.
	maxLines = 64
	// A search gives up after maxFractions products of fractions, each of which counts as fractionCost.
	maxFractions, fractionCost = 20_000, 5000
)

// An affine holds the coefficients of a function of a face's coordinates, and then its constant.
type affine []*big.Rat

func (a affine) constant() *big.Rat { return a[len(a)-1] }

// leading returns the first coordinate on which a depends, or −1.
func (a affine) leading() int {
	return slices.IndexFunc(a[:len(a)-1], func(v *big.Rat) bool { return v.Sign() != 0 })
}

// A face is a Program on an affine subspace, in coordinates of its own. It is never changed.
type face struct {
	form  []affine // the objective, as a full exactForm
	lines []affine // the variables, then the rows
}

// An end is the lower (0) or upper (1) side of a line.
type end struct{ line, side int }

// An endSet has one bit for each line, on each side.
type endSet [2]uint64

// A faceSearch minimises a small Program, convex or not, in exact fractions. Unless
// the minimum over a face's affine hull is feasible, every point of the face can go
// to one of a few of its facets at no cost, and those are searched in turn. It needs
// no feasible point to start from, and takes exponential time at worst.
type faceSearch struct {
	*Budget
	sides  [][2]*big.Rat // nil where open
	seen   map[endSet]bool
	enough *big.Rat // twice the bound at which a face needs no search; may be nil

	least   *big.Rat // twice the least value so far
	best    *face    // at whose origin that is; nil if it is only a bound
	ray     []float64
	concave bool // whether the search ended at an endless direction along which the form is not semidefinite
}

// run searches p, in coordinates about x, and reports whether it came to the end.
func (s *faceSearch) run(p *Program, x []float64) bool {
	n, m := len(x), lagrangianAt(p, x, nil)
	f := &face{form: make([]affine, n+1)}
	for i := range f.form {
		for j := range f.form {
			f.form[i] = append(f.form[i], m.at(i, j))
		}
	}
	var rows []lp.Row
	for j := range n {
		rows = append(rows, lp.Row{Index: []int{j}, Value: []float64{1}, Lo: p.Lower[j], Hi: p.Upper[j]})
	}
	rows = append(rows, p.Rows...)
	for _, row := range rows {
		line := slices.Repeat(affine{new(big.Rat)}, n+1)
		for k, a := range row.Value {
			j := row.Variable(k)
			line[j], line[n] = s.plus(line[j], fraction(a), fraction(1)), s.plus(line[n], fraction(a), fraction(x[j]))
		}
		f.lines, s.sides = append(f.lines, line), append(s.sides, [2]*big.Rat{fraction(row.Lo), fraction(row.Hi)})
	}
	for i, row := range rows {
		if row.Lo == row.Hi && s.sides[i][0] != nil && f.lines[i].leading() >= 0 {
			f = s.facet(f, end{i, 0})
		}
	}
	s.seen = map[endSet]bool{}
	return s.visit(f, endSet{})
}

// plus returns sum + a·b, and changes none of them.
func (s *faceSearch) plus(sum, a, b *big.Rat) *big.Rat {
	if a.Sign() == 0 || b.Sign() == 0 {
		return sum
	}
	s.Work += fractionCost
	product := new(big.Rat).Mul(a, b)
	return product.Add(product, sum)
}

// where returns the part of f on which zero vanishes, without coordinate j.
func (s *faceSearch) where(f *face, zero affine, j int) *face {
	without := func(a affine) affine { return slices.Concat(a[:j], a[j+1:]) }
	ratio, factor := without(zero), new(big.Rat).Inv(zero[j])
	factor.Neg(factor)
	for k, v := range ratio {
		ratio[k] = s.plus(new(big.Rat), v, factor)
	}
	substitute := func(a affine) affine {
		b := without(a)
		for k := range b {
			b[k] = s.plus(b[k], a[j], ratio[k])
		}
		return b
	}
	g, pivotRow := &face{}, substitute(f.form[j])
	for i, row := range slices.Concat(f.form[:j], f.form[j+1:]) {
		next := without(row)
		for k := range next {
			if k < i {
				next[k] = g.form[k][i]
			} else {
				next[k] = s.plus(s.plus(next[k], row[j], ratio[k]), ratio[i], pivotRow[k])
			}
		}
		g.form = append(g.form, next)
	}
	for _, line := range f.lines {
		g.lines = append(g.lines, substitute(line))
	}
	return g
}

// facet returns the part of f on which a line, which is not constant there, is at an end.
func (s *faceSearch) facet(f *face, e end) *face {
	zero := slices.Clone(f.lines[e.line])
	zero[len(zero)-1] = new(big.Rat).Sub(zero.constant(), s.sides[e.line][e.side])
	return s.where(f, zero, zero.leading())
}

// violated lists the ends that the origin of f is beyond.
func (s *faceSearch) violated(f *face) (ends []end) {
	for i, line := range f.lines {
		for side, at := range s.sides[i] {
			if at != nil && line.constant().Cmp(at) == 2*side-1 {
				ends = append(ends, end{i, side})
			}
		}
	}
	return ends
}

// blocking lists the ends that come nearer as coordinate j moves with the given sign.
func (s *faceSearch) blocking(f *face, j, sign int) (ends []end) {
	for i, line := range f.lines {
		for side, at := range s.sides[i] {
			if at != nil && sign*line[j].Sign() == 2*side-1 {
				ends = append(ends, end{i, side})
			}
		}
	}
	return ends
}

// visit searches the face at the given ends, and reports false if it finds no bound.
func (s *faceSearch) visit(f *face, at endSet) bool {
	if slices.ContainsFunc(s.violated(f), func(e end) bool { return f.lines[e.line].leading() < 0 }) {
		return true
	}
	valley := f // on which the objective is least in every coordinate that has curvature
	for j := 0; j < len(valley.form)-1; j++ {
		if s.spent() {
			return false
		}
		if valley.form[j][j].Sign() > 0 {
			valley, j = s.where(valley, valley.form[j], j), -1
		}
	}
	ends, bounded := s.exits(valley)
	for _, e := range ends {
		next := at
		next[e.side] |= 1 << e.line
		if s.seen[next] {
			continue
		}
		s.seen[next] = true
		if s.spent() || !s.visit(s.facet(f, e), next) {
			return false
		}
	}
	return bounded
}

// exits returns the facets that may hold a better point of the face than is known,
// given its valley, or reports that the objective may fall without limit.
func (s *faceSearch) exits(valley *face) (ends []end, bounded bool) {
	last := len(valley.form) - 1
	for j, row := range valley.form[:last] {
		var blockers []end
		switch sign := -row.constant().Sign(); {
		case row.leading() >= 0: // concave along j, so a segment is least at an end
			up, down := s.blocking(valley, j, 1), s.blocking(valley, j, -1)
			if up == nil || down == nil {
				s.concave = true
				return nil, false
			}
			blockers = slices.Concat(up, down)
		case sign != 0:
			blockers = s.blocking(valley, j, sign)
			if blockers == nil {
				for _, line := range valley.lines {
					speed, _ := line[j].Float64()
					s.ray = append(s.ray, float64(sign)*speed)
				}
				return nil, false
			}
		default:
			continue
		}
		if ends == nil || len(blockers) < len(ends) {
			ends = blockers
		}
	}
	if ends != nil {
		return ends, true
	}
	value := valley.form[last].constant()
	if s.least != nil && value.Cmp(s.least) >= 0 {
		return nil, true
	}
	if s.enough != nil && value.Cmp(s.enough) > 0 {
		s.least, s.best = value, nil
		return nil, true
	}
	ends = s.violated(valley)
	if ends == nil {
		s.least, s.best = value, valley
	}
	return ends, true
}

// halfBelow returns a float64 that half of v is not below.
func halfBelow(v *big.Rat) float64 {
	half, exact := new(big.Rat).Quo(v, fraction(2)).Float64()
	if !exact {
		half = math.Nextafter(half, math.Inf(-1))
	}
	return orNone(half)
}
