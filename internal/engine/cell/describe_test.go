package cell

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var inf = math.Inf(1)

// randomVariable returns a problem of one variable whose rows and limits reject
// no value. Its data are few and round, so that ends often meet.
func randomVariable(rng *rand.Rand) *model.Problem {
	grain := []float64{0.25, 0.1}[rng.IntN(2)]
	number := func() float64 { return grain * float64(rng.IntN(17)-8) }
	interval := func() sets.Interval {
		a, b := number(), number()
		return []sets.Interval{{Lo: a, Hi: a}, {Lo: min(a, b), Hi: max(a, b)}, {Lo: min(a, b), Hi: max(a, b)}, {Lo: -inf, Hi: a}, {Lo: a, Hi: inf}}[rng.IntN(5)]
	}
	terms := func() []model.Term {
		list := make([]model.Term, rng.IntN(3))
		for i := range list {
			for range rng.IntN(4) {
				in := interval()
				list[i].Pieces = append(list[i].Pieces, model.Piece{Lo: in.Lo, Hi: in.Hi, Slope: float64(rng.IntN(3) - 1), Offset: number() * float64(rng.IntN(2))})
			}
		}
		return list
	}
	distance := func() *sets.L1 {
		return &sets.L1{Weights: []float64{float64(rng.IntN(3))}, Center: []float64{number()}}
	}
	p := &model.Problem{Dim: 1, Objective: &model.Quadratic{}, Domains: make([]sets.Domain, 1), Costs: []float64{float64(rng.IntN(2))}, Terms: terms(), Penalty: distance()}
	p.Rows = []model.Row{{Terms: terms(), Lo: -inf, Hi: inf}, {Terms: terms(), Abs: distance(), Lo: -inf, Hi: inf}}
	for range rng.IntN(4) {
		p.Domains[0] = append(p.Domains[0], interval())
	}
	for range rng.IntN(3) {
		p.Limits = append(p.Limits, model.Limit{Center: []float64{number()}})
	}
	switch rng.IntN(3) {
	case 0:
		p.Integer = []bool{true}
	case 1:
		p.Steps = []model.Step{{Origin: number(), Size: grain * float64(1+rng.IntN(3))}}
	}
	return p
}

// probes returns the values at which something may happen, their neighbours, and some between.
func probes(p *model.Problem) (list []float64) {
	for k := -24.0; k <= 24; k++ {
		for _, x := range []float64{0.125 * k, 0.1 * k, math.FMA(k, p.Step(0).Size, p.Step(0).Origin)} {
			list = append(list, x, math.Nextafter(x, inf), math.Nextafter(x, -inf))
		}
	}
	return list
}

func TestCellsHoldWhatVerifyAdmitsAndNothingElse(t *testing.T) {
	for seed := range uint64(1500) {
		p := randomVariable(rand.New(rand.NewPCG(seed, 1)))
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		all, _ := Describe(p)
		cells, limits := all[0], p.Limits
		p.Limits = nil
		if !slices.IsSortedFunc(cells, func(a, b Cell) int { return slices.Compare([]float64{a.Lo, a.Hi}, []float64{b.Lo, b.Hi}) }) {
			t.Fatalf("seed %d: not ascending: %v", seed, cells)
		}
		for _, c := range cells {
			for _, end := range []float64{c.Lo, c.Hi} {
				if _, err := p.Verify([]float64{end}); err != nil && !math.IsInf(end, 0) {
					t.Fatalf("seed %d: the end of %v: %v", seed, c, err)
				}
			}
		}
		for _, v := range probes(p) {
			x := []float64{v}
			objective, err := p.Verify(x)
			var counts []int
			for l := range limits {
				if limits[l].Count(x) > 0 {
					counts = append(counts, l)
				}
			}
			exact := false
			for _, c := range cells {
				if !c.Contains(v) {
					continue
				}
				cost := 0.0 // an interval without a step may charge at a rest within it
				if v == 0 {
					cost = c.Cost
				}
				miss := math.Abs(c.Value(Objective, v)-cost-objective) + math.Abs(c.Value(0, v)-p.Rows[0].Value(x)) + math.Abs(c.Value(1, v)-p.Rows[1].Value(x))
				same := cost == 0 && slices.Equal(c.Counts, counts)
				if err != nil || miss > 1e-13 || !same && (c.Step.Size != 0 || c.IsPoint()) {
					t.Fatalf("seed %d: %+v is wrong at %v, by %g (%v)", seed, c, v, miss, err)
				}
				exact = exact || same
			}
			if err == nil && !exact {
				t.Fatalf("seed %d: no cell is exact at %v: %+v", seed, v, cells)
			}
		}
	}
}

func TestEndsMoveInOnlyAtJumps(t *testing.T) {
	fee := []model.Piece{{Lo: 0.5, Hi: 0.5}, {Lo: -inf, Hi: inf, Offset: 3}}
	kink := []model.Piece{{Lo: 0, Hi: 0.3, Slope: 0.1}, {Lo: 0.3, Hi: 1, Slope: 0.7, Offset: -0.18}} // they meet but for round-off
	for name, c := range map[string]struct {
		pieces []model.Piece
		step   model.Step
		want   []sets.Interval
	}{
		"fee":         {fee, model.Step{}, []sets.Interval{{Hi: math.Nextafter(0.5, 0)}, {Lo: 0.5, Hi: 0.5}, {Lo: math.Nextafter(0.5, 1), Hi: 1}}},
		"fee on lots": {fee, model.Step{Origin: 0.5, Size: 0.1875}, []sets.Interval{{Lo: 0.125, Hi: 0.3125}, {Lo: 0.5, Hi: 0.5}, {Lo: 0.6875, Hi: 0.875}}},
		"kink":        {kink, model.Step{}, []sets.Interval{{Hi: 0.3}, {Lo: 0.3, Hi: 1}}},
		"no value":    {nil, model.Step{Origin: -1, Size: 3}, nil},
	} {
		cells, _ := Describe(&model.Problem{Dim: 1, Domains: []sets.Domain{sets.Between(0, 1)}, Steps: []model.Step{c.step}, Terms: []model.Term{{Pieces: c.pieces}}})
		var got []sets.Interval
		for _, cell := range cells[0] {
			got = append(got, sets.Interval{Lo: cell.Lo, Hi: cell.Hi})
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestLimitsThatCellsCannotCountAreLeftOut(t *testing.T) {
	p := &model.Problem{Dim: 3, Limits: []model.Limit{model.AtMost(3), {Max: 1, Groups: []int{0, 0, 1}}, {Index: []int{2, 0}, Max: 1}}}
	cells, limits := DescribePlain(p)
	counted := []Plain{{Lo: -inf, Hi: inf, Counts: []int{0}}, {}}
	if want := [][]Plain{counted, {{Lo: -inf, Hi: inf}}, counted}; !reflect.DeepEqual(cells, want) || !slices.Equal(limits, []Limit{{Max: 1, Size: 2}}) {
		t.Errorf("got %v and %v", cells, limits)
	}
}

func TestRoundingFindsTheNeighboursOnTheStep(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for range 20_000 {
		step := model.Step{Origin: rng.NormFloat64(), Size: math.Pow(10, -13*rng.Float64())}
		c, k := Cell{Lo: -inf, Hi: inf, Step: step}, math.Round(rng.NormFloat64()/step.Size)
		at := func(k float64) float64 { return math.FMA(k, step.Size, step.Origin) }
		x, above, below := at(k), math.Nextafter(at(k), inf), math.Nextafter(at(k), -inf)
		got := []float64{c.Floor(x), c.Ceil(x), c.Nearest(above), c.Floor(above), c.Ceil(below), c.Ceil(above), c.Floor(below)}
		if want := []float64{x, x, x, x, x, at(k + 1), at(k - 1)}; !slices.Equal(got, want) {
			t.Fatalf("%+v at %v: got %v, want %v", step, k, got, want)
		}
	}
}

// An account of 30,000 assets, each with a fee and eight tax lots.
func BenchmarkDescribe(b *testing.B) {
	const n = 30_000
	p := &model.Problem{Dim: n, Limits: []model.Limit{model.AtMost(100)}, Rows: make([]model.Row, 1)}
	for j := range n {
		fee := model.Term{Variable: j, Pieces: []model.Piece{{Lo: 0.5, Hi: 0.5}, {Lo: -inf, Hi: inf, Offset: 1e-4}}}
		tax := model.Term{Variable: j}
		for lot := range 8 {
			tax.Pieces = append(tax.Pieces, model.Piece{Lo: float64(7-lot) / 16, Hi: float64(8-lot) / 16, Slope: -float64(lot), Offset: float64(lot)})
		}
		p.Terms, p.Rows[0].Terms = append(p.Terms, fee, tax), append(p.Rows[0].Terms, fee)
		p.Domains, p.Steps = append(p.Domains, sets.ZeroOr(sets.Interval{Hi: 1})), append(p.Steps, model.Step{Origin: 0.5, Size: 1e-3})
	}
	b.ReportAllocs()
	for b.Loop() {
		Describe(p)
	}
}
