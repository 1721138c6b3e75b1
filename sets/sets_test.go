package sets_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/sets"
)

// project works in place on a copy of x.
func project(s sets.Set, x []float64) []float64 {
	v := slices.Clone(x)
	s.Project(v, v)
	return v
}

// A specimen is a set in six dimensions with a test of membership of its own.
type specimen struct {
	sets.Set
	excess func(x []float64) float64 // positive outside
	convex bool
}

const dim = 6

func randomBox(rng *rand.Rand, n int) sets.Box {
	b := sets.Box{Lo: make([]float64, n), Hi: make([]float64, n)}
	for j := range n {
		b.Lo[j], b.Hi[j] = -[]float64{0, 0.5, math.Inf(1)}[rng.IntN(3)], []float64{0, 1, math.Inf(1)}[rng.IntN(3)]
	}
	return b
}

func boxExcess(b sets.Box, x []float64) (excess float64) {
	for j, v := range x {
		excess = max(excess, b.Lo[j]-v, v-b.Hi[j])
	}
	return excess
}

// randomPolyhedron holds center, often as a degenerate vertex.
func randomPolyhedron(rng *rand.Rand, center []float64, rows int) sets.Polyhedron {
	p := sets.Polyhedron{A: mat.NewDense(rows, len(center), nil), Bounds: randomBox(rng, len(center))}
	sides := randomBox(rng, rows)
	for i := range rows {
		row := p.A.(*mat.Dense).RawRowView(i)
		for j := range row {
			row[j] = quarter(rng)
		}
		p.Lo, p.Hi = append(p.Lo, sides.Lo[i]+floats.Dot(row, center)), append(p.Hi, sides.Hi[i]+floats.Dot(row, center))
	}
	floats.Add(p.Bounds.Lo, center)
	floats.Add(p.Bounds.Hi, center)
	return p
}

func polyhedronExcess(p sets.Polyhedron, x []float64) float64 {
	var image mat.VecDense
	image.MulVec(p.A, mat.NewVecDense(len(x), x))
	return max(boxExcess(p.Bounds, x), boxExcess(sets.Box{Lo: p.Lo, Hi: p.Hi}, image.RawVector().Data))
}

func specimens(rng *rand.Rand) []specimen {
	box, center, size := randomBox(rng, dim), normals(rng, dim, 1), 0.25+math.Abs(quarter(rng))
	polyhedron := randomPolyhedron(rng, center, 1+rng.IntN(9))
	switching := func(b sets.Box) func([]float64) float64 {
		return func(x []float64) float64 {
			return max(boxExcess(b, x), math.Abs(x[0]*x[3]), math.Abs(x[1]*x[4]), math.Abs(x[2]*x[5]))
		}
	}
	minors := func(x []float64) float64 { // of a 2×3 matrix
		return max(math.Abs(x[0]*x[4]-x[1]*x[3]), math.Abs(x[0]*x[5]-x[2]*x[3]), math.Abs(x[1]*x[5]-x[2]*x[4]))
	}
	ball := func(x []float64) float64 { return floats.Distance(x, center, 2) - size }
	cone := func(x []float64) float64 { return floats.Norm(x[1:], 2) - x[0] }
	inf := math.Inf(1)
	return []specimen{
		{sets.Zero{}, func(x []float64) float64 { return floats.Norm(x, 1) }, true},
		{sets.Orthant{}, func(x []float64) float64 { return -floats.Min(x) }, true},
		{box, func(x []float64) float64 { return boxExcess(box, x) }, true},
		{sets.Ball{Center: center, Radius: size}, ball, true},
		{sets.Ball{Radius: size}, func(x []float64) float64 { return floats.Norm(x, 2) - size }, true},
		{sets.Simplex{}, func(x []float64) float64 { return max(-floats.Min(x), math.Abs(floats.Sum(x)-1)) }, true},
		{sets.Simplex{Sum: size}, func(x []float64) float64 { return max(-floats.Min(x), math.Abs(floats.Sum(x)-size)) }, true},
		{sets.Cone{}, cone, true},
		{polyhedron, func(x []float64) float64 { return polyhedronExcess(polyhedron, x) }, true},
		{sets.Switching(box), switching(box), false},
		{sets.Complementarity(3), switching(sets.Box{Lo: make([]float64, dim), Hi: slices.Repeat([]float64{inf}, dim)}), false},
		{sets.RelaxedSparsity(3), switching(sets.Box{Lo: []float64{-inf, -inf, -inf, 0, 0, 0}, Hi: []float64{inf, inf, inf, 1, 1, 1}}), false},
		{sets.Rank{Rows: 2, Cols: 3, Max: 1}, minors, false},
		{sets.Rank{Rows: 3, Cols: 2, Max: 1}, func(x []float64) float64 { return minors([]float64{x[0], x[2], x[4], x[1], x[3], x[5]}) }, false},
		{
			sets.Union{polyhedron, sets.Cone{}, sets.Ball{Center: center, Radius: size}},
			func(x []float64) float64 { return min(polyhedronExcess(polyhedron, x), cone(x), ball(x)) }, false,
		},
		{
			sets.Product{{Size: 1}, {Size: 4, Set: sets.PSDRank{Size: 2, Max: 1}}, {Size: 1, Set: sets.Orthant{}}},
			func(x []float64) float64 {
				return max(-x[1], -x[4], -x[5], math.Abs(x[2]-x[3]), math.Abs(x[1]*x[4]-x[2]*x[3]))
			}, false,
		},
	}
}

func TestProjectionProperties(t *testing.T) {
	const tolerance = 1e-11
	rng := rand.New(rand.NewPCG(8, 8))
	for range 100 {
		for _, s := range specimens(rng) {
			if err := s.Set.(sets.Checker).Check(dim); err != nil {
				t.Fatalf("%#v: %v", s.Set, err)
			}
			warm := sets.Warm(s.Set)
			var points, members [][]float64
			for i := range 20 {
				x, v := normals(rng, dim, 2), normals(rng, dim, 1)
				if i%2 == 1 {
					floats.AddScaledTo(x, points[i-1], 0.05, x)
				}
				s.Project(v, x)
				points, members = append(points, x), append(members, v)
				for fault, size := range map[string]float64{
					"outside the set":    s.excess(v),
					"not idempotent":     floats.Distance(project(s, v), v, 2),
					"different in place": floats.Distance(project(s, x), v, 2),
					"different if warm":  floats.Distance(project(warm, x), v, 2),
					"not in Indicator":   sets.Indicator{Set: s}.Value(v),
				} {
					if !(size <= tolerance) {
						t.Fatalf("%#v at %v: %v is %s by %g", s.Set, x, v, fault, size)
					}
				}
				if s.excess(x) > 1e-6 && (sets.Indicator{Set: s}).Value(x) == 0 {
					t.Fatalf("%#v: Indicator admits %v", s.Set, x)
				}
			}
			for i, x := range points {
				v := members[i]
				for _, other := range members {
					// Seen from the projection on a convex set, no member lies towards x.
					towards := floats.Dot(floats.SubTo(make([]float64, dim), x, v), floats.SubTo(make([]float64, dim), other, v))
					if floats.Distance(x, other, 2) < floats.Distance(x, v, 2)-tolerance || s.convex && towards > tolerance {
						t.Fatalf("%#v at %v: %v shows that %v is not nearest", s.Set, x, other, v)
					}
				}
			}
		}
	}
}

func TestProjectionsOutliveBadNumbers(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for range 30 {
		for _, s := range specimens(rng) {
			warm := sets.Warm(s.Set)
			for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e308, -1e200, 5e-324} {
				x := normals(rng, dim, 1)
				spoilt := slices.Clone(x)
				spoilt[rng.IntN(dim)] = bad
				if v := project(warm, spoilt); math.IsNaN(bad) && s.Set != (sets.Zero{}) && !floats.HasNaN(v) {
					t.Fatalf("%#v at %v: %v hides the NaN", s.Set, spoilt, v)
				}
				if got, want := project(warm, x), project(s, x); !floats.EqualApprox(got, want, 1e-11) {
					t.Fatalf("%#v after %v: got %v, want %v", s.Set, bad, got, want)
				}
			}
		}
	}
}

func TestSetsServeSeveralGoroutines(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for _, s := range specimens(rng) {
		x := normals(rng, dim, 2)
		want := project(s, x)
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				if !slices.Equal(project(s, x), want) || !slices.Equal(project(sets.Warm(s.Set), x), want) {
					t.Errorf("%T: the answers differ", s.Set)
				}
			})
		}
		group.Wait()
	}
}

func TestSimplexWithTiesAndOffsets(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	for range 2000 {
		x, s := make([]float64, 1+rng.IntN(60)), sets.Simplex{Sum: float64(1 + rng.IntN(20))}
		for j := range x {
			x[j] = quarter(rng)
		}
		total, threshold := 0.0, math.Inf(-1)
		for i, v := range slices.Backward(slices.Sorted(slices.Values(x))) {
			total += v
			threshold = max(threshold, (total-s.Sum)/float64(len(x)-i))
		}
		shifted := slices.Clone(x)
		floats.AddConst(1e12, shifted)
		for j, v := range project(s, shifted) {
			if want := max(x[j]-threshold, 0); !(math.Abs(v-want) < 1e-13) {
				t.Fatalf("%+v at %v: entry %d is %v, want %v", s, x, j, v, want)
			}
		}
	}
}

func TestSwitchingAgainstEveryChoice(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 12))
	for range 2000 {
		box, x := randomBox(rng, 2), []float64{quarter(rng), quarter(rng)}
		clamped := project(box, x)
		want, other := []float64{clamped[0], 0}, []float64{0, clamped[1]}
		if floats.Distance(other, x, 2) < floats.Distance(want, x, 2)-1e-12 {
			want = other
		}
		if got := project(sets.Switching(box), x); !slices.Equal(got, want) {
			t.Fatalf("%+v at %v: got %v, want %v", box, x, got, want)
		}
	}
}

func TestBoxAsAPenalty(t *testing.T) {
	var g sets.Proximal = sets.Box{Hi: []float64{1, 1}}
	x := []float64{-5, 2}
	outside := g.Value(x)
	g.Prox(x, x, 3)
	if !math.IsInf(outside, 1) || g.Value(x) != 0 || !slices.Equal(x, []float64{-5, 1}) {
		t.Errorf("got the value %v, then %v at %v", outside, g.Value(x), x)
	}
}

func TestSetsNameTheirFaults(t *testing.T) {
	ones, nan := mat.NewDense(1, 3, []float64{1, 1, 1}), math.NaN()
	for want, part := range map[string]sets.Checker{
		"Hi has 1 entries":        sets.Box{Hi: []float64{1}},
		"in Lo[1] and Hi[1]":      sets.Box{Lo: []float64{0, nan, 0}},
		"Radius is NaN":           sets.Ball{Radius: nan},
		"Center has 1":            sets.Ball{Center: []float64{1}},
		"Sum is -1":               sets.Simplex{Sum: -1},
		"no matrix A":             sets.Polyhedron{A: (*mat.Dense)(nil)},
		"has 1 columns":           sets.Polyhedron{A: ones.T()},
		"A has NaN":               sets.Polyhedron{A: mat.NewDense(1, 3, []float64{1, nan, 1})},
		"in Bounds":               sets.Polyhedron{A: ones, Bounds: sets.Box{Lo: []float64{0}}},
		"Polyhedron is empty":     sets.Polyhedron{A: ones, Hi: []float64{-1}, Bounds: sets.Box{Lo: make([]float64, 3)}},
		"is empty: loosen":        sets.Polyhedron{A: mat.NewDense(1, 3, nil), Lo: []float64{1}},
		"is 2×2":                  sets.PSDRank{Size: 2},
		"Max is -1":               sets.Rank{Rows: 1, Cols: 3, Max: -1},
		"even number":             sets.Switching{},
		"cannot be switched off":  sets.Product{{Size: 2, Set: sets.Switching{Lo: []float64{0, 1}}}, {Size: 1}},
		"blocks cover 2":          sets.Product{{Size: 2}},
		"block 0 has Size 0":      sets.Product{{Set: sets.Cone{}}},
		"Union is empty":          sets.Union{},
		"member 1: the set is ni": sets.Union{sets.Zero{}, nil},
		"the set is nil":          sets.Indicator{},
	} {
		if err := part.Check(3); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a message with %q", err, want)
		}
	}
}
