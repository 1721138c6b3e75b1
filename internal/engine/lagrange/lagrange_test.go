package lagrange

import (
	"context"
	"errors"
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/grouped"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/testing/accounts"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/internal/testing/countdown"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var problems = flag.Int("problems", 25, "of each family")

var treeAlone, withHeuristics = grouped.Proving(Exact(exact.Method)), grouped.Proving(Auto(exact.Method))

func solveWith(ctx context.Context, t testing.TB, m *method.Method, p *model.Problem, s method.Settings) (*method.Run, method.Stop) {
	t.Helper()
	if err := errors.Join(p.Validate(), m.Check(p)); err != nil {
		t.Fatal(err)
	}
	s.Threads = max(s.Threads, 1)
	run := method.NewRun(ctx, p, s)
	stop, err := m.Run(run)
	if err != nil {
		t.Fatal(err)
	}
	return run, stop
}

// checkProved requires a proof of an optimum from lo to hi, which are +Inf if there is no point.
func checkProved(t *testing.T, name string, seed int, p *model.Problem, lo, hi, tolerance float64) {
	t.Helper()
	for _, m := range []*method.Method{treeAlone, withHeuristics} {
		run, stop := solveWith(t.Context(), t, m, p, method.Settings{Gap: 1e-6})
		r := run.Record()
		if !run.Settled() || r.Bound > hi+tolerance || r.Objective < lo-tolerance {
			t.Errorf("%s %d: %s after %d nodes with %v and the bound %v, and the optimum is from %v to %v",
				name, seed, stop, r.Counts.Nodes, r.Objective, r.Bound, lo, hi)
		}
	}
}

func TestMixesAgreeWithBruteForce(t *testing.T) {
	for _, family := range brute.Mixes {
		for seed := range *problems {
			p := family.Problem(seed)
			s := brute.State(p)
			lo, hi := s.SolveClosed().Value, s.Solve().Value
			checkProved(t, family.Name, seed, p, lo, hi, 1e-7*s.Size())
			if lo == hi || hi < math.Inf(1) {
				rules := *p
				rules.Objective, rules.Terms, rules.CVaR, rules.Costs, rules.Penalty = &model.Quadratic{}, nil, nil, nil, nil
				if hi < math.Inf(1) {
					hi = 0
				}
				if !cell.IsPlain(&rules) {
					checkProved(t, "the rules of "+family.Name, seed, &rules, hi, hi, 0)
				}
			}
		}
	}
}

// bestOrders verifies every choice of whole lots that the account can pay for.
func bestOrders(p *model.Problem, x []float64, left float64) float64 {
	j := len(x)
	if j == p.Dim {
		if value, err := p.Verify(x); err == nil {
			return value
		}
		return math.Inf(1)
	}
	best, step := bestOrders(p, append(x, 0), left), p.Steps[j]
	for k := math.Ceil(-step.Origin / step.Size); ; k++ {
		v := math.FMA(k, step.Size, step.Origin)
		if v > left {
			return best
		}
		if v > 0 && p.Domain(j).Contains(v) {
			best = min(best, bestOrders(p, append(x, v), left-v))
		}
	}
}

func smallAccount(seed, assets int, value float64) *model.Problem {
	rules := accounts.Rules{RiskAversion: float64(1 + 10*(seed%3)), Lot: 10, Cash: value / 8, MaxCash: []float64{0.1, 0.02, 0.002}[seed%7%3],
		Fee: float64(seed % 2 * 5), TradeCost: float64(seed%4/2) / 500, MinOrder: float64(seed%5/4) * value / 10}
	switch seed % 5 {
	case 1:
		rules.MaxAssets = assets/2 + 1
	case 2:
		rules.Withdraw, rules.MaxGain = value/3, value/100
	}
	shape := accounts.Shape{Assets: assets, Factors: 3, Value: value, Held: 2 * assets / 3, Lots: 2, Drift: 0.09}
	return accounts.Direct(uint64(seed), shape, rules).Problem()
}

func TestSmallAccountsAgreeWithEnumeration(t *testing.T) {
	infeasible := 0
	for seed := range 2 * *problems {
		p := smallAccount(seed, 4, 10_000)
		want := bestOrders(p, nil, 1+1e-9)
		if math.IsInf(want, 1) {
			infeasible++
		}
		checkProved(t, "account", seed, p, want, want, 1e-12)
	}
	if infeasible == 0 || infeasible > *problems {
		t.Errorf("%d accounts are infeasible: the test needs both kinds", infeasible)
	}
}

func TestAccountsOfFifteenAssetsAreProvedWithLittleWork(t *testing.T) {
	for seed := range 10 {
		run, stop := solveWith(t.Context(), t, treeAlone, smallAccount(seed, 15, 100_000), method.Settings{Gap: 1e-4, Effort: 0.05})
		if !run.Settled() {
			t.Errorf("account %d: %s after %+v", seed, stop, run.Record().Counts)
		}
	}
}

func hardAccount() *model.Problem { return smallAccount(1, 60, 400_000) }

func TestTheAnswerDoesNotDependOnTheThreads(t *testing.T) {
	for _, m := range []*method.Method{treeAlone, withHeuristics} {
		var records []method.Record
		for _, threads := range []int{1, 3} {
			run, _ := solveWith(t.Context(), t, m, hardAccount(), method.Settings{Threads: threads, Effort: 0.04})
			records = append(records, run.Record())
		}
		a, b := records[0], records[1]
		if !slices.Equal(a.X, b.X) || a.Bound != b.Bound || a.Counts != b.Counts || a.Counts.Nodes < 2*maxWorkers {
			t.Errorf("one thread gives %v, %v and %+v, and three give %v, %v and %+v", a.Objective, a.Bound, a.Counts, b.Objective, b.Bound, b.Counts)
		}
	}
}

func TestTheTreeKeepsToItsLimits(t *testing.T) {
	const effort = 0.01
	run, stop := solveWith(t.Context(), t, treeAlone, hardAccount(), method.Settings{Effort: effort})
	if work := float64(run.Record().Counts.Work); stop != method.Budget || work > 2*effort*method.WorkBudget {
		t.Errorf("%s after %g of work", stop, work)
	}
	run, stop = solveWith(t.Context(), t, treeAlone, hardAccount(), method.Settings{Params: map[string]string{"nodes": "20"}})
	if nodes := run.Record().Counts.Nodes; stop != method.Iterations || nodes < 20 || nodes > 40 {
		t.Errorf("%s after %d nodes", stop, nodes)
	}
}

func TestACancelledTreeLeavesAValidBound(t *testing.T) {
	p := smallAccount(3, 8, 50_000)
	whole, _ := solveWith(t.Context(), t, treeAlone, p, method.Settings{Gap: 1e-6})
	for polls := int64(0); polls < 400; polls += 1 + polls/4 {
		ctx := countdown.New(t.Context(), polls)
		run, _ := solveWith(ctx, t, treeAlone, p, method.Settings{Gap: 1e-6})
		if bound := run.Record().Bound; bound > whole.Record().Objective || ctx.Late() > 50 {
			t.Errorf("cancelled after %d polls, it polled %d more times and has the bound %v", polls, ctx.Late(), bound)
		}
	}
}

func TestANonconvexObjectiveIsRefused(t *testing.T) {
	p := &model.Problem{Dim: 2, Objective: &model.Quadratic{Q: mat.NewSymDense(2, []float64{1, 2, 2, 1})},
		Domains: []sets.Domain{sets.Between(-1, 1), sets.Between(-1, 1)}, Steps: []model.Step{{Size: 0.5}, {}}}
	if _, err := withHeuristics.Run(method.NewRun(t.Context(), p, method.Settings{Threads: 1})); !errors.Is(err, method.ErrNonconvex) {
		t.Errorf("the error is %v", err)
	}
}

func TestVariablesNeedNoBounds(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		p    model.Problem
		want float64
	}{
		"curved": {model.Problem{Dim: 2, Objective: &model.Quadratic{Q: mat.NewSymDense(2, []float64{2, 1, 1, 2}), Linear: []float64{-7, -1}},
			Steps: []model.Step{{Size: 2}, {Size: 2}}}, -14},
		"covering": {model.Problem{Dim: 2, Objective: &model.Quadratic{Linear: []float64{1, 3}}, Domains: []sets.Domain{sets.Between(0, inf), sets.Between(0, inf)},
			Rows: []model.Row{{Coef: []float64{1, 1}, Lo: 6.1, Hi: inf}}, Steps: []model.Step{{Size: 2}, {}}}, 6.3},
		"capped": {model.Problem{Dim: 2, Objective: &model.Quadratic{Linear: []float64{3, 4}},
			Caps: []model.Cap{{Of: &model.Quadratic{Diagonal: []float64{2, 2}}, Max: 1}}}, -5},
		"tail": {model.Problem{Dim: 2, Objective: &model.Quadratic{},
			CVaR: &model.CVaR{Loss: mat.NewDense(3, 2, []float64{1, 0, 0, 1, -1, -1}), Shift: []float64{1, 2, 3}, Confidence: 0.9}}, 2},
	} {
		checkProved(t, name, 0, &c.p, c.want, c.want, 1e-7)
	}
}

func TestAnUnboundedProblemEndsWithAWarningAndNoBound(t *testing.T) {
	for _, step := range []model.Step{{}, {Size: 0.5}} {
		p := &model.Problem{Dim: 2, Objective: &model.Quadratic{Linear: []float64{-1, 1}},
			Domains: []sets.Domain{nil, sets.Between(0, 1)}, Steps: []model.Step{step, {Size: 0.25}}}
		run, stop := solveWith(t.Context(), t, treeAlone, p, method.Settings{Gap: 1e-4, Effort: 0.002})
		if r := run.Record(); run.Settled() || !math.IsInf(r.Bound, -1) || len(r.Warnings) != 1 {
			t.Errorf("step %v: %s with the bound %v and the warnings %q", step, stop, r.Bound, r.Warnings)
		}
	}
}

// anyProblem is the tree on problems that would go to another. Those have deeper trees, and an exact oracle.
var anyProblem = &method.Method{Supports: treeAlone.Supports, Solve: func(run *method.Run) (method.Stop, error) {
	return prove(newTree(run, separable.Compile(run.Problem, run.Team()), math.MaxInt64)), nil
}}

func TestDeepTreesAgreeWithBruteForce(t *testing.T) {
	for _, family := range []brute.Family{brute.Deep, brute.IntegerQP} {
		for seed := range *problems / 8 {
			p := family.Problem(seed)
			want := brute.Solve(p).Value
			run, stop := solveWith(t.Context(), t, anyProblem, p, method.Settings{Gap: 1e-6, Effort: 0.05})
			r, tolerance, ends := run.Record(), 1e-8*(1+math.Abs(want)), p.Domain(0).Hull()
			promised := ends.Hi-ends.Lo < math.Inf(1) // open ends may leave a singular objective without a bound
			if promised && !run.Settled() || r.Bound > want+tolerance || r.Objective < want-tolerance {
				t.Errorf("%s %d: %s with %v and the bound %v, and the optimum is %v", family.Name, seed, stop, r.Objective, r.Bound, want)
			}
		}
	}
}

func TestNoBoundIsAboveTheExactOptimum(t *testing.T) {
	for _, family := range brute.Hostile {
		for seed := range *problems / 4 {
			p := family.Problem(seed)
			run, _ := solveWith(t.Context(), t, anyProblem, p, method.Settings{Gap: 1e-6, Effort: 0.002})
			truth, r := brute.Exact(p), run.Record()
			want := math.Inf(-1)
			switch truth.Kind {
			case brute.Solvable:
				want, _ = truth.Value.Float64()
				want += 1e-14 * brute.Size(p, truth.X) // a verified point is its own bound, and has round-off
			case brute.Infeasible:
				want = math.Inf(1)
			}
			if r.Bound > want {
				t.Errorf("%s %d: the bound is %v, and the optimum %v", family.Name, seed, r.Bound, want)
			}
		}
	}
}

// More variables than rows of F leave the root without a bound, and each support has one.
func TestASingularFitIsProvedWhereItsSupportIsDefinite(t *testing.T) {
	f := mat.NewDense(4, 5, []float64{1, 2, 0, -1, 3, 0, 1, 1, 2, -1, 2, 0, -1, 1, 1, 1, -1, 2, 0, 0.5})
	p := &model.Problem{Dim: 5, Objective: &model.Quadratic{F: f, Target: []float64{1, -2, 3, 0.7}}, Limits: []model.Limit{model.AtMost(2)}}
	run, stop := solveWith(t.Context(), t, anyProblem, p, method.Settings{Gap: 1e-4})
	if r, want := run.Record(), brute.Solve(p).Value; !run.Settled() || r.Bound > want || r.Objective > want*(1+1e-4) {
		t.Errorf("%s with %v and the bound %v, and the optimum is %v", stop, r.Objective, r.Bound, want)
	}
}

func TestShortOfMemoryTheTreeTurnsDepthFirst(t *testing.T) {
	p := smallAccount(9, 15, 100_000)
	var optimum [2]float64
	for i, taken := range []int64{0, 1 << 60} {
		run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-9})
		tree := newTree(run, separable.Compile(p, run.Team()), math.MaxInt64)
		for tree.bytes = taken; !tree.done(); tree.step() {
			if taken > 0 && tree.nodes > 1 && tree.pool.Capacity > 0 {
				t.Fatalf("the pool has room for %d nodes", tree.pool.Capacity)
			}
		}
		optimum[i] = run.Record().Objective
		if !run.Settled() {
			t.Errorf("with %d bytes taken the tree ends with a gap", taken)
		}
	}
	if math.Abs(optimum[0]-optimum[1]) > 2e-9*math.Abs(optimum[0]) {
		t.Errorf("the optima are %v", optimum)
	}
}

func TestSearchFindsAPointWhereThereIsOne(t *testing.T) {
	for _, family := range brute.Mixes {
		for seed := range *problems / 5 {
			p := family.Problem(seed)
			run, stop := solveWith(t.Context(), t, grouped.Searching(Search(exact.Method)), p, method.Settings{Gap: 1e-4, Effort: 0.002})
			if brute.State(p).Solve().Feasible() && run.Record().X == nil {
				t.Errorf("%s %d: %s without a point", family.Name, seed, stop)
			}
		}
	}
}
