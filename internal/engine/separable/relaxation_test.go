package separable

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var problems = flag.Int("problems", 150, "random problems of each kind")

var inf = math.Inf(1)

func normal(rng *rand.Rand, n int, mean, deviation float64) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = mean + deviation*rng.NormFloat64()
	}
	return v
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// risk returns half the variance of x − benchmark under a factor model.
func risk(rng *rand.Rand, n, factors int, benchmark []float64) *model.Quadratic {
	f := mat.NewDense(factors, n, normal(rng, factors*n, 0, 0.05))
	f.SetRow(0, normal(rng, n, 0.16, 0.05))
	q := &model.Quadratic{F: f, Target: make([]float64, factors), Diagonal: make([]float64, n), Linear: make([]float64, n)}
	for j := range n {
		q.Diagonal[j] = math.Pow(0.12+0.3*rng.Float64(), 2)
	}
	for j, b := range benchmark {
		q.Linear[j], q.Constant = -q.Diagonal[j]*b, q.Constant+q.Diagonal[j]*b*b/2
		kernel.Axpy(b, mat.Col(nil, j, f), q.Target)
	}
	return q
}

func history(rng *rand.Rand, n, scenarios int) *model.CVaR {
	loss := mat.NewDense(scenarios, n, nil)
	for s := range scenarios {
		loss.SetRow(s, normal(rng, n, 0.01*rng.NormFloat64(), 0.015))
	}
	return &model.CVaR{Loss: loss, Confidence: []float64{0.95, 0.9, 0.5, 0}[rng.IntN(4)]}
}

var kinds = []string{"variance", "tracking", "dense", "singular", "linear", "zero", "cap", "caps", "tail", "tail cap", "open", "scaled"}

// mandate returns a portfolio problem of a kind, with random rules.
func mandate(rng *rand.Rand, kind string, n, factors int) *model.Problem {
	even := filled(n, 1/float64(n))
	gain := normal(rng, n, -0.07, 0.03)
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Linear: gain}, Rows: []model.Row{{Coef: filled(n, 1), Lo: 1, Hi: 1}}}
	capOn := func(of model.Objective, slack float64) {
		value, _ := of.Eval(even, nil)
		p.Caps = append(p.Caps, model.Cap{Of: of, Max: value + slack})
	}
	switch kind {
	case "variance", "open", "scaled":
		q := risk(rng, n, factors, nil)
		kernel.Axpy(rng.Float64()*float64(rng.IntN(2)), gain, q.Linear)
		p.Objective = q
	case "tracking":
		p.Objective = risk(rng, n, factors, even)
	case "dense":
		p.Objective = &model.Quadratic{F: risk(rng, n, 3*n, nil).F, Target: normal(rng, 3*n, 0, 0.02)}
	case "singular":
		p.Objective = &model.Quadratic{F: risk(rng, n, factors, nil).F, Target: normal(rng, factors, 0, 0.02)}
	case "zero":
		p.Objective = &model.Quadratic{}
		capOn(risk(rng, n, factors, nil), 0.01*rng.Float64())
	case "caps":
		capOn(risk(rng, n, factors, even), 0.01*rng.Float64())
		fallthrough
	case "cap":
		capOn(risk(rng, n, factors, nil), 0.02*rng.Float64())
	case "tail":
		kernel.Scale(0.02*float64(rng.IntN(2)), gain)
		p.CVaR = history(rng, n, []int{10, 60, 252}[rng.IntN(3)])
	case "tail cap":
		if rng.IntN(2) == 0 {
			p.Objective = risk(rng, n, factors, nil)
		}
		capOn(history(rng, n, []int{10, 60, 252}[rng.IntN(3)]), 0.005*rng.Float64())
	}
	k := 2 + rng.IntN(max(1, min(n/2, 100)))
	least, most := float64(rng.IntN(2))*0.5/float64(k), []float64{1, 2 / float64(k)}[rng.IntN(2)]
	if kind == "open" {
		most = inf
	}
	domain := sets.Domain{{Lo: 0, Hi: 0}, {Lo: least, Hi: most}}
	if least == 0 {
		domain = domain[1:]
	}
	if rng.IntN(3) == 0 {
		domain = sets.Domain{{Lo: -most, Hi: most}}
		p.Rows = append(p.Rows, model.Row{Abs: &sets.L1{Weights: filled(n, 1)}, Lo: -inf, Hi: 1.6})
	}
	p.Domains, p.Limits = slices.Repeat([]sets.Domain{domain}, n), []model.Limit{model.AtMost(k)}
	if rng.IntN(3) == 0 { // groups that sum to the budget
		for g := range 2 {
			row := model.Row{Coef: make([]float64, n), Lo: 0.5, Hi: 0.5}
			for j := g; j < n; j += 2 {
				row.Coef[j] = 1
			}
			p.Rows = append(p.Rows, row)
		}
	}
	if rng.IntN(3) == 0 {
		p.Rows = append(p.Rows, model.Row{Coef: normal(rng, n, 0, 1), Lo: -0.02, Hi: 0.02}, model.Row{Coef: normal(rng, n, 50, 20), Lo: 55, Hi: inf})
	}
	if rng.IntN(3) == 0 {
		p.Rows = append(p.Rows, model.Row{Abs: &sets.L1{Weights: filled(n, 1), Center: even}, Lo: -inf, Hi: 1 + rng.Float64()})
	}
	if rng.IntN(4) == 0 && kind != "open" { // a limit on the sum of large holdings, and a fee on trades
		row := model.Row{Lo: -inf, Hi: 0.6}
		for j := range n {
			row.Terms = append(row.Terms, model.Term{Variable: j, Pieces: []model.Piece{{Lo: -1, Hi: most / 2}, {Lo: most / 2, Hi: 1, Slope: 1}}})
			if kind != "zero" {
				p.Terms = append(p.Terms, model.Term{Variable: j, Pieces: []model.Piece{{Lo: even[j], Hi: even[j]}, {Lo: -1, Hi: 1, Offset: 1e-4}}})
			}
		}
		p.Rows = append(p.Rows, row)
	}
	if kind == "scaled" {
		for i := range p.Rows {
			if row, scale := &p.Rows[i], math.Pow(10, float64(rng.IntN(13)-6)); row.Coef != nil {
				kernel.Scale(scale, row.Coef)
				row.Lo, row.Hi = scale*row.Lo, scale*row.Hi
			}
		}
		q, scale := p.Objective.(*model.Quadratic), math.Pow(10, float64(rng.IntN(9)-4))
		q.F.(*mat.Dense).Scale(scale, q.F)
		kernel.Scale(scale*scale, q.Diagonal)
		kernel.Scale(scale*scale, q.Linear)
	}
	return p
}

// narrow leaves one cell to a share of the variables, mostly the one that holds zero.
func narrow(rng *rand.Rand, p *Problem, share float64) [][]cell.Cell {
	open := slices.Clone(p.Cells)
	for j, cells := range open {
		if rng.Float64() < share {
			k := slices.IndexFunc(cells, func(c cell.Cell) bool { return c.Contains(0) })
			if rng.IntN(len(open)) < p.Limits[0].Max {
				k = len(cells) - 1 - rng.IntN(len(cells))/2
			}
			open[j] = cells[k : k+1]
		}
	}
	return open
}

// plainDual evaluates the dual function from its definition, with the objective times
// weight. Open ends are taken at 10, which the rows of a mandate imply.
func plainDual(p *Problem, r *Relaxation, open [][]cell.Cell, weight float64) (value float64) {
	m, n := &r.Multipliers, p.Source.Dim
	slope, curvature, gradient := make([]float64, n), make([]float64, n), make([]float64, n)
	add := func(weight float64, stated model.Objective, q *Quadratic, scenarios []float64) {
		if c, ok := stated.(*model.CVaR); ok {
			for s, w := range scenarios {
				kernel.Axpy(weight*w, mat.Row(nil, s, c.Loss), slope)
				if c.Shift != nil {
					value += weight * w * c.Shift[s]
				}
			}
			return
		}
		level, _ := stated.Eval(m.X, gradient)
		for j, x := range m.X {
			tangent := gradient[j] - q.Diagonal[j]*x
			level -= tangent*x + q.Diagonal[j]*x*x/2
			slope[j] += weight * tangent
			curvature[j] += weight * q.Diagonal[j]
		}
		value += weight * level
	}
	add(weight, p.Source.Objective, &p.Objective, nil)
	if p.Tail != nil {
		add(weight, p.Source.CVaR, nil, m.Tails[0])
	}
	for c, mu := range m.Caps {
		add(mu, p.Source.Caps[c].Of, p.Caps[c].Quadratic, m.Tails[1+c])
		value -= mu * p.Caps[c].Max
	}
	side := func(y, lo, hi float64) {
		if y > 0 {
			value -= y * hi
		} else if y < 0 {
			value -= y * lo
		}
	}
	for i, y := range m.Rows {
		row := &p.Source.Rows[i]
		side(y, row.Lo, row.Hi)
		for k, a := range row.Coef {
			slope[row.Variable(k)] += y * a
		}
	}
	for i, y := range m.Limits {
		side(y, float64(p.Limits[i].Min), float64(p.Limits[i].Max))
	}
	for j, cells := range open {
		least := inf
		for _, c := range cells {
			at := func(x float64) float64 {
				sum := weight*c.Value(cell.Objective, x) + slope[j]*x + curvature[j]*x*x/2
				for i, y := range m.Rows {
					sum += y * c.Value(i, x)
				}
				for _, i := range c.Counts {
					sum += m.Limits[i]
				}
				return sum
			}
			lo, hi := max(c.Lo, -10), min(c.Hi, 10)
			least = min(least, at(lo), at(hi))
			if curvature[j] > 0 {
				least = min(least, at(c.Clamp((at(-1)-at(1))/2/curvature[j])))
			}
		}
		value += least
	}
	return value
}

// plainPrimal returns the relaxed objective of the shares, and their worst miss of a rule.
func plainPrimal(p *Problem, r *Relaxation, open [][]cell.Cell) (value, miss float64) {
	mean := func(of func(j int, c *cell.Cell, x float64) float64) (sum float64) {
		for j, cells := range open {
			for k := range cells {
				sum += r.Share[j][k] * of(j, &cells[k], r.At[j][k])
			}
		}
		return sum
	}
	relaxed := func(stated model.Objective, q *Quadratic) float64 {
		value, _ := stated.Eval(r.X, nil)
		if q != nil {
			value += mean(func(j int, _ *cell.Cell, x float64) float64 { return q.Diagonal[j] * (x*x - r.X[j]*r.X[j]) / 2 })
		}
		return value
	}
	value = relaxed(p.Source.Objective, &p.Objective) + mean(func(_ int, c *cell.Cell, x float64) float64 { return c.Value(cell.Objective, x) })
	if p.Tail != nil {
		value += relaxed(p.Source.CVaR, nil)
	}
	for c, of := range p.Caps {
		miss = max(miss, relaxed(p.Source.Caps[c].Of, of.Quadratic)-of.Max)
	}
	for i, row := range p.Source.Rows {
		v, size := mean(func(j int, c *cell.Cell, x float64) float64 { return c.Value(i, x) + p.Rows.At(j, i)*x }), 1.0
		if row.Coef != nil {
			size = kernel.MaxAbs(row.Coef)
		}
		miss = max(miss, (v-row.Hi)/size, (row.Lo-v)/size)
	}
	count := mean(func(_ int, c *cell.Cell, _ float64) float64 { return float64(len(c.Counts)) })
	return value, max(miss, count-float64(p.Limits[0].Max))
}

// certify checks a solve by duality: a feasible point whose value the dual meets, or a Farkas vector.
func certify(p *Problem, r *Relaxation, open [][]cell.Cell, status Status) error {
	switch {
	case status == Infeasible || status == Stalled && r.path.isOpen: // a refutation may need the ends that the rows imply
		if v := plainDual(p, r, open, 0); !(v > 0) {
			return fmt.Errorf("the Farkas vector gives %g", v)
		}
	case status == Solved:
		primal, miss := plainPrimal(p, r, open)
		dual, allowed := plainDual(p, r, open, 1), 2e-7*math.Abs(primal)+1e-11*r.path.scale
		if !(miss < 1e-6 && math.Abs(primal-dual) <= allowed && math.Abs(r.Value-dual) <= allowed) {
			return fmt.Errorf("primal %.12g, dual %.12g, value %.12g, miss %g", primal, dual, r.Value, miss)
		}
	default:
		return fmt.Errorf("status %d", status)
	}
	return nil
}

func TestSolvesAreCertifiedByDuality(t *testing.T) {
	for _, kind := range kinds {
		t.Run(kind, func(t *testing.T) {
			var count, steps [4]int
			worst := 0
			for seed := range *problems {
				rng := rand.New(rand.NewPCG(uint64(seed), 1))
				p := Compile(mandate(rng, kind, 4+rng.IntN(30), 1+rng.IntN(5)), kernel.Team{})
				r := p.NewRelaxation(kernel.Team{})
				open := narrow(rng, p, []float64{0, 0.3, 0.8}[seed%3])
				status := r.Solve(open, Goal{Cutoff: inf})
				if err := certify(p, r, open, status); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				}
				count[status]++
				steps[status] += r.steps
				worst = max(worst, r.steps)
			}
			t.Logf("%d solved in %.1f steps, %d refuted in %.1f; the most was %d", count[Solved], float64(steps[Solved])/float64(count[Solved]),
				count[Infeasible], float64(steps[Infeasible])/float64(count[Infeasible]), worst)
			if count[Solved] < *problems/4 {
				t.Errorf("only %d were feasible", count[Solved])
			}
		})
	}
}

func TestPointsAreVerifiedAndOptimal(t *testing.T) {
	for _, kind := range kinds {
		found := 0
		for seed := range *problems {
			rng := rand.New(rand.NewPCG(uint64(seed), 2))
			p := Compile(mandate(rng, kind, 4+rng.IntN(30), 1+rng.IntN(5)), kernel.Team{})
			r := p.NewRelaxation(kernel.Team{})
			open := narrow(rng, p, 1)
			x := r.Point(open)
			if x == nil {
				if err := certify(p, r, open, Infeasible); err != nil {
					t.Errorf("%s, seed %d: no point, but %v", kind, seed, err)
				}
				continue
			}
			found++
			value, err := p.Source.Verify(x)
			if dual := plainDual(p, r, open, 1); err != nil || !(value-dual <= 2e-7*math.Abs(value)+1e-11*r.path.scale) {
				t.Errorf("%s, seed %d: value %.12g, dual %.12g, error %v", kind, seed, value, dual, err)
			}
			for j, v := range x {
				if room := min(v-open[j][0].Lo, open[j][0].Hi-v); room > 0 && room < 1e-9*min(1, open[j][0].Hi-open[j][0].Lo) {
					t.Errorf("%s, seed %d: x[%d] is %g from its end", kind, seed, j, room)
				}
			}
		}
		if found < *problems/20 {
			t.Errorf("%s: only %d points", kind, found)
		}
	}
}

// Each optimum is worked out by hand.
func TestDegenerateProblems(t *testing.T) {
	budget := model.Row{Coef: []float64{1, 1}, Lo: 1, Hi: 1}
	box := []sets.Domain{{{Lo: 0, Hi: 1}}, {{Lo: 0, Hi: 1}}}
	first, squares := &model.Quadratic{Linear: []float64{1, 0}}, &model.Quadratic{Diagonal: []float64{2, 2}}
	for name, c := range map[string]struct {
		p          model.Problem
		want, near float64 // +Inf if there is no point
	}{
		"no rules":           {model.Problem{Objective: &model.Quadratic{Diagonal: []float64{2, 2}, Linear: []float64{2, -4}}}, -5, 1e-9},
		"far optimum":        {model.Problem{Objective: &model.Quadratic{Diagonal: []float64{2, 2}, Linear: []float64{2e4, 0}}}, -1e8, 1e-1},
		"no interior":        {model.Problem{Objective: first, Domains: box, Rows: []model.Row{{Coef: []float64{1, 1}, Lo: 2, Hi: inf}}}, 1, 0},
		"repeated row":       {model.Problem{Objective: squares, Domains: box, Rows: []model.Row{budget, budget, budget}}, 0.5, 1e-9},
		"all fixed":          {model.Problem{Objective: squares, Domains: []sets.Domain{{{Lo: 0.1, Hi: 0.1}}, {{Lo: 0.9, Hi: 0.9}}}, Rows: []model.Row{budget}}, 0.82, 1e-15},
		"an ulp wide":        {model.Problem{Objective: squares, Domains: []sets.Domain{{{Lo: 0.1, Hi: math.Nextafter(0.1, 1)}}, box[1]}, Rows: []model.Row{budget}}, 0.82, 1e-9},
		"cap that just fits": {model.Problem{Objective: first, Domains: box, Rows: []model.Row{budget}, Caps: []model.Cap{{Of: squares, Max: 0.5}}}, 0.5, 1e-4},
		"cap just too low":   {model.Problem{Objective: first, Domains: box, Rows: []model.Row{budget}, Caps: []model.Cap{{Of: squares, Max: 0.5 - 1e-7}}}, inf, 0},
		"rows just apart":    {model.Problem{Objective: first, Domains: box, Rows: []model.Row{budget, {Coef: []float64{1, 1}, Lo: 1 + 1e-7, Hi: inf}}}, inf, 0},
		"zero objective":     {model.Problem{Objective: &model.Quadratic{}, Domains: box, Rows: []model.Row{budget}}, 0, 0},
	} {
		c.p.Dim = 2
		p := Compile(&c.p, kernel.Team{})
		r := p.NewRelaxation(kernel.Team{})
		if math.IsInf(c.want, 1) {
			if status := r.Solve(p.Cells, Goal{Cutoff: inf}); status != Infeasible || !(plainDual(p, r, p.Cells, 0) > 0) {
				t.Errorf("%s: status %d, and no refutation", name, status)
			}
			continue
		}
		if value, err := c.p.Verify(r.Point(p.Cells)); err != nil || math.Abs(value-c.want) > c.near || math.Abs(r.Value-c.want) > c.near+1e-9 {
			t.Errorf("%s: value %.15g, dual %.15g, error %v; want %g", name, value, r.Value, err, c.want)
		}
	}
}

func TestAnUnboundedRelaxationHasNoValue(t *testing.T) {
	p := Compile(&model.Problem{Dim: 1, Objective: &model.Quadratic{Linear: []float64{1}}}, kernel.Team{})
	if r := p.NewRelaxation(kernel.Team{}); r.Solve(p.Cells, Goal{Cutoff: 0}) != Stalled || !math.IsInf(r.Value, -1) {
		t.Errorf("the value is %g", r.Value)
	}
}

func TestEarlyStopsLeaveABound(t *testing.T) {
	p := Compile(mandate(rand.New(rand.NewPCG(1, 3)), "tracking", 400, 20), kernel.Team{})
	r := p.NewRelaxation(kernel.Team{})
	r.Solve(p.Cells, Goal{Cutoff: inf})
	optimum, steps, x := r.Value, r.steps, slices.Clone(r.X)

	status := r.Solve(p.Cells, Goal{Cutoff: optimum / 2})
	if dual := plainDual(p, r, p.Cells, 1); status != CutOff || r.steps >= steps || dual <= optimum/2 || dual > optimum {
		t.Errorf("status %d after %d of %d steps, with %g of %g", status, r.steps, steps, dual, optimum)
	}
	r.Solve(p.Cells, Goal{Cutoff: inf})
	if !slices.Equal(r.X, x) {
		t.Error("a solve depends on those before it")
	}
	r = p.NewRelaxation(kernel.Team{Stop: func() bool { return true }})
	status = r.Solve(p.Cells, Goal{Cutoff: inf})
	if dual := plainDual(p, r, p.Cells, 1); status != Stalled || r.steps >= steps || dual > optimum || math.Abs(dual-r.Value) > 1e-9 {
		t.Errorf("cancelled: status %d after %d of %d steps, with %g and %g of %g", status, r.steps, steps, dual, r.Value, optimum)
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		kind       string
		n, factors int
	}{{"variance", 25, 4}, {"dense", 25, 0}, {"cap", 25, 4}, {"tail", 25, 0}, {"tracking", 1000, 50}, {"caps", 1000, 30}, {"tracking", 30000, 60}} {
		b.Run(fmt.Sprintf("%s/%d", c.kind, c.n), func(b *testing.B) {
			p := Compile(mandate(rand.New(rand.NewPCG(3, 3)), c.kind, c.n, c.factors), kernel.Team{})
			r := p.NewRelaxation(kernel.Team{})
			b.ReportAllocs()
			for b.Loop() {
				r.Work = 0
				if status := r.Solve(p.Cells, Goal{Gap: 1e-6, Cutoff: inf}); status != Solved {
					b.Fatalf("status %d", status)
				}
			}
			b.ReportMetric(float64(r.steps), "steps")
			b.ReportMetric(float64(r.Work), "work")
			b.ReportMetric(float64(len(r.path.pieces)), "cells")
		})
	}
}
