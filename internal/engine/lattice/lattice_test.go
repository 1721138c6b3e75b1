package lattice

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/testing/accounts"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// start returns a search of p, and the solved relaxation.
func start(ctx context.Context, t testing.TB, p *model.Problem) (*Search, *separable.Relaxation) {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	run := method.NewRun(ctx, p, method.Settings{Threads: 1})
	compiled := separable.Compile(p, run.Team())
	root := compiled.NewRelaxation(run.Team())
	root.Solve(compiled.Cells, separable.Goal{Gap: 1e-7, Cutoff: math.Inf(1)})
	return New(run, compiled), root
}

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// small returns a problem with a few values for each variable, and those values.
// Its rules are drawn around one of its points, so it is feasible.
func small(rng *rand.Rand) (*model.Problem, [][]float64) {
	const n, scenarios = 5, 12
	quadratic := func() *model.Quadratic {
		return &model.Quadratic{F: mat.NewDense(3, n, normals(rng, 3*n)), Target: normals(rng, 3), Diagonal: slices.Repeat([]float64{rng.Float64()}, n)}
	}
	tail := func() *model.CVaR {
		return &model.CVaR{Loss: mat.NewDense(scenarios, n, normals(rng, scenarios*n)), Shift: normals(rng, scenarios), Confidence: 0.7}
	}
	p := &model.Problem{Dim: n, Objective: quadratic()}
	row := model.Row{Coef: normals(rng, n)}
	values, planted, activity, held := make([][]float64, n), make([]float64, n), 0.0, 0
	for j := range n {
		step := model.Step{Origin: 0.1 + rng.Float64()/2, Size: 0.1 + rng.Float64()/2}
		values[j] = []float64{0}
		for k := range 4 {
			values[j] = append(values[j], math.FMA(float64(k), step.Size, step.Origin))
		}
		p.Steps = append(p.Steps, step)
		p.Domains = append(p.Domains, sets.Domain{{}, {Lo: values[j][1], Hi: values[j][4]}})
		fee := model.Term{Variable: j, Pieces: []model.Piece{
			{Lo: values[j][2], Hi: values[j][2]},
			{Lo: 0, Hi: values[j][2], Slope: rng.NormFloat64() / 4, Offset: 0.05},
			{Lo: values[j][2], Hi: 9, Slope: rng.NormFloat64() / 4, Offset: 0.05},
		}}
		p.Terms, row.Terms = append(p.Terms, fee), append(row.Terms, fee)
		planted[j] = values[j][rng.IntN(len(values[j]))]
		activity += row.Coef[j]*planted[j] + fee.Value(planted[j])
		if planted[j] != 0 {
			held++
		}
	}
	row.Lo, row.Hi = activity-0.2*rng.Float64(), activity+0.2*rng.Float64()
	p.Rows = []model.Row{row}
	if rng.IntN(2) == 0 {
		p.Limits = []model.Limit{model.AtMost(held)}
	}
	if rng.IntN(3) == 0 {
		p.CVaR = tail()
	}
	for _, of := range []model.Objective{quadratic(), tail()} {
		if rng.IntN(3) == 0 {
			value, _ := of.Eval(planted, nil)
			p.Caps = append(p.Caps, model.Cap{Of: of, Max: value + 0.01})
		}
	}
	return p, values
}

// enumerate returns the least verified objective over all choices of the values.
func enumerate(p *model.Problem, values [][]float64, x []float64) float64 {
	if len(x) == p.Dim {
		if value, err := p.Verify(x); err == nil {
			return value
		}
		return math.Inf(1)
	}
	least := math.Inf(1)
	for _, v := range values[len(x)] {
		least = min(least, enumerate(p, values, append(x, v)))
	}
	return least
}

func TestSmallProblemsAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(100) {
		p, values := small(rand.New(rand.NewPCG(seed, 1)))
		s, root := start(t.Context(), t, p)
		s.Round(root.X, &root.Multipliers, 1e7)
		want := enumerate(p, values, nil)
		for s.work < 3e8 && s.run.Record().Objective > want+1e-12 {
			s.Improve(1e7)
		}
		if got := s.run.Record().Objective; math.Abs(got-want) > 1e-12 {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// The values that moves keep up must be the verifier's, and a move's price must be
// its change, or no more than that where a tail counts by its tangent.
func TestMovesArePricedRightly(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p, values := small(rng)
		s, _ := start(t.Context(), t, p)
		s.place(make([]float64, p.Dim))
		free := *p
		free.Rows, free.Limits, free.Caps = nil, nil, nil
		for range 50 {
			j := rng.IntN(p.Dim)
			to := values[j][rng.IntN(len(values[j]))]
			m, before := move{j, s.variables[j].nearest(to), to}, s.objective
			s.look(j)
			cost := s.cost(m)
			s.apply(m)
			if want, err := free.Verify(s.x); err != nil || math.Abs(s.objective-want) > 1e-10 {
				t.Fatalf("seed %d: the objective is %v, want %v (%v)", seed, s.objective, want, err)
			}
			if under := s.objective - before - cost; under < -1e-10 || p.CVaR == nil && under > 1e-10 {
				t.Fatalf("seed %d: a move that cost %v was priced at %v", seed, s.objective-before, cost)
			}
			if _, err := p.Verify(s.x); s.feasible() != (err == nil) {
				t.Fatalf("seed %d: feasible is %v, and the verifier says %v", seed, s.feasible(), err)
			}
		}
	}
}

// Beside one strong factor, the errors of plain rounding add up and those of Babai's cancel.
func TestRoundingMakesUpForItsErrors(t *testing.T) {
	const n = 2*blockSize + 7
	rng := rand.New(rand.NewPCG(3, 3))
	q := &model.Quadratic{F: mat.NewDense(1, n, slices.Repeat([]float64{1}, n)), Target: []float64{0}, Diagonal: slices.Repeat([]float64{1e-3}, n)}
	p := &model.Problem{Dim: n, Objective: q, Integer: slices.Repeat([]bool{true}, n)}
	x := make([]float64, n)
	for j := range x {
		x[j] = float64(rng.IntN(9)) + 0.3 // plain rounding is 0.3n short
		q.Target[0] += x[j]
		q.Linear = append(q.Linear, -1e-3*x[j])
	}
	s, _ := start(t.Context(), t, p)
	s.Round(x, nil, 0)
	short := q.Target[0]
	for _, v := range s.run.Record().X {
		short -= v
	}
	if math.Abs(short) > 0.51 {
		t.Errorf("the sum is %v short", short)
	}
}

var medium = accounts.Shape{Assets: 120, Factors: 5, Value: 2e5, Held: 40, Lots: 3, Drift: 0.1}

func TestAccountsComeNearTheirRelaxation(t *testing.T) {
	usual := accounts.Rules{RiskAversion: 100, Cash: 3000, Lot: 1, Fee: 1, TradeCost: 0.0005, MinOrder: 200, MaxCash: 0.02}
	cent, capped, fewer := usual, usual, usual
	cent.MaxCash = 0.01 / medium.Value
	capped.Withdraw, capped.MaxGain = 60_000, 2000
	fewer.MaxAssets = 30
	for name, rules := range map[string]accounts.Rules{"usual": usual, "to the cent": cent, "gain cap": capped, "fewer": fewer} {
		s, root := start(t.Context(), t, accounts.Direct(4, medium, rules).Problem())
		s.Round(root.X, &root.Multipliers, 2e8)
		s.Improve(3e8)
		// A tenth of a percent of the account's value.
		if got := s.run.Record().Objective; !(got-root.Value < 1e-3) {
			t.Errorf("%s: got %v, with a bound of %v", name, got, root.Value)
		}
	}
}

// Production in whole units must meet each period's demand through a continuous stock.
func TestContinuousVariablesFollowTheSteps(t *testing.T) {
	const periods = 60
	rng := rand.New(rand.NewPCG(5, 5))
	q := &model.Quadratic{}
	p := &model.Problem{Dim: 2 * periods, Objective: q}
	for period := range periods {
		q.Diagonal, q.Linear = append(q.Diagonal, 0.1, 0.01), append(q.Linear, rng.Float64(), 0.5)
		p.Integer = append(p.Integer, true, false)
		p.Domains = append(p.Domains, sets.Between(0, math.Inf(1)), sets.Between(0, 1.2))
		demand := 20 + 30*rng.Float64()
		row := model.Row{Index: []int{2 * period, 2*period + 1}, Coef: []float64{1, -1}, Lo: demand, Hi: demand}
		if period > 0 {
			row.Index, row.Coef = append(row.Index, 2*period-1), append(row.Coef, 1)
		}
		p.Rows = append(p.Rows, row)
	}
	s, root := start(t.Context(), t, p)
	s.Round(root.X, &root.Multipliers, 2e8)
	for s.run.Record().X == nil && s.work < 4e9 {
		s.Improve(1e8)
	}
	if got := s.run.Record().Objective; !(got < 1.02*root.Value) {
		t.Errorf("got %v, with a bound of %v", got, root.Value)
	}
}

func TestWorkIsKeptAndRepeats(t *testing.T) {
	const work = 5e7
	p := accounts.Direct(6, medium, accounts.Rules{RiskAversion: 100, Cash: 9000, Lot: 10, Fee: 5, MaxCash: 0.02}).Problem()
	var points [2][]float64
	for i := range points {
		s, root := start(t.Context(), t, p)
		s.Round(root.X, &root.Multipliers, work)
		before := s.work
		s.Improve(work)
		if spent := s.work - before; spent < work || spent > 1.1*work {
			t.Errorf("spent %d of %g", spent, work)
		}
		points[i] = s.run.Record().X
	}
	if points[0] == nil || !slices.Equal(points[0], points[1]) {
		t.Errorf("two runs gave %v and %v", points[0], points[1])
	}
}

func TestCancellationEndsTheSearch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, root := start(ctx, t, accounts.Direct(7, medium, accounts.Rules{RiskAversion: 100, Lot: 1, MaxCash: 0.02}).Problem())
	s.Round(root.X, &root.Multipliers, 1e8)
	cancel()
	before := s.work
	s.Improve(math.MaxInt64)
	if s.work > before {
		t.Errorf("it worked %d more", s.work-before)
	}
}
