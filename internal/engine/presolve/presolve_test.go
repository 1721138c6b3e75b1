package presolve_test

import (
	"bytes"
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
	"github.com/ellzero/ellzero/sets"
)

var (
	seeds = flag.Int("seeds", 600, "how many problems each property test draws")
	inf   = math.Inf(1)
)

// A draft is a big-M model, with the same rules stated without M as its oracle.
type draft struct {
	*rand.Rand
	p *model.Problem
	n int // the first n variables are continuous, and the rest binary
	// allows says, per link, to what a setting of the binaries confines a variable.
	allows []func(x []float64) (j int, in sets.Interval)
	plain  []model.Row // the rows without M
}

// add states lo ≤ Σ coef·x ≤ hi in some scale, sign and order.
func (d *draft) add(index []int, coef []float64, lo, hi float64) model.Row {
	scale := []float64{1, -1, 3, -0.125, 1024}[d.IntN(5)]
	r := model.Row{Lo: min(scale*lo, scale*hi), Hi: max(scale*lo, scale*hi)}
	for _, k := range d.Perm(len(index)) {
		r.Index, r.Coef = append(r.Index, index[k]), append(r.Coef, scale*coef[k])
	}
	d.p.Rows = append(d.p.Rows, r)
	return r
}

// link states sign·x[j] ≤ base + Σ coef·z.
func (d *draft) link(j int, sign, base float64, zs []int, coef ...float64) {
	row := []float64{sign}
	for _, a := range coef {
		row = append(row, -a)
	}
	d.add(append([]int{j}, zs...), row, -inf, base)
	d.allows = append(d.allows, func(x []float64) (int, sets.Interval) {
		end := base
		for k, z := range zs {
			end += coef[k] * x[z]
		}
		if sign > 0 {
			return j, sets.Interval{Lo: -inf, Hi: end}
		}
		return j, sets.Interval{Lo: -end, Hi: inf}
	})
}

func (d *draft) binary() int {
	d.p.Domains, d.p.Integer = append(d.p.Domains, sets.Between(0, 1)), append(d.p.Integer, true)
	d.p.Dim++
	return d.p.Dim - 1
}

// switched draws a model. If tangled, some of its links are no switch of one variable.
func switched(seed int, tangled bool) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(uint64(seed), 13))}
	d.n = 2 + d.IntN(2)
	d.p = &model.Problem{Dim: d.n, Domains: make([]sets.Domain, d.n), Integer: make([]bool, d.n)}
	big, curved, kinds := math.Pow(10, float64(1+d.IntN(12))), d.IntN(2) == 0, 5
	if tangled {
		kinds = 8
	}
	for j := range d.n {
		d.p.Domains[j] = sets.Between(0, inf)
		z, size := d.binary(), float64(1+d.IntN(4))/4
		switch d.IntN(kinds) {
		case 0:
			d.link(j, 1, 0, []int{z}, big)
		case 1: // a minimum size
			d.link(j, 1, 0, []int{z}, big)
			d.link(j, -1, 0, []int{z}, -size)
		case 2: // either sign
			if curved {
				d.p.Domains[j] = nil
			}
			d.link(j, 1, 0, []int{z}, big)
			d.link(j, -1, 0, []int{z}, big)
		case 3: // long or short
			zs := []int{z, d.binary()}
			d.p.Domains[j] = nil
			d.link(j, 1, 0, zs, big, -size)
			d.link(j, -1, 0, zs, -size, 2)
			d.plain = append(d.plain, d.add(zs, []float64{1, 1}, -inf, 1))
		case 4: // on at zero
			d.link(j, 1, big, []int{z}, -big)
		case 5: // shared
			d.link(j, 1, 0, []int{d.n}, big)
		case 6: // cancelling
			d.link(j, 1, 0, []int{z, d.binary()}, big, -big)
		case 7: // a cap that another's switch imposes
			d.link(j, 1, big+size, []int{d.n}, -big)
		}
	}
	d.addCounts()
	d.addObjective(curved)
	return d
}

func (d *draft) addCounts() {
	for range d.IntN(3) {
		zs := d.Perm(d.p.Dim - d.n)
		zs = zs[:max(2, len(zs)-d.IntN(2))]
		for k := range zs {
			zs[k] += d.n
		}
		k := float64(1 + d.IntN(2))
		sides := [][2]float64{{-inf, k}, {-inf, k + 0.5}, {k, k}, {k, inf}}[d.IntN(4)]
		d.plain = append(d.plain, d.add(zs, slices.Repeat([]float64{1}, len(zs)), sides[0], sides[1]))
	}
	demand := float64(1+d.IntN(6)) / 2
	d.plain = append(d.plain, d.add(d.Perm(d.n), slices.Repeat([]float64{1}, d.n), demand, []float64{demand, inf}[d.IntN(2)]))
	if d.IntN(8) == 0 {
		d.p.Limits = []model.Limit{{Index: d.Perm(d.p.Dim)[:3], Max: 2}}
	}
}

func (d *draft) addObjective(curved bool) {
	q, charged := &model.Quadratic{Linear: make([]float64, d.p.Dim)}, d.IntN(2) == 0
	for j := range q.Linear {
		if j < d.n {
			q.Linear[j] = 0.5 + d.Float64()
		} else if charged {
			q.Linear[j] = 3*d.Float64() - 0.2
		}
	}
	if curved {
		f := mat.NewDense(d.n+1, d.p.Dim, nil)
		for i := range d.n + 1 {
			for j := range d.n {
				f.Set(i, j, d.NormFloat64())
			}
		}
		q.F = f
		if d.IntN(2) == 0 {
			var gram mat.SymDense
			gram.SymOuterK(1, f.T())
			q.F, q.Q = nil, &gram
		}
	}
	d.p.Objective = q
}

// optimum tries every setting of the binaries, each a problem in which M is only a bound.
func (d *draft) optimum() float64 {
	best := inf
	for on := range 1 << (d.p.Dim - d.n) {
		fixed, x := *d.p, make([]float64, d.p.Dim)
		fixed.Rows, fixed.Domains = d.plain, slices.Clone(d.p.Domains)
		for z := d.n; z < d.p.Dim; z++ {
			x[z] = float64(on >> (z - d.n) & 1)
			fixed.Domains[z] = sets.Between(x[z], x[z])
		}
		for _, allows := range d.allows {
			j, in := allows(x)
			hull := fixed.Domains[j].Hull()
			fixed.Domains[j] = sets.Between(max(in.Lo, hull.Lo), min(in.Hi, hull.Hi))
		}
		if fixed.Validate() == nil {
			best = min(best, brute.Solve(&fixed).Value)
		}
	}
	return best
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-6*(1+min(math.Abs(a), math.Abs(b)))
}

func TestReductionKeepsTheOptimum(t *testing.T) {
	reduced := 0
	for seed := range *seeds {
		d := switched(seed, false)
		r := presolve.Reduce(d.p)
		if r == nil || r.Problem.Dim > d.n { // some binaries stay
			continue
		}
		reduced++
		if err := r.Problem.Validate(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		got, want := brute.Solve(r.Problem), d.optimum()
		if !near(got.Value, want) {
			t.Fatalf("seed %d: the optimum %g became %g", seed, want, got.Value)
		}
		if got.Feasible() {
			if value, err := d.p.Verify(r.Postsolve(got.X)); err != nil || !near(value, want) {
				t.Fatalf("seed %d: the point mapped back has %g, %v; want %g", seed, value, err, want)
			}
		}
	}
	if reduced < *seeds/4 {
		t.Errorf("only %d of %d problems lost all their switches", reduced, *seeds)
	}
}

func TestBigMIsSolvedWhetherRecognisedOrNot(t *testing.T) {
	for seed := range *seeds {
		d := switched(seed, seed%2 == 0)
		want, name := d.optimum(), []string{"auto", "exact"}[seed/2%2]
		r, err := ellzero.Solve(context.Background(), d.p, ellzero.Options{Method: name, Threads: 1, Gap: 1e-6, Effort: 0.01, SkipConflict: true})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if !near(r.Objective, want) || r.Status != ellzero.Optimal && r.Status != ellzero.Infeasible {
			t.Errorf("seed %d, %s: %s (%s) at %g with bound %g; the optimum is %g", seed, name, r.Status, r.Stop, r.Objective, r.Bound, want)
		}
	}
}

func TestUndoesOurOwnExport(t *testing.T) {
	sides := sets.ZeroOr(sets.Interval{Lo: -0.5, Hi: -0.1}, sets.Interval{Lo: 0.1, Hi: 0.9})
	p := &model.Problem{Dim: 4, Objective: &model.Quadratic{Diagonal: []float64{1, 2, 3, 4}, Linear: []float64{0, 0, 0, 2}},
		Domains: []sets.Domain{sets.Between(0, 1), sides, sets.Between(0, 1), sides}, Costs: []float64{0.01, 0.02, 0, 0.03},
		Rows:   []model.Row{{Coef: []float64{1, 1, 1, 1}, Lo: 1, Hi: 1}},
		Limits: []model.Limit{{Max: 3}, {Center: []float64{0.3, 0.3, 0.4, 0}, Max: 2}}}
	var file bytes.Buffer
	if _, err := (&mps.Model{Problem: p}).Write(&file, mps.WriteOptions{LP: true}); err != nil {
		t.Fatal(err)
	}
	m, err := mps.Read(&file)
	if err != nil {
		t.Fatal(err)
	}
	r := presolve.Reduce(m.Problem)
	if r == nil || r.Problem.Dim != p.Dim || len(r.Problem.Rows) != 1 {
		t.Fatalf("got %+v", r)
	}
	want := brute.Solve(p).Value
	if got, err := m.Problem.Verify(r.Postsolve(brute.Solve(r.Problem).X)); err != nil || !near(got, want) {
		t.Errorf("got %g, %v; want %g", got, err, want)
	}
}

func TestProgressIsLiveAndPointsAreAsStated(t *testing.T) {
	p := &model.Problem{Dim: 4, Objective: &model.Quadratic{Linear: []float64{1, 2, 100, 50}},
		Domains: []sets.Domain{sets.Between(0, inf), sets.Between(0, inf), sets.Between(0, 1), sets.Between(0, 1)},
		Integer: []bool{false, false, true, true},
		Rows: []model.Row{{Coef: []float64{1, 1, 0, 0}, Lo: 0.5, Hi: inf},
			{Coef: []float64{1, 0, -1e12, 0}, Lo: -inf}, {Coef: []float64{0, 1, 0, -1e12}, Lo: -inf}}}
	for _, name := range []string{"auto", "exact", "search"} {
		last := inf
		r, err := ellzero.Solve(context.Background(), p, ellzero.Options{Method: name, Progress: func(e ellzero.Progress) { last = e.Objective }})
		if err != nil || !slices.EqualFunc(r.X, []float64{0, 0.5, 0, 1}, near) || last != r.Objective {
			t.Errorf("%s: got %+v, %v, after progress to %g", name, r, err, last)
		}
	}
}

// Any of the three items needs the one switch, whose cost makes two of them worth taking and not one.
func TestOneSwitchOverWholeNumbers(t *testing.T) {
	for _, big := range []float64{10, 1e6, 1e9, 1e12} {
		for _, most := range []float64{1, 2} { // binary items, and integer ones
			for taken, want := range map[float64]float64{1: 0, 2: 5 - 4 - max(3, 4*(most-1))} {
				item := sets.Between(0, most)
				p := &model.Problem{Dim: 4, Objective: &model.Quadratic{Linear: []float64{-4, -3, -2, 5}},
					Domains: []sets.Domain{item, item, item, sets.Between(0, 1)}, Integer: []bool{true, true, true, true},
					Rows: []model.Row{{Coef: []float64{1, 1, 1, -big}, Lo: -inf}, {Coef: []float64{1, 1, 1, 0}, Lo: -inf, Hi: taken}}}
				r, err := ellzero.Solve(context.Background(), p, ellzero.Options{})
				if err != nil || r.Status != ellzero.Optimal || r.Objective != want {
					t.Errorf("M = %g, %g items of at most %g: got %+v, %v; want %g", big, taken, most, r, err, want)
				}
			}
		}
	}
}

// 0.3/0.1 is below 3 in binary, and 1/3 is rounded down.
func TestLinksAreRoundedOutward(t *testing.T) {
	p := &model.Problem{Dim: 4, Objective: &model.Quadratic{}, Integer: []bool{true, false, true, true},
		Domains: []sets.Domain{sets.Between(0, inf), sets.Between(0, inf), sets.Between(0, 1), sets.Between(0, 1)},
		Rows:    []model.Row{{Coef: []float64{0.1, 0, -0.3, 0}, Lo: -inf}, {Coef: []float64{0, 3, 0, -1}, Lo: -inf}}}
	r := presolve.Reduce(p)
	x := []float64{r.Problem.Domains[0].Hull().Hi, r.Problem.Domains[1].Hull().Hi}
	if _, err := p.Verify(r.Postsolve(x)); err != nil || x[0] != 3 || math.FMA(3, x[1], -1) < 0 {
		t.Errorf("the ends are %v: %v", x, err)
	}
}
