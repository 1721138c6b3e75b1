package proof

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// fitGroups are two factors, and three groups of measured columns.
var fitGroups = [][]int{{0, 1}, {2, 3, 4}, {5}, {6, 7}, {8}}

// groupedFit returns a least-squares problem on fitGroups. A hostile one has wild
// units, nearly equal columns, a spoilt factor, other terms, and prices on its domains.
func groupedFit(rng *rand.Rand, hostile bool) (p *model.Problem, prices []float64) {
	const rows, n = 12, 9
	f, target := mat.NewDense(rows, n, nil), make([]float64, rows)
	q := &model.Quadratic{F: f, Target: target}
	p = &model.Problem{Dim: n, Objective: q}
	sometimes := func() bool { return hostile && rng.IntN(4) == 0 }
	closeness, fits := math.Ldexp(1, -rng.IntN(50)), sometimes()
	for i := range rows {
		f.Set(i, i%2, 1)
		f.Set(i, 2+i%3, 1)
		for j := 5; j < n; j++ {
			f.Set(i, j, rng.NormFloat64())
		}
		target[i] = rng.NormFloat64()
		if hostile {
			f.Set(i, 8, f.At(i, 5)+closeness*f.At(i, 8))
		}
		if fits {
			target[i] = 1e6*f.At(i, 5) + closeness*target[i]
		}
	}
	if sometimes() {
		f.Set(0, 2, 1+closeness)
	}
	if sometimes() {
		for j := range n {
			column := f.ColView(j).(*mat.VecDense)
			column.ScaleVec(wild(rng), column)
		}
	}
	if sometimes() {
		q.Linear, q.Constant = make([]float64, n), wild(rng)
		q.Linear[rng.IntN(n)] = wild(rng)
	}
	if sometimes() {
		q.Diagonal = make([]float64, n)
		q.Diagonal[rng.IntN(n)] = math.Abs(wild(rng))
	}
	if sometimes() { // all but cancels FᵀF, or more than that
		var gram mat.SymDense
		gram.SymOuterK(-1+closeness*rng.NormFloat64(), f.T())
		q.Q = &gram
	}
	if sometimes() {
		prices = make([]float64, n)
		prices[rng.IntN(n)] = wild(rng)
		p.Domains = slices.Repeat([]sets.Domain{{{Lo: -rng.Float64(), Hi: rng.Float64()}}}, n)
	}
	return p, prices
}

// leastOn returns the exact least value of the priced objective on a set of variables, or nil if it has none.
func leastOn(p *model.Problem, prices []float64, set []int) *big.Rat {
	q, m := p.Objective.(*model.Quadratic), len(set)
	add := func(sum *big.Rat, a, b float64) { sum.Add(sum, new(big.Rat).Mul(rat(a), rat(b))) }
	entry := func(row, k int) float64 {
		if k == m {
			return -q.Target[row]
		}
		return q.F.At(row, set[k])
	}
	a := make([][]big.Rat, m+1) // the upper triangle
	for k := range a {
		a[k] = make([]big.Rat, m+1)
		for l := k; l <= m; l++ {
			for row := range q.Target {
				add(&a[k][l], entry(row, k), entry(row, l))
			}
			if q.Q != nil && l < m {
				add(&a[k][l], q.Q.At(set[k], set[l]), 1)
			}
		}
	}
	at := func(v []float64, j int) float64 {
		if v == nil {
			return 0
		}
		return v[j]
	}
	for k, j := range set {
		add(&a[k][k], at(q.Diagonal, j), 1)
		add(&a[k][m], at(q.Linear, j), 1)
		add(&a[k][m], at(prices, j), -1)
	}
	for k := range m {
		for l := k + 1; l <= m; l++ {
			switch sign := a[k][k].Sign(); {
			case sign < 0 || sign == 0 && a[k][l].Sign() != 0:
				return nil
			case sign > 0:
				ratio := new(big.Rat).Quo(&a[k][l], &a[k][k])
				for r := l; r <= m; r++ {
					a[l][r].Sub(&a[l][r], new(big.Rat).Mul(ratio, &a[k][r]))
				}
			}
		}
	}
	least := new(big.Rat).Mul(&a[m][m], rat(0.5))
	add(least, q.Constant, 1)
	for j, price := range prices {
		add(least, max(price, 0), p.Domain(j).Hull().Lo)
		add(least, min(price, 0), p.Domain(j).Hull().Hi)
	}
	return least
}

func TestSubspacesAgreeWithExactArithmetic(t *testing.T) {
	hostileBounds := 0
	for seed := range uint64(200) {
		rng, hostile := rand.New(rand.NewPCG(seed, 15)), seed%8 != 0
		p, prices := groupedFit(rng, hostile)
		s := NewSubspaces(p, prices, fitGroups, kernel.Team{})
		for range 2 { // the second time on what the first has left behind
			s.Shrink(0)
			var set []int
			for _, g := range rng.Perm(len(fitGroups))[:1+rng.IntN(len(fitGroups))] {
				members := fitGroups[g]
				s.Add(members[0], members[0]+len(members), 0, p.Dim)
				set = append(set, members...)
			}
			if floor := s.Floor(); floor.proved && rat(floor.value).Cmp(leastOn(p, nil, set)) > 0 {
				t.Errorf("seed %d, set %v: the floor %v is too high", seed, set, floor.value)
			}
			bound := s.Bound().Value()
			if hostile && math.IsInf(bound, -1) {
				continue
			}
			least := leastOn(p, prices, set)
			if least == nil || math.IsNaN(bound) || rat(bound).Cmp(least) > 0 {
				t.Fatalf("seed %d, set %v: the bound is %v, and the least value %v", seed, set, bound, least)
			}
			want, _ := least.Float64()
			switch {
			case hostile:
				hostileBounds++
			case want-bound > 1e-8 || math.Abs(want-s.Estimate()) > 1e-8:
				t.Errorf("seed %d, set %v: bound %v and estimate %v, want %v", seed, set, bound, s.Estimate(), want)
			}
		}
	}
	if hostileBounds < 150 {
		t.Errorf("only %d hostile sets have a bound", hostileBounds)
	}
}

func TestSubspacesProveNothingFromOverflow(t *testing.T) {
	for _, q := range []*model.Quadratic{
		{F: mat.NewDense(1, 1, []float64{1}), Target: []float64{1e200}},
		{F: mat.NewDense(1, 1, []float64{1e200}), Target: []float64{1}},
		{F: mat.NewDense(1, 1, []float64{1}), Linear: []float64{1e200}},
	} {
		s := NewSubspaces(&model.Problem{Dim: 1, Objective: q}, nil, nil, kernel.Team{})
		s.Add(0, 1, 0, 1)
		if bound := s.Bound().Value(); !math.IsInf(bound, -1) {
			t.Errorf("%+v: got the bound %v", q, bound)
		}
	}
}
