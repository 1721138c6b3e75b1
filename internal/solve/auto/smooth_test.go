package auto

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// seeds is the number of random problems of each kind.
const seeds = 4

// logistic is Σ log(1 + exp(−aᵢᵀx)) + ½·ridge·‖x‖², with the signs in the columns of a.
type logistic struct {
	columns [][]float64
	ridge   float64
}

func newLogistic(rng *rand.Rand, rows, n, planted int, correlation float64) *logistic {
	l, margins := &logistic{ridge: 0.01}, make([]float64, rows)
	for j := range n {
		column := make([]float64, rows)
		for i := range column {
			column[i] = rng.NormFloat64()
			if j > 0 {
				column[i] = correlation*l.columns[j-1][i] + math.Sqrt(1-correlation*correlation)*column[i]
			}
		}
		l.columns = append(l.columns, column)
	}
	for _, j := range rng.Perm(n)[:planted] {
		kernel.Axpy(float64(2*rng.IntN(2)-1)*(1+rng.Float64()), l.columns[j], margins)
	}
	for i, m := range margins {
		if rng.Float64() > 1/(1+math.Exp(-m)) {
			for _, column := range l.columns {
				column[i] = -column[i]
			}
		}
	}
	return l
}

func (l *logistic) margins(x []float64) []float64 {
	margins := make([]float64, len(l.columns[0]))
	for j, v := range x {
		if v != 0 {
			kernel.Axpy(v, l.columns[j], margins)
		}
	}
	return margins
}

func (l *logistic) Eval(x, grad []float64) (float64, error) {
	value, margins := l.ridge*kernel.Dot(x, x)/2, l.margins(x)
	for i, m := range margins {
		value += max(-m, 0) + math.Log1p(math.Exp(-math.Abs(m)))
		margins[i] = -1 / (1 + math.Exp(m))
	}
	for j := range grad {
		grad[j] = kernel.Dot(l.columns[j], margins) + l.ridge*x[j]
	}
	return value, nil
}

func (l *logistic) Restrict(index []int) model.Objective {
	return &logistic{order.Gather(l.columns, index), l.ridge}
}

func (l *logistic) Work() int64 { return int64(len(l.columns[0]) * (200 + 2*len(l.columns))) }

func (l *logistic) Hessian(dst *mat.SymDense, x []float64) error {
	margins, weighted := l.margins(x), make([]float64, len(l.columns[0]))
	for i, m := range margins {
		margins[i] = 1 / (2 + 2*math.Cosh(m))
	}
	for j, column := range l.columns {
		for i, w := range margins {
			weighted[i] = w * column[i]
		}
		for k := range j {
			dst.SetSym(j, k, kernel.Dot(weighted, l.columns[k]))
		}
		dst.SetSym(j, j, kernel.Dot(weighted, column)+l.ridge)
	}
	return nil
}

// leastOn minimises on one support by gonum's Newton method.
func (l *logistic) leastOn(t *testing.T, support []int) float64 {
	t.Helper()
	sub := l.Restrict(support).(*logistic)
	result, err := optimize.Minimize(optimize.Problem{
		Func: func(x []float64) float64 { v, _ := sub.Eval(x, nil); return v },
		Grad: func(grad, x []float64) { _, _ = sub.Eval(x, grad) },
		Hess: func(h *mat.SymDense, x []float64) { _ = sub.Hessian(h, x) },
	}, make([]float64, len(support)), &optimize.Settings{GradientThreshold: 1e-5}, &optimize.Newton{})
	if err != nil {
		t.Fatal(err)
	}
	return result.F
}

func eachSupport(n, k int, visit func([]int)) {
	for mask := range uint(1) << n {
		if bits.OnesCount(mask) != k {
			continue
		}
		var support []int
		for j := range n {
			if mask>>j&1 == 1 {
				support = append(support, j)
			}
		}
		visit(support)
	}
}

func solveWith(ctx context.Context, t testing.TB, p *model.Problem, threads int) (method.Record, method.Stop) {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	run := method.NewRun(ctx, p, method.Settings{Threads: threads, Effort: 1, Gap: 1e-9})
	stop, err := Method.Solve(run)
	if err != nil {
		t.Fatal(err)
	}
	return run.Record(), stop
}

func expect(t *testing.T, seed uint64, p *model.Problem, want float64) {
	t.Helper()
	if got, stop := solveWith(t.Context(), t, p, 1); !(math.Abs(got.Objective-want) <= 1e-7*math.Abs(want)) || stop == method.Failed {
		t.Errorf("seed %d: objective %.10g, want %.10g (%s, %q)", seed, got.Objective, want, stop, got.Warnings)
	}
}

// rescaled is unit·f(x/length).
func rescaled(f model.Objective, unit, length float64) model.Func {
	return func(x, grad []float64) (float64, error) {
		x = slices.Clone(x)
		kernel.Scale(1/length, x)
		value, err := f.Eval(x, grad)
		kernel.Scale(unit/length, grad)
		return unit * value, err
	}
}

func TestLogisticAgainstEnumeration(t *testing.T) {
	for seed := range uint64(seeds) {
		l, want := newLogistic(rand.New(rand.NewPCG(seed, 1)), 60, 12, 6, 0.85), math.Inf(1)
		eachSupport(12, 4, func(support []int) { want = min(want, l.leastOn(t, support)) })
		expect(t, seed, &model.Problem{Dim: 12, Objective: l, Limits: []model.Limit{model.AtMost(4)}}, want)
		unit, length := []float64{1, 1e6, 1e-6}[seed%3], []float64{1e6, 1e-6}[seed%2]
		expect(t, seed, &model.Problem{Dim: 12, Objective: rescaled(l, unit, length), Set: sets.Sparse{K: 4}}, unit*want)
	}
}

func TestCostsAgainstEnumeration(t *testing.T) {
	for seed := range uint64(seeds) {
		l, want := newLogistic(rand.New(rand.NewPCG(seed, 2)), 60, 8, 4, 0.7), 60*math.Ln2
		for k := 1; k <= 8; k++ {
			eachSupport(8, k, func(support []int) { want = min(want, l.leastOn(t, support)+1.5*float64(k)) })
		}
		expect(t, seed, &model.Problem{Dim: 8, Objective: l, Costs: slices.Repeat([]float64{1.5}, 8)}, want)
	}
}

func randomGram(rng *rand.Rand, n int) *mat.SymDense {
	f, q := mat.NewDense(n, n+2, nil), mat.NewSymDense(n, nil)
	f.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, f)
	q.SymOuterK(1, f)
	return q
}

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = 3 * rng.NormFloat64()
	}
	return v
}

// On each support the least of ½xᵀQx on the unit sphere is half the least eigenvalue.
func TestSphereAgainstEigenvalues(t *testing.T) {
	sphere := model.Constraint{Size: 1, Set: sets.Zero{},
		Eval:        func(dst, x []float64) error { dst[0] = kernel.Dot(x, x) - 1; return nil },
		AddGradient: func(dst, x, y []float64) error { kernel.Axpy(2*y[0], x, dst); return nil }}
	for seed := range uint64(seeds) {
		q, want := randomGram(rand.New(rand.NewPCG(seed, 3)), 9), math.Inf(1)
		q.ScaleSym(-1, q)
		eachSupport(9, 3, func(support []int) {
			var (
				block mat.SymDense
				eigen mat.EigenSym
			)
			block.SubsetSym(q, support)
			eigen.Factorize(&block, false)
			want = min(want, eigen.Values(nil)[0]/2)
		})
		expect(t, seed, &model.Problem{Dim: 9, Objective: &model.Quadratic{Q: q},
			Constraints: []model.Constraint{sphere}, Limits: []model.Limit{model.AtMost(3)}}, want)
	}
}

// proved returns the optimum of a quadratic problem by branch and bound.
func proved(t *testing.T, p *model.Problem) float64 {
	t.Helper()
	record, stop := solveWith(t.Context(), t, p, 1)
	if stop != method.GapClosed {
		t.Fatalf("the reference ended with %q", stop)
	}
	return record.Objective
}

func TestHiddenQuadraticWithEveryRule(t *testing.T) {
	for seed := range uint64(seeds) {
		rng := rand.New(rand.NewPCG(seed, 4))
		ones, q := slices.Repeat([]float64{1}, 10), &model.Quadratic{Q: randomGram(rng, 10), Linear: normals(rng, 10)}
		p := &model.Problem{Dim: 10, Objective: q, Penalty: sets.L1{Weights: ones}, Limits: []model.Limit{model.AtMost(4)},
			Domains: slices.Repeat([]sets.Domain{sets.ZeroOr(sets.Interval{Lo: -0.5, Hi: -0.1}, sets.Interval{Lo: 0.1, Hi: 0.7})}, 10),
			Rows: []model.Row{{Coef: ones, Lo: 1, Hi: 1},
				{Abs: &sets.L1{Weights: ones, Center: slices.Repeat([]float64{0.1}, 10)}, Lo: math.Inf(-1), Hi: 1.5}}}
		want := proved(t, p)
		p.Objective = model.Func(q.Eval)
		expect(t, seed, p, want)
	}
}

// hiddenL1 is a proximal map of which auto knows nothing.
type hiddenL1 struct{ sets.L1 }

func TestOwnProximalMapUnderALimit(t *testing.T) {
	for seed := range uint64(seeds) {
		rng := rand.New(rand.NewPCG(seed, 13))
		l1 := sets.L1{Weights: slices.Repeat([]float64{0.5}, 8)}
		p := &model.Problem{Dim: 8, Objective: &model.Quadratic{Q: randomGram(rng, 8), Linear: normals(rng, 8)},
			Penalty: l1, Limits: []model.Limit{model.AtMost(3)}}
		want := proved(t, p)
		p.Penalty = hiddenL1{l1}
		expect(t, seed, p, want)
	}
}

func TestComplementarityAgainstEnumeration(t *testing.T) {
	const pairs = 5
	for seed := range uint64(seeds) {
		rng, want := rand.New(rand.NewPCG(seed, 5)), math.Inf(1)
		q := &model.Quadratic{Q: randomGram(rng, 2*pairs), Linear: normals(rng, 2*pairs)}
		rows := []model.Row{{Coef: slices.Repeat([]float64{1}, 2*pairs), Lo: 3, Hi: 3}}
		for mask := range 1 << pairs {
			domains := slices.Repeat([]sets.Domain{sets.Between(0, math.Inf(1))}, 2*pairs)
			for i := range pairs {
				domains[i+pairs*(mask>>i&1)] = sets.Between(0, 0)
			}
			want = min(want, proved(t, &model.Problem{Dim: 2 * pairs, Objective: q, Rows: rows, Domains: domains}))
		}
		expect(t, seed, &model.Problem{Dim: 2 * pairs, Objective: model.Func(q.Eval), Rows: rows, Set: sets.Complementarity(pairs)}, want)
	}
}

func TestUnionAgainstEnumeration(t *testing.T) {
	for seed := range uint64(seeds) {
		rng, want := rand.New(rand.NewPCG(seed, 6)), math.Inf(1)
		q := &model.Quadratic{Q: randomGram(rng, 4), Linear: normals(rng, 4)}
		var union sets.Union
		for range 12 {
			a, lo := mat.NewDense(3, 4, normals(rng, 12)), []float64{1 + rng.Float64(), 2, 3}
			var rows []model.Row
			for r := range lo {
				rows = append(rows, model.Row{Coef: a.RawRowView(r), Lo: lo[r], Hi: math.Inf(1)})
			}
			union, want = append(union, sets.Polyhedron{A: a, Lo: lo}), min(want, proved(t, &model.Problem{Dim: 4, Objective: q, Rows: rows}))
		}
		expect(t, seed, &model.Problem{Dim: 4, Objective: model.Func(q.Eval), Set: union}, want)
	}
}

// The nearest matrix of rank two leaves the other singular values.
func TestRankAgainstSingularValues(t *testing.T) {
	target := normals(rand.New(rand.NewPCG(1, 7)), 30)
	var svd mat.SVD
	svd.Factorize(mat.NewDense(5, 6, target), mat.SVDNone)
	rest := svd.Values(nil)[2:]
	q := &model.Quadratic{Diagonal: slices.Repeat([]float64{1}, 30), Linear: target, Constant: kernel.Dot(target, target) / 2}
	expect(t, 1, &model.Problem{Dim: 30, Objective: q, Set: sets.Rank{Rows: 5, Cols: 6, Max: 2}}, kernel.Dot(rest, rest)/2)
}

func TestRestatedSetKeepsItsProof(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 8))
	q := &model.Quadratic{Q: randomGram(rng, 8), Linear: normals(rng, 8)}
	want := proved(t, &model.Problem{Dim: 8, Objective: q, Limits: []model.Limit{model.AtMost(3)}})
	if got := proved(t, &model.Problem{Dim: 8, Objective: q, Set: sets.Sparse{K: 3}}); math.Abs(got-want) > 1e-9 {
		t.Errorf("objective %v, want %v", got, want)
	}
}

func TestSameAnswerOnAnyThreads(t *testing.T) {
	l := newLogistic(rand.New(rand.NewPCG(1, 9)), 50, 150, 8, 0.8)
	p := &model.Problem{Dim: 150, Objective: l, Limits: []model.Limit{model.AtMost(4)}}
	one, _ := solveWith(t.Context(), t, p, 1)
	many, _ := solveWith(t.Context(), t, p, 5)
	if !slices.Equal(one.X, many.X) || one.Counts != many.Counts || !math.IsInf(one.Bound, -1) {
		t.Errorf("one thread gives %v with %+v and bound %v, five %v with %+v", one.Objective, one.Counts, one.Bound, many.Objective, many.Counts)
	}
}

func TestFailingCallback(t *testing.T) {
	l := newLogistic(rand.New(rand.NewPCG(1, 10)), 40, 10, 3, 0.5)
	faults := map[string]func(grad []float64) (float64, error){
		"disk is full": func([]float64) (float64, error) { return 0, errors.New("disk is full") },
		"NaN":          func([]float64) (float64, error) { return math.NaN(), nil },
		"-Inf":         func([]float64) (float64, error) { return math.Inf(-1), nil },
	}
	for name, fault := range faults {
		for _, after := range []int64{0, 5, 100, 1500} {
			var calls atomic.Int64
			f := func(x, grad []float64) (float64, error) {
				if calls.Add(1) > after {
					return fault(grad)
				}
				return l.Eval(x, grad)
			}
			got, stop := solveWith(t.Context(), t, &model.Problem{Dim: 10, Objective: model.Func(f), Limits: []model.Limit{model.AtMost(3)}}, 1)
			said := strings.Join(got.Warnings, "; ")
			if stop != method.Failed || (got.X != nil) != (after > 0) || !strings.Contains(said, name) && !strings.Contains(said, "not finite") {
				t.Errorf("%s after %d calls: stop %q, point %v, warnings %q", name, after, stop, got.X, said)
			}
		}
	}
}

// Σ x − log x is undefined at the default start, and least at 1.
func TestUndefinedStartIsNoFailure(t *testing.T) {
	f := func(x, grad []float64) (value float64, _ error) {
		for j, v := range x {
			value += v - math.Log(v)
			if grad != nil {
				grad[j] = 1 - 1/v
			}
		}
		return value, nil
	}
	expect(t, 0, &model.Problem{Dim: 5, Objective: model.Func(f), Set: sets.Orthant{}}, 5)
}

func TestCancellationEndsEvaluations(t *testing.T) {
	l := newLogistic(rand.New(rand.NewPCG(1, 11)), 40, 30, 3, 0.5)
	for _, at := range []int{3, 200, 2000} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		f := func(x, grad []float64) (float64, error) {
			if calls++; calls == at {
				cancel()
			}
			return l.Eval(x, grad)
		}
		got, _ := solveWith(ctx, t, &model.Problem{Dim: 30, Objective: model.Func(f), Limits: []model.Limit{model.AtMost(3)}}, 1)
		cancel()
		if got.X == nil || calls < at || calls > at+100 {
			t.Errorf("cancelled at call %d: %d calls, point %v", at, calls, got.X)
		}
	}
}

func BenchmarkLogistic(b *testing.B) {
	l := newLogistic(rand.New(rand.NewPCG(1, 12)), 400, 10000, 10, 0.7)
	for name, f := range map[string]model.Objective{"structured": l, "opaque": model.Func(l.Eval)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				got, _ := solveWith(b.Context(), b, &model.Problem{Dim: 10000, Objective: f, Limits: []model.Limit{model.AtMost(10)}}, 1)
				b.ReportMetric(got.Objective, "objective")
				b.ReportMetric(got.FoundAt.Seconds(), "found-s")
			}
		})
	}
}
