package dnn

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// tracking returns a problem on the simplex whose Hessian has the rank min(n, periods).
func tracking(seed uint64, n, periods, k int) Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	returns, h := kernel.NewMatrix(n, periods), kernel.NewMatrix(n, n)
	for t := range periods {
		market := rng.NormFloat64()
		for j := range n {
			returns.Set(j, t, 0.01*(float64(j%5-2)/4*market+(1+float64(j%3))*rng.NormFloat64()))
		}
	}
	kernel.Gram(h, returns, 1)
	return onSimplex(h, k)
}

func onSimplex(h kernel.Matrix, k int) Problem {
	return Problem{H: h, A: matrix(filled(h.Rows, 1)), B: []float64{1}, K: k}
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func matrix(rows ...[]float64) kernel.Matrix {
	m := kernel.NewMatrix(len(rows), len(rows[0]))
	for i, row := range rows {
		copy(m.Row(i), row)
	}
	return m
}

// equicorrelated returns I + c·11ᵀ.
func equicorrelated(n int, c float64) kernel.Matrix {
	h := kernel.NewMatrix(n, n)
	for i := range n {
		copy(h.Row(i), filled(n, c))
		h.Row(i)[i]++
	}
	return h
}

// estimate takes one more step and returns the Lagrangian at it, which is about the value
// of the relaxation: its error is the product of the primal and the dual error.
func estimate(s *Solver) float64 {
	if !s.space.prepared {
		s.prepare()
	}
	before, w := slices.Clone(s.point.data), s.space
	s.step()
	kernel.Subtract(before, w.z.data, before)
	multiplier, move := triangle{n: w.z.n, data: before}, w.spare
	return (w.cost.dot(w.y) - s.penalty*multiplier.dot(move)) * s.unit / 2
}

func solved(p Problem, steps int) *Solver {
	s := New(p, kernel.Team{})
	s.Steps(steps)
	return s
}

// checkSplit checks all that a Split promises.
func checkSplit(t *testing.T, p Problem, split Split) {
	t.Helper()
	n := p.H.Rows
	rest := p.H.Clone()
	for i := range n {
		for j, v := range split.N.Row(i) {
			if !(v >= 0) || v != split.N.At(j, i) || i == j && v != 0 || !(split.Diagonal[i] >= 0) {
				t.Fatalf("N[%d, %d] = %v and d[%d] = %v", i, j, v, i, split.Diagonal[i])
			}
		}
		kernel.Axpy(-1, split.N.Row(i), rest.Row(i))
		rest.Row(i)[i] -= split.Diagonal[i]
	}
	for k := range p.B {
		kernel.Rank2(rest, p.A.Row(k), split.V.Row(k), split.V.Row(k), p.A.Row(k))
	}
	if !kernel.Cholesky(rest, 1) {
		t.Fatal("the rest is not positive definite")
	}
}

// bruteForce minimises ½xᵀ(H − N)x + Linearᵀx over every support, for a problem without bounds.
func bruteForce(p Problem, dropped kernel.Matrix) float64 {
	best, n, m := math.Inf(1), p.H.Rows, len(p.B)
	for set := uint(1); set < 1<<n; set++ {
		k := bits.OnesCount(set)
		if k > p.K || k < m {
			continue
		}
		var support []int
		for rest := set; rest != 0; rest &= rest - 1 {
			support = append(support, bits.TrailingZeros(rest))
		}
		system, right := mat.NewDense(k+m, k+m, nil), mat.NewVecDense(k+m, nil)
		for a, i := range support {
			for b, j := range support {
				system.Set(a, b, p.H.At(i, j)-dropped.At(i, j))
			}
			for r, b := range p.B {
				system.Set(a, k+r, p.A.At(r, i))
				system.Set(k+r, a, p.A.At(r, i))
				right.SetVec(k+r, b)
			}
			if p.Linear != nil {
				right.SetVec(a, -p.Linear[i])
			}
		}
		var solution mat.VecDense
		if solution.SolveVec(system, right) != nil || slices.Min(solution.RawVector().Data[:k]) < 0 {
			continue
		}
		x := solution.SliceVec(0, k)
		best = min(best, mat.Inner(x, system.Slice(0, k, 0, k), x)/2-mat.Dot(x, right.SliceVec(0, k)))
	}
	return best
}

func TestKnownValues(t *testing.T) {
	const n = 12
	for name, c := range map[string]struct {
		change func(*Problem)
		want   float64
	}{
		"three equal holdings":  {func(*Problem) {}, 1.0 / 6},
		"a common factor":       {func(p *Problem) { p.H = equicorrelated(n, 2) }, 1.0/6 + 1},
		"a limit that is slack": {func(p *Problem) { p.K = 20 }, 1.0 / 24},
		"a negative budget row": {func(p *Problem) { p.A, p.B = matrix(filled(n, -1e3)), []float64{-2e3} }, 4.0 / 6},
		"a repeated row":        {func(p *Problem) { p.A, p.B = matrix(filled(n, 1), filled(n, 2)), []float64{1, 2} }, 1.0 / 6},
		"two are not counted":   {func(p *Problem) { p.Counted = append(make([]bool, 2), slices.Repeat([]bool{true}, n-2)...) }, 1.0 / 10},
		"one pays, up to a cap": {func(p *Problem) { p.Linear, p.Upper = append(filled(n-1, 0), -1), filled(n, 0.5) }, 0.125 + 0.0625 - 0.5},
		"a steep linear term":   {func(p *Problem) { p.Linear = append(filled(n-4, 0), filled(4, -50)...) }, 1.0/6 - 50},
		"two budgets": {func(p *Problem) {
			first := append(filled(n/2, 1), filled(n/2, 0)...)
			p.A, p.B = matrix(filled(n, 1), first), []float64{3, 1}
		}, 1.5},
	} {
		t.Run(name, func(t *testing.T) {
			p := onSimplex(equicorrelated(n, 0), 3)
			c.change(&p)
			s := solved(p, 299)
			if got := estimate(s); !(math.Abs(got-c.want) <= 1e-3*math.Abs(c.want)) {
				t.Errorf("the estimate is %v, want %v", got, c.want)
			}
			checkSplit(t, p, s.Split())
		})
	}
}

// The relaxation lies below the optimum. The split must keep the relaxation's value: with N
// dropped, the optimum is no less.
func TestAgainstBruteForce(t *testing.T) {
	const n = 11
	for seed := range uint64(24) {
		p := tracking(seed, n, []int{7, 9, 40}[seed%3], 2+int(seed%2))
		if seed%4 == 1 {
			p.Linear = slices.Clone(p.H.Row(0))
			kernel.Scale(0.1, p.Linear)
		}
		if seed%4 == 3 {
			p.A, p.B = matrix(filled(n, 1), []float64{1, -2, 3, -4, 5, -6, 7, -8, 9, -10, 11}), []float64{1, 0.5}
		}
		optimum, s := bruteForce(p, kernel.NewMatrix(n, n)), New(p, kernel.Team{})
		var split Split
		for _, steps := range []int{0, 1, 10, 400} {
			s.Steps(steps)
			split = s.Split()
			checkSplit(t, p, split)
		}
		value, kept, slack := estimate(s), bruteForce(p, split.N), 5e-3*optimum
		if !(value <= optimum+slack && value-slack <= kept && value > optimum/4) {
			t.Errorf("seed %d: the optimum is %v, without N %v, and the estimate %v", seed, optimum, kept, value)
		}
	}
}

func TestAwkwardProblems(t *testing.T) {
	const n = 10
	for name, change := range map[string]func(*Problem){
		"no curvature":      func(p *Problem) { p.H = kernel.NewMatrix(n, n) },
		"cash":              func(p *Problem) { *p = withCash(*p) },
		"twins":             func(p *Problem) { twice := []int{0, 0, 1, 1, 2, 2, 3, 3, 4, 4}; p.H = minor(p.H, twice, twice) },
		"one variable":      func(p *Problem) { *p = onSimplex(matrix([]float64{2}), 1) },
		"none may be held":  func(p *Problem) { p.K = 0 },
		"caps too low":      func(p *Problem) { p.Upper = filled(n, 0.01) },
		"caps of zero":      func(p *Problem) { p.Upper = append(filled(n-3, math.Inf(1)), 0, 0, 0) },
		"a budget of zero":  func(p *Problem) { p.B[0] = 0 },
		"an empty row":      func(p *Problem) { p.A, p.B = matrix(filled(n, 0), filled(n, 1)), []float64{0, 1} },
		"a budget of money": func(p *Problem) { p.B[0] = 1e9 },
		"a tiny Hessian":    func(p *Problem) { kernel.Scale(1e-40, p.H.Data) },
		"a steep objective": func(p *Problem) { p.Linear = append(filled(n-1, 1e4), -1e4) },
		"definite, with mixed signs": func(p *Problem) {
			p.H = tracking(1, n, 30, 3).H
			p.A.Set(0, 0, -1)
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := tracking(1, n, 6, 3)
			change(&p)
			s := New(p, kernel.Team{})
			for _, steps := range []int{0, 3, 200} {
				s.Steps(steps)
				checkSplit(t, p, s.Split())
			}
			if math.IsNaN(estimate(s)) {
				t.Error("the estimate is NaN")
			}
		})
	}
}

func withCash(p Problem) Problem {
	h := kernel.NewMatrix(p.H.Rows+1, p.H.Rows+1)
	h.View(0, 0, p.H.Rows, p.H.Rows).CopyFrom(p.H)
	return onSimplex(h, 2)
}

func TestNoRepairGivesTheZeroSplit(t *testing.T) {
	singular, broken := tracking(1, 8, 3, 2), tracking(1, 8, 30, 2)
	singular.A, singular.B = kernel.NewMatrix(0, 8), nil
	broken.H.Set(2, 2, math.NaN())
	for _, p := range []Problem{singular, broken} {
		split := solved(p, 20).Split()
		if kernel.MaxAbs(split.Diagonal) != 0 || kernel.MaxAbs(split.N.Data) != 0 || kernel.MaxAbs(split.V.Data) != 0 {
			t.Errorf("got %+v", split)
		}
	}
}

func TestRestrictStartsWarm(t *testing.T) {
	p := tracking(2, 60, 45, 5)
	p.Linear, p.Upper = slices.Clone(p.H.Row(3)), filled(60, 0.4)
	kernel.Scale(0.05, p.Linear)
	kept := rand.New(rand.NewPCG(1, 1)).Perm(60)[:52]
	warm := solved(p, 100).Restrict(kept)
	part := onSimplex(minor(p.H, kept, kept), p.K)
	part.Upper = filled(len(kept), 0.4)
	for _, j := range kept {
		part.Linear = append(part.Linear, p.Linear[j])
	}
	warm.Steps(8)
	checkSplit(t, part, warm.Split())
	want := estimate(solved(part, 300))
	if near, far := math.Abs(estimate(warm)-want), math.Abs(estimate(solved(part, 8))-want); !(near < far/2) {
		t.Errorf("the estimate of %v is off by %v warm, and by %v cold", want, near, far)
	}
}

func TestThreadsAndSplitsChangeNothing(t *testing.T) {
	p := tracking(3, 270, 200, 10)
	alone, shared := solved(p, 6), New(p, kernel.Team{Threads: 3})
	shared.Steps(2)
	shared.Split()
	shared.Steps(4)
	if !slices.Equal(alone.point.data, shared.point.data) || !reflect.DeepEqual(alone.Split(), shared.Split()) {
		t.Error("the results differ")
	}
}

func TestAbandonedStepLeavesTheIterate(t *testing.T) {
	p, polls := tracking(4, 420, 100, 10), 0
	s := New(p, kernel.Team{Threads: 1, Stop: func() bool { polls++; return polls == 400 }})
	if kernel.Finishes(func() { s.Steps(10) }) {
		t.Fatal("the steps were not abandoned")
	}
	if s.steps == 0 || !slices.Equal(s.point.data, solved(p, s.steps).point.data) {
		t.Errorf("the iterate is not that of step %d", s.steps)
	}
}

func TestManySmallStepsCanBeAbandoned(t *testing.T) {
	s := New(tracking(4, 50, 30, 5), kernel.Team{Stop: func() bool { return true }})
	if kernel.Finishes(func() { s.Steps(1000) }) {
		t.Error("the steps were not abandoned")
	}
}

// With many equations, a step goes mostly into them.
func TestManyRowsAreCountedAndCanBeAbandoned(t *testing.T) {
	const n, rows = 200, 150
	few := tracking(4, n, 30, 5)
	many, rng := few, rand.New(rand.NewPCG(7, 7))
	many.A, many.B = kernel.NewMatrix(rows, n), make([]float64, rows)
	for i := range rows {
		for j := range n {
			many.A.Set(i, j, rng.Float64())
			many.B[i] += many.A.At(i, j) / n
		}
	}
	if one, all := solved(few, 1).Work, solved(many, 1).Work; all < one+rows*n*n {
		t.Errorf("a step counts %d with %d rows and %d with one", all, rows, one)
	}
	stopped := true
	s := New(many, kernel.Team{Stop: func() bool { return stopped }})
	if kernel.Finishes(func() { s.Steps(1) }) || s.space.prepared {
		t.Fatal("the work on the rows was not abandoned")
	}
	stopped = false
	s.Steps(2)
	if !slices.Equal(s.point.data, solved(many, 2).point.data) {
		t.Error("the iterate differs after the interruption")
	}
}

func TestRestrictToNothing(t *testing.T) {
	s := solved(tracking(1, 8, 30, 2), 5).Restrict(nil)
	s.Steps(12)
	if split := s.Split(); len(split.Diagonal) != 0 || split.V.Rows != 1 {
		t.Errorf("got %+v", split)
	}
}

func TestConeAgainstKnownSpectrum(t *testing.T) {
	const n = 50
	rng := rand.New(rand.NewPCG(5, 5))
	random := kernel.NewMatrix(n, n)
	for i := range random.Data {
		random.Data[i] = rng.NormFloat64()
	}
	vectors, _ := orthonormal(kernel.Team{}, random)
	for _, c := range []struct{ below, above, blur float64 }{{1, 1, 1e-2}, {100, 1, 1e-3}, {1, 30, 1e-4}, {1, 0, 1e-3}, {0, 1, 1e-3}} {
		w, y, values := newTriangle(n), newTriangle(n), make([]float64, n)
		for i := range values {
			values[i] = []float64{-c.below, c.above}[i%2] * math.Pow(0.6, float64(i/2))
			half := slices.Clone(vectors.Row(i))
			kernel.Scale(values[i]/2, half)
			w.addSymmetric(half, vectors.Row(i))
		}
		cone, image := newCone(n), make([]float64, n)
		cone.project(kernel.Team{}, y, w, c.below, c.above, c.blur)
		for i, value := range values {
			y.mulVec(image, vectors.Row(i))
			kernel.Axpy(-max(value, 0), vectors.Row(i), image)
			if off := kernel.Norm(image); !(off <= c.blur) {
				t.Fatalf("%+v: the eigenvalue %v is off by %v", c, value, off)
			}
		}
	}
}

func TestEntryAgainstGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 1000 {
		e := entry{rng.NormFloat64() + 0.5, rng.NormFloat64(), math.Inf(1), math.Inf(1)}
		if rng.IntN(4) > 0 {
			e.upper, e.most = 2*rng.Float64(), 0.1+2*rng.Float64()
		}
		lambda := math.Exp(2*rng.NormFloat64() - 1)
		value := func(x, s float64) float64 {
			z := 0.0
			if x > 0 {
				z = max(x*x/s, x/e.most)
			}
			return 2*(x-e.a)*(x-e.a) + (s-e.b)*(s-e.b) + lambda*z
		}
		r := e.solve(lambda)
		got := value(r.x, r.s)
		if r.x < 0 || r.x > e.upper || r.s < 0 || math.Abs(got-2*(r.x-e.a)*(r.x-e.a)-(r.s-e.b)*(r.s-e.b)-lambda*r.z) > 1e-9 {
			t.Fatalf("%+v at %v: %+v breaks a rule", e, lambda, r)
		}
		for i := range 41 * 41 {
			x := min(max(r.x+float64(i/41-20)/200, 0), e.upper)
			s := max(r.s+float64(i%41-20)/200, 0)
			if value(x, s) < got-1e-9 {
				t.Fatalf("%+v at %v: (%v, %v) is better than %+v", e, lambda, x, s, r)
			}
		}
		if rate := (e.solve(lambda*(1+1e-6)).z - r.z) / (1e-6 * lambda); math.Abs(rate-r.rate) > 1e-3*(1+math.Abs(rate)) {
			t.Fatalf("%+v at %v: the rate is %v, want %v", e, lambda, r.rate, rate)
		}
	}
}

func BenchmarkFortyStepsAndASplit(b *testing.B) {
	for _, n := range []int{100, 400, 1300} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p := tracking(1, n, 250, 10)
			b.ReportAllocs()
			for b.Loop() {
				s := New(p, kernel.Team{Threads: 2})
				s.Steps(40)
				s.Split()
			}
		})
	}
}
