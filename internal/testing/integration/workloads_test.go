package integration

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/lowrank"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/portfolio"
	"github.com/ellzero/ellzero/regress"
	"github.com/ellzero/ellzero/sets"
)

// A call is one of the library's solving functions, on data that all calls
// share. It returns the numbers of its answer.
type call func(context.Context, ellzero.Options) ([]float64, error)

// A workload is a call and the methods to try it with.
type workload struct {
	name    string
	methods []string
	build   func(testing.TB) call
}

// workloads covers every method and every solving function, at realistic large
// sizes divided by shrink.
func workloads(shrink int) []workload {
	size := func(n int) int { return max(n/shrink, 12) }
	k := max(20/shrink, 3)
	general := slices.DeleteFunc(ellzero.Methods(), func(name string) bool { return name == "dpa" || name == "npg" })
	auto, ranked := []string{"auto"}, []string{"auto", "pd", "pdlm", "alm"}
	holdings := func(n, periods int, dense bool) func(testing.TB) call {
		return func(testing.TB) call { return solving(minimumVariance(size(n), size(periods), k, dense)) }
	}
	return []workload{
		{"1319x290", general, holdings(1319, 290, false)},
		{"dense1200", general, holdings(1200, 1500, true)},
		{"dense2000", general, holdings(2000, 2500, true)},
		{"2500x1260", quadraticMethods, holdings(2500, 1260, false)},
		{"10000x1260", general, holdings(10000, 1260, false)},
		{"linear500x1000", []string{"auto", "exact", "dpa"}, func(testing.TB) call { return solving(denseLinear(size(1000)/2, size(1000), k)) }},
		{"simplex20000", []string{"dpa", "npg"}, func(testing.TB) call { return solving(onSimplex(size(20000), k)) }},
		{"correlation500", ranked, func(testing.TB) call { return nearestCorrelation(size(500), k) }},
		{"correlation2000", ranked, func(testing.TB) call { return nearestCorrelation(size(2000), k) }},
		{"sharpe", auto, func(tb testing.TB) call { return bestSharpe(tb, history(size(1319), size(290)), k) }},
		{"frontier", auto, func(tb testing.TB) call { return frontier(tb, history(size(1319), size(290)), k) }},
		{"backtest", auto, func(testing.TB) call { return backtest(history(size(1319), 2*size(290)), k) }},
		{"squares", auto, func(testing.TB) call { return subset(size(5000), size(1000), regress.Spec{K: k}) }},
		{"logistic", auto, func(testing.TB) call {
			return subset(size(5000), size(1000), regress.Spec{K: k, Loss: regress.Logistic, Ridge: 0.01})
		}},
	}
}

// returns follow one factor.
func returns(n, periods int) *mat.Dense {
	rng, r := rand.New(rand.NewPCG(3, 4)), mat.NewDense(periods, n, nil)
	for t := range periods {
		common := rng.NormFloat64()
		for j := range n {
			r.Set(t, j, 0.001+0.01*(common*(0.5+float64(j%7)/7)+2*rng.NormFloat64()))
		}
	}
	return r
}

func history(n, periods int) portfolio.History {
	return portfolio.History{Returns: returns(n, periods)}
}

func minimumVariance(n, periods, k int, dense bool) *model.Problem {
	q := &model.Quadratic{F: returns(n, periods)}
	if dense {
		covariance := mat.NewSymDense(n, nil)
		covariance.SymOuterK(1, q.F.T())
		q = &model.Quadratic{Q: covariance}
	}
	return &model.Problem{
		Dim: n, Objective: q, Limits: []model.Limit{model.AtMost(k)},
		Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n),
	}
}

// onSimplex has random costs on the unit simplex.
func onSimplex(n, k int) *model.Problem {
	p := minimumVariance(n, 1, k, false)
	p.Objective = &model.Quadratic{Linear: returns(n, 1).RawRowView(0)}
	return p
}

// denseLinear has dense equations that the first k variables can meet.
func denseLinear(m, n, k int) *model.Problem {
	p, a := onSimplex(n, k), returns(n, m+1)
	p.Rows = nil
	for i := range m {
		row, side := a.RawRowView(i+1), 0.0
		for _, v := range row[:k] {
			side += v / 2
		}
		p.Rows = append(p.Rows, model.Row{Coef: row, Lo: side, Hi: side})
	}
	return p
}

func solving(p *model.Problem) call {
	return func(ctx context.Context, o ellzero.Options) ([]float64, error) {
		r, err := ellzero.Solve(ctx, p, o)
		if err != nil {
			return nil, err
		}
		return append(r.X, r.Bound), nil
	}
}

func nearestCorrelation(n, rank int) call {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			a.SetSym(i, j, 0.5+0.5*math.Exp(-0.05*float64(j-i)))
		}
	}
	return func(ctx context.Context, o ellzero.Options) ([]float64, error) {
		c, err := lowrank.NearestCorrelation(ctx, a, rank, o)
		if err != nil {
			return nil, err
		}
		return []float64{c.Objective, c.Bound}, nil
	}
}

func marketOf(tb testing.TB, h portfolio.History) *portfolio.Market {
	m, err := portfolio.FromHistory(h)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func bestSharpe(tb testing.TB, h portfolio.History, k int) call {
	m := marketOf(tb, h)
	return func(ctx context.Context, o ellzero.Options) ([]float64, error) {
		r, err := portfolio.Optimize(ctx, m, portfolio.Mandate{MaxAssets: k, MaxSharpe: true}, o)
		if err != nil {
			return nil, err
		}
		return r.X, nil
	}
}

func frontier(tb testing.TB, h portfolio.History, k int) call {
	m := marketOf(tb, h)
	return func(ctx context.Context, o ellzero.Options) (answer []float64, err error) {
		f, err := portfolio.TraceFrontier(ctx, m, portfolio.Mandate{MaxAssets: k}, portfolio.Sweep{Points: 5}, o)
		if err != nil {
			return nil, err
		}
		for _, point := range f.Points {
			answer = append(answer, point.X...)
		}
		return answer, nil
	}
}

func backtest(h portfolio.History, k int) call {
	periods, _ := h.Returns.Dims()
	return func(ctx context.Context, o ellzero.Options) ([]float64, error) {
		s, err := portfolio.Backtest(ctx, h, portfolio.Mandate{MaxAssets: k}, portfolio.Schedule{Window: periods / 2, Every: periods / 8}, o)
		if err != nil {
			return nil, err
		}
		return s.Portfolio.Value, nil
	}
}

func subset(rows, columns int, spec regress.Spec) call {
	data := regress.Data{X: returns(columns, rows), Y: make([]float64, rows)}
	for i := range data.Y {
		if data.X.At(i, 0)-data.X.At(i, 1) > 0.03*math.Sin(float64(i)) {
			data.Y[i] = 1
		}
	}
	return func(ctx context.Context, o ellzero.Options) ([]float64, error) {
		fit, err := regress.Select(ctx, data, spec, o)
		if err != nil {
			return nil, err
		}
		return fit.X, nil
	}
}
