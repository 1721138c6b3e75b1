package pick

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A market is a made-up factor model, with a benchmark.
type market struct {
	rng                       *rand.Rand
	loadings                  *mat.Dense
	specific, mean, benchmark []float64
}

func newMarket(seed uint64, n int) *market {
	const factors = 10
	m := &market{rng: rand.New(rand.NewPCG(seed, 1)), loadings: mat.NewDense(factors, n, nil)}
	total := 0.0
	for j := range n {
		beta, own := 1+0.3*m.rng.NormFloat64(), 0.12+0.28*m.rng.Float64()
		m.loadings.Set(0, j, 0.16*beta)
		for f := 1; f < factors; f++ {
			m.loadings.Set(f, j, 0.03*m.rng.NormFloat64())
		}
		m.specific, m.mean = append(m.specific, own*own), append(m.mean, 0.07*beta+0.1*own*m.rng.NormFloat64())
		m.benchmark = append(m.benchmark, 1/float64(j+6))
		total += m.benchmark[j]
	}
	for j := range m.benchmark {
		m.benchmark[j] /= total
	}
	return m
}

// tracking returns half the squared tracking error.
func (m *market) tracking() *model.Quadratic {
	var target mat.VecDense
	target.MulVec(m.loadings, mat.NewVecDense(len(m.mean), m.benchmark))
	q := &model.Quadratic{F: m.loadings, Target: target.RawVector().Data, Diagonal: m.specific}
	for j, b := range m.benchmark {
		q.Linear, q.Constant = append(q.Linear, -m.specific[j]*b), q.Constant+m.specific[j]*b*b/2
	}
	return q
}

// shortfall returns the CVaR of daily returns below the benchmark's.
func (m *market) shortfall(days int) *model.CVaR {
	factors, n := m.loadings.Dims()
	c := &model.CVaR{Loss: mat.NewDense(days, n, nil), Shift: make([]float64, days), Confidence: 0.95}
	for t := range days {
		moves := make([]float64, factors)
		for f := range moves {
			moves[f] = m.rng.NormFloat64()
		}
		for j := range n {
			loss := mat.Dot(m.loadings.ColView(j), mat.NewVecDense(factors, moves)) + math.Sqrt(m.specific[j])*m.rng.NormFloat64()
			c.Loss.(*mat.Dense).Set(t, j, loss/16)
			c.Shift[t] -= m.benchmark[j] * loss / 16
		}
	}
	return c
}

// fund returns the problem of the greatest return from k holdings, each of a size from lo to hi.
func (m *market) fund(k int, lo, hi float64) *model.Problem {
	n := len(m.mean)
	q := &model.Quadratic{}
	for _, mean := range m.mean {
		q.Linear = append(q.Linear, -mean)
	}
	return &model.Problem{Dim: n, Objective: q, Limits: []model.Limit{model.AtMost(k)},
		Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
		Domains: slices.Repeat([]sets.Domain{{{}, {Lo: lo, Hi: hi}}}, n)}
}

func cappedFund(seed uint64, n, k int, trackingError float64) *model.Problem {
	m := newMarket(seed, n)
	p := m.fund(k, 0.25/float64(k), 1)
	p.Caps = []model.Cap{{Of: m.tracking(), Max: trackingError * trackingError / 2}}
	return p
}

func tailFund(seed uint64, n, k, days int) *model.Problem {
	m := newMarket(seed, n)
	p := m.fund(k, 0.2/float64(k), 2/float64(k))
	p.Objective, p.CVaR = &model.Quadratic{}, m.shortfall(days)
	return p
}

// concentratedFund has the 5/10/40 rule.
func concentratedFund(seed uint64, n, k int) *model.Problem {
	m := newMarket(seed, n)
	p := m.fund(k, 0.01, 0.1)
	q := p.Objective.(*model.Quadratic)
	q.F, q.Diagonal = m.loadings, m.specific
	large := model.Row{Lo: math.Inf(-1), Hi: 0.4}
	for j := range n {
		q.Linear[j] *= 0.3
		large.Terms = append(large.Terms, model.Term{Variable: j, Pieces: []model.Piece{{Hi: 0.05}, {Lo: 0.05, Hi: 1, Slope: 1}}})
	}
	p.Rows = append(p.Rows, large)
	return p
}
