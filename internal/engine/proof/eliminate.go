package proof

import (
	"math"
	"math/big"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// maxEliminated is the most variables, and maxProducts the most products in their
// Hessian, for which a Lagrangian is minimised in fractions.
const maxEliminated, maxProducts = 16, 100_000

// An exactForm is the symmetric matrix [H g; gᵀ 2v] of the function
// v + gᵀδ + ½δᵀHδ, in fractions. Only its upper triangle is used.
type exactForm [][]big.Rat

func fraction(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }

func (m exactForm) at(i, j int) *big.Rat { return &m[min(i, j)][max(i, j)] }

func (m exactForm) addProduct(i, j int, a, b *big.Rat) {
	m.at(i, j).Add(m.at(i, j), new(big.Rat).Mul(a, b))
}

// addAffine adds weight·(line·(x + δ) − side), or half its square if weight is nil.
func (m exactForm) addAffine(line *lp.Row, x []float64, side float64, weight *big.Rat) {
	n, value := len(x), fraction(-side)
	for k, a := range line.Value {
		value.Add(value, new(big.Rat).Mul(fraction(a), fraction(x[line.Variable(k)])))
	}
	if weight == nil {
		weight = value
		for k, a := range line.Value {
			for l, b := range line.Value[:k+1] {
				m.addProduct(line.Variable(k), line.Variable(l), fraction(a), fraction(b))
			}
		}
	} else {
		m.addProduct(n, n, weight, value)
	}
	m.addProduct(n, n, weight, value)
	for k, a := range line.Value {
		m.addProduct(line.Variable(k), n, weight, fraction(a))
	}
}

// addEntry adds ½h·(x + δ)[i]·(x + δ)[j].
func (m exactForm) addEntry(i, j int, h float64, x []float64) {
	n, half := len(x), new(big.Rat).Quo(fraction(h), big.NewRat(2, 1))
	m.addProduct(i, j, half, big.NewRat(1, 1))
	if i == j {
		m.addProduct(i, j, half, big.NewRat(1, 1))
	}
	m.addProduct(i, n, half, fraction(x[j]))
	m.addProduct(j, n, half, fraction(x[i]))
	m.addProduct(n, n, fraction(h), new(big.Rat).Mul(fraction(x[i]), fraction(x[j])))
}

// lagrangianAt returns the Lagrangian of p about x, with the rows' multipliers y.
func lagrangianAt(p *Program, x, y []float64) exactForm {
	m := make(exactForm, len(x)+1)
	for i := range m {
		m[i] = make([]big.Rat, len(m))
	}
	m.addAffine(&lp.Row{Value: p.Cost}, x, -p.Constant, fraction(1))
	for i, t := range y {
		if at := side(&p.Rows[i], t); t != 0 && !math.IsInf(at, 0) {
			m.addAffine(&p.Rows[i], x, at, fraction(t))
		}
	}
	for i := range p.Squares {
		m.addAffine(&p.Squares[i], x, p.Squares[i].Lo, nil)
	}
	for j, d := range p.Diagonal {
		m.addEntry(j, j, d, x)
	}
	for i := 0; p.Q != nil && i < len(x); i++ {
		for k, h := range p.Q.rows[i].Value {
			m.addEntry(i, p.Q.rows[i].Variable(k), h, x)
		}
	}
	return m
}

// eliminate minimises over δ[j], in terms of the rest, which end with the last
// row. Without curvature δ[j] goes to an end, from lo − x to hi − x, and otherwise
// it is free. It reports false if there may be no least value.
func (m exactForm) eliminate(j int, rest []int, x, lo, hi float64) bool {
	n, pivot := len(m)-1, m.at(j, j)
	if pivot.Sign() > 0 {
		for at, a := range rest {
			ratio := new(big.Rat).Quo(m.at(j, a), pivot)
			ratio.Neg(ratio)
			for _, b := range rest[at:] {
				m.addProduct(a, b, ratio, m.at(j, b))
			}
		}
		return true
	}
	if pivot.Sign() < 0 || slices.ContainsFunc(rest, func(i int) bool { return i != n && m.at(j, i).Sign() != 0 }) {
		return false
	}
	slope, end := m.at(j, n), lo
	if slope.Sign() < 0 {
		end = hi
	}
	if math.IsInf(end, 0) {
		return slope.Sign() == 0
	}
	m.addProduct(n, n, new(big.Rat).Add(slope, slope), new(big.Rat).Sub(fraction(end), fraction(x)))
	return true
}

// leastLagrangian bounds a small program by minimising its Lagrangian in exact
// fractions, which tells apart columns that differ in their last digits. The
// variables that x has within their ranges are taken as free. The others then lose
// the slopes that point into their ranges, which only add. It returns −Inf if that gives nothing.
func leastLagrangian(p *Program, x, y []float64) float64 {
	n := len(x)
	if n > maxEliminated || n*n*len(p.Squares) > maxProducts {
		return math.Inf(-1)
	}
	var inside, atEnd []int
	for j, v := range x {
		switch {
		case v != p.Lower[j] && v != p.Upper[j]:
			inside = append(inside, j)
		case p.Lower[j] < p.Upper[j]:
			atEnd = append(atEnd, j)
		}
	}
	m, order := lagrangianAt(p, x, y), slices.Concat(inside, atEnd, []int{n})
	for at, j := range order[:len(order)-1] {
		for _, i := range atEnd {
			if slope := m.at(i, n); at == len(inside) && (slope.Sign() > 0) == (x[i] == p.Lower[i]) {
				slope.SetInt64(0)
			}
		}
		if !m.eliminate(j, order[at+1:], x[j], p.Lower[j], p.Upper[j]) {
			return math.Inf(-1)
		}
	}
	return halfBelow(m.at(n, n))
}
