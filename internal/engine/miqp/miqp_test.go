package miqp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func eachProblem(t *testing.T, test func(t *testing.T, rng *rand.Rand, source *model.Problem, p *Problem)) {
	for _, family := range brute.Families {
		for seed := range 150 {
			t.Run(fmt.Sprintf("%s/%04d", family.Name, seed), func(t *testing.T) {
				source := family.Problem(seed)
				if err := Fits(source); err != nil {
					t.Fatal(err)
				}
				test(t, rand.New(rand.NewPCG(uint64(seed), 1)), source, Compile(source, kernel.Team{Threads: 1}))
			})
		}
	}
}

// randomPoint returns a point of the domains, often at zero or at a limit's center.
func randomPoint(rng *rand.Rand, source *model.Problem) []float64 {
	x := make([]float64, source.Dim)
	for j := range x {
		choices := []float64{0, 0, rng.NormFloat64()}
		for _, l := range source.Limits {
			if l.Center != nil {
				choices = append(choices, l.Center[j])
			}
		}
		x[j] = source.Domain(j).Nearest(choices[rng.IntN(len(choices))])
	}
	return x
}

// An evaluation is what the compiled form says about a point.
type evaluation struct {
	objective           float64
	rows                []float64
	inCells, limitsHold bool
}

func evaluate(p *Problem, x []float64) evaluation {
	e := evaluation{objective: p.Constant + floats.Dot(p.Linear, x), inCells: true, limitsHold: true}
	for r := range p.A.Rows {
		e.rows = append(e.rows, floats.Dot(p.A.Row(r), x))
	}
	counts := make([]int, len(p.Limits))
	for j, v := range x {
		c := &p.Cells[j][p.Nearest(j, v)]
		e.inCells = e.inCells && c.Lo <= v && v <= c.Hi
		e.objective += c.Cost + v*floats.Dot(p.Dense().Row(j), x)/2
		for _, l := range c.Counts {
			counts[l]++
		}
		for _, k := range p.Kinks {
			term := k.Weight[j] * math.Abs(v-k.Center[j])
			if k.Row == qp.Objective {
				e.objective += term
			} else {
				e.rows[k.Row] += term
			}
		}
	}
	for l, count := range counts {
		e.limitsHold = e.limitsHold && p.Limits[l].Min <= count && count <= p.Limits[l].Max
	}
	return e
}

func near(a, b, size float64) bool { return math.Abs(a-b) <= 1e-11*(size+math.Abs(b)) }

func TestCompiledFormIsTheSameProblem(t *testing.T) {
	eachProblem(t, func(t *testing.T, rng *rand.Rand, source *model.Problem, p *Problem) {
		if !p.Convex() {
			t.Error("it is not convex")
		}
		unruled := *source
		unruled.Rows, unruled.Limits = nil, nil
		for range 20 {
			x := randomPoint(rng, source)
			if back := p.Original(p.Scaled(x)); !slices.Equal(back, x) {
				t.Fatalf("%v comes back from scaling as %v", x, back)
			}
			got := evaluate(p, p.Scaled(x))
			want, err := unruled.Verify(x)
			if err != nil || !got.inCells || !near(got.objective*p.Unit, want, brute.Size(source, x)) {
				t.Fatalf("at %v: got %+v in units of %v, want the objective %v (%v)", x, got, p.Unit, want, err)
			}
			broken := func(l model.Limit) bool { return l.Count(x) < l.Min || l.Count(x) > l.Max }
			if got.limitsHold == slices.ContainsFunc(source.Limits, broken) {
				t.Fatalf("at %v: limitsHold is %v", x, got.limitsHold)
			}
			for r, row := range source.Rows {
				value := row.Value(x)
				if (got.rows[r] < p.Lo[r]) != (value < row.Lo) && !near(value, row.Lo, 0) ||
					(got.rows[r] > p.Hi[r]) != (value > row.Hi) && !near(value, row.Hi, 0) {
					t.Fatalf("at %v row %d is %v in [%v, %v], compiled as %v in [%v, %v]", x, r, value, row.Lo, row.Hi, got.rows[r], p.Lo[r], p.Hi[r])
				}
			}
			floats.Scale(2*rng.Float64(), x)
			if _, err := unruled.Verify(x); evaluate(p, p.Scaled(x)).inCells != (err == nil) {
				t.Fatalf("the cells and the domains disagree at %v", x)
			}
		}
	})
}

func TestRestrictLeavesOutOnlyWhatIsIdle(t *testing.T) {
	eachProblem(t, func(t *testing.T, rng *rand.Rand, source *model.Problem, p *Problem) {
		x := p.Scaled(randomPoint(rng, source))
		var index []int
		for i, j := range rng.Perm(p.Dim()) {
			if i == 0 || x[j] != 0 || !p.Idle(j) {
				index = append(index, j)
			}
		}
		sub := p.Restrict(index)
		got, want := evaluate(sub, order.Gather(x, index)), evaluate(p, x)
		if !near(got.objective, want.objective, brute.Size(source, p.Original(x))/p.Unit) ||
			!floats.EqualApprox(got.rows, want.rows, 1e-11) || got.limitsHold != want.limitsHold || !got.inCells {
			t.Errorf("on %v: got %+v, want %+v", index, got, want)
		}
		if !slices.Equal(sub.Original(order.Gather(x, index)), order.Gather(p.Original(x), index)) {
			t.Errorf("on %v: the scales differ", index)
		}
	})
}

// The function is convex, so a point that its neighbours do not beat is the minimum.
func TestMinimiseFindsTheLeastOfACell(t *testing.T) {
	eachProblem(t, func(t *testing.T, rng *rand.Rand, _ *model.Problem, p *Problem) {
		y := make([]float64, p.A.Rows)
		for j, cells := range p.Cells {
			for r := range y {
				y[r] = rng.NormFloat64()
			}
			g, d := rng.NormFloat64(), max(rng.NormFloat64(), 0)
			f := func(x float64) float64 { return g*x + d*x*x/2 + p.KinkValue(j, x, y) }
			for _, c := range cells {
				least, at := p.Minimise(j, &c, g, d, y)
				if math.IsInf(at, 0) {
					if far := math.Copysign(1e9, at); !math.IsInf(least, -1) || c.Clamp(at) != at || f(2*far) >= f(far) {
						t.Fatalf("variable %d does not fall for ever towards %v in %v", j, at, c)
					}
					continue
				}
				noise := 1e-13 * (1 + math.Abs(least) + math.Abs(g*at))
				if c.Clamp(at) != at || math.Abs(least-f(at)) > noise || min(f(c.Clamp(at-1e-4)), f(c.Clamp(at+1e-4))) < least-noise {
					t.Fatalf("variable %d in %v: %v at %v is not the least", j, c, least, at)
				}
			}
		}
	})
}

func TestPolishRecoversTheOptimumFromItsCells(t *testing.T) {
	eachProblem(t, func(t *testing.T, rng *rand.Rand, source *model.Problem, p *Problem) {
		want := brute.Solve(source)
		if !want.Feasible() {
			if x, ok := p.Polish(randomPoint(rng, source), nil); ok && evaluate(p, p.Scaled(x)).limitsHold {
				t.Errorf("polished an infeasible problem to %v", x)
			}
			return
		}
		start := p.Scaled(want.X)
		for j, v := range start {
			cell := p.Nearest(j, v)
			if moved := p.Cells[j][cell].Clamp(v * (0.5 + rng.Float64())); p.Nearest(j, moved) == cell {
				start[j] = moved
			}
		}
		x, ok := p.Polish(p.Original(start), nil)
		got, err := source.Verify(x)
		if !ok || err != nil || !near(got, want.Value, max(brute.Size(source, x), brute.Size(source, want.X))) {
			t.Errorf("got %v at %v (%v, %v), want %v", got, x, ok, err, want)
		}
	})
}

func TestTidyClearsOnlyRoundOff(t *testing.T) {
	source := &model.Problem{Dim: 2, Objective: &model.Quadratic{}, Costs: []float64{1, 1}}
	check := func(x, want []float64) {
		t.Helper()
		Compile(source, kernel.Team{Threads: 1}).Tidy(x)
		if !slices.Equal(x, want) {
			t.Errorf("got %v, want %v", x, want)
		}
	}
	check([]float64{1, 1e-16}, []float64{1, 0})
	check([]float64{1, 1e-10}, []float64{1, 1e-10})
	check([]float64{1e-17, 1e-16}, []float64{1e-17, 1e-16})
	source.Rows = []model.Row{{Abs: &sets.L1{Weights: []float64{1, 1}, Center: []float64{0, 1}}, Lo: math.Inf(-1), Hi: 2}}
	check([]float64{1e-17, 1e-16}, []float64{0, 0})
}
