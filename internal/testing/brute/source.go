package brute

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
)

// A source draws the parts of a random problem. A coarse one draws from a few
// round numbers, which makes ties, degenerate vertices and dependent rows.
type source struct {
	*rand.Rand
	coarse bool
}

func newSource(rng *rand.Rand) source { return source{rng, rng.IntN(4) == 0} }

func (s source) chance(p float64) bool { return s.Float64() < p }

// count returns a whole number from lo to hi, both included.
func (s source) count(lo, hi int) int { return lo + s.IntN(hi-lo+1) }

func (s source) uniform(lo, hi float64) float64 {
	v := lo + (hi-lo)*s.Float64()
	if s.coarse {
		return math.Ceil(8*v) / 8
	}
	return v
}

func (s source) normal() float64 {
	if s.coarse {
		return float64(s.count(-2, 2))
	}
	return s.NormFloat64()
}

func (s source) uniforms(n int, lo, hi float64) []float64 {
	return vector(n, func(int) float64 { return s.uniform(lo, hi) })
}

func (s source) normals(n int) []float64 { return vector(n, func(int) float64 { return s.normal() }) }

// subset returns some of n variables, in any order.
func (s source) subset(n int) []int { return s.Perm(n)[:s.count(2, n-1)] }

// design returns a matrix whose columns share a factor; two may be the same.
func (s source) design(rows, n int) *mat.Dense {
	f := mat.NewDense(rows, n, s.normals(rows*n))
	common, loading := s.normals(rows), float64(s.IntN(3))
	f.Apply(func(i, _ int, v float64) float64 { return v + loading*common[i] }, f)
	if s.chance(0.1) {
		f.SetCol(s.IntN(n), mat.Col(nil, s.IntN(n), f))
	}
	return f
}

// risk returns a convex quadratic form: definite, singular or nearly so, and
// given as Q, as F, or in parts.
func (s source) risk(n int) *model.Quadratic {
	rank := s.count(1, 2*n)
	f := s.design(rank, n)
	if !s.coarse {
		f.Scale(1/math.Sqrt(float64(rank)), f)
	}
	q := &model.Quadratic{F: f}
	switch s.IntN(5) {
	case 0, 1:
		q.Diagonal = s.uniforms(n, 0, 1)
	case 2:
		q.Diagonal = constant(n, math.Pow(10, -float64(s.count(4, 11))))
	}
	if s.chance(0.1) { // a riskless asset
		j := s.IntN(n)
		f.SetCol(j, make([]float64, rank))
		if q.Diagonal != nil {
			q.Diagonal[j] = 0
		}
	}
	if s.chance(0.5) {
		return q
	}
	dense := mat.NewSymDense(n, nil)
	dense.SymOuterK(1, f.T())
	q.Q, q.F = dense, nil
	if s.chance(0.7) {
		for j, d := range q.Diagonal {
			dense.SetSym(j, j, dense.At(j, j)+d)
		}
		q.Diagonal = nil
	} else if s.chance(0.3) {
		q.F = s.design(1, n)
	}
	return q
}

func vector(n int, at func(j int) float64) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = at(j)
	}
	return v
}

func constant(n int, v float64) []float64 { return vector(n, func(int) float64 { return v }) }
