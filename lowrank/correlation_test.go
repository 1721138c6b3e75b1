package lowrank

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// noisy returns a symmetric matrix with a unit diagonal and other entries between ±size.
func noisy(rng *rand.Rand, n int, size float64) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		a.SetSym(i, i, 1)
		for j := range i {
			a.SetSym(i, j, size*(2*rng.Float64()-1))
		}
	}
	return a
}

func decaying(n int) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			a.SetSym(i, j, 0.5+0.5*math.Exp(-0.3*float64(i-j)))
		}
	}
	return a
}

func halfSquaredDistance(a, b mat.Matrix) float64 {
	var difference mat.Dense
	difference.Sub(a, b)
	return math.Pow(mat.Norm(&difference, 2), 2) / 2
}

func eigenvalues(t *testing.T, a mat.Symmetric) []float64 {
	t.Helper()
	var e mat.EigenSym
	if !e.Factorize(a, false) {
		t.Fatal("no eigenvalues")
	}
	values := e.Values(nil)
	slices.Reverse(values)
	return values
}

// nearest solves, and checks with gonum all that a Correlation promises.
func nearest(ctx context.Context, t *testing.T, a mat.Symmetric, rank int, o ellzero.Options) *Correlation {
	t.Helper()
	c, err := NearestCorrelation(ctx, a, rank, o)
	if err != nil || c.X == nil {
		t.Fatalf("got %+v, %v", c, err)
	}
	var product, gram mat.Dense
	product.Mul(c.Factors, c.Factors.T())
	if _, columns := c.Factors.Dims(); columns != rank || !mat.EqualApprox(&product, c.Matrix, 1e-13) {
		t.Errorf("the %d factors do not give the matrix", columns)
	}
	gram.Mul(c.Factors.T(), c.Factors)
	for k, value := range eigenvalues(t, c.Matrix) {
		if c.Matrix.At(k, k) != 1 {
			t.Errorf("diagonal entry %d is %v", k, c.Matrix.At(k, k))
		}
		if value < -1e-12 || (value > 1e-12) != (k < c.Rank) || k < rank && math.Abs(value-gram.At(k, k)) > 1e-8 {
			t.Errorf("eigenvalue %d is %g at rank %d of %d", k, value, c.Rank, rank)
		}
	}
	if want := halfSquaredDistance(c.Matrix, a); math.Abs(c.Objective-want) > 1e-12*(1+want) {
		t.Errorf("the objective is %v, want %v", c.Objective, want)
	}
	return c
}

// The example of Higham, "Computing the nearest correlation matrix".
func TestNearestWithoutLimitOnRank(t *testing.T) {
	c := nearest(t.Context(), t, mat.NewSymDense(3, []float64{1, 1, 0, 1, 1, 1, 0, 1, 1}), 3, ellzero.Options{})
	if c.Status != ellzero.Optimal || c.Rank != 2 || math.Abs(c.Matrix.At(0, 1)-0.7607) > 5e-5 || math.Abs(c.Matrix.At(0, 2)-0.1573) > 5e-5 {
		t.Errorf("%s at rank %d:\n%v", c.Status, c.Rank, mat.Formatted(c.Matrix))
	}
}

// onCircle returns the least objective over rank-2 matrices whose rows are at multiples of 2π/steps.
func onCircle(a *mat.SymDense, steps int, angles []float64) float64 {
	i := len(angles)
	if i == a.SymmetricDim() {
		return 0
	}
	best := math.Inf(1)
	for step := 0; step < steps && (i > 0 || step == 0); step++ {
		angle, value := 2*math.Pi*float64(step)/float64(steps), math.Pow(a.At(i, i)-1, 2)/2
		for j, other := range angles {
			value += math.Pow(math.Cos(angle-other)-a.At(i, j), 2)
		}
		if value < best {
			best = min(best, value+onCircle(a, steps, append(angles, angle)))
		}
	}
	return best
}

func TestNearestAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	statuses := map[ellzero.Status]int{}
	for trial := range 60 {
		n, rank, steps := 4, 2, 40
		if trial%2 == 0 {
			n, rank, steps = 2+rng.IntN(10), 1, 2
		}
		a := noisy(rng, n, []float64{0.3, 1, 2}[trial%3])
		a.SetSym(0, 0, float64(trial%5)/2)
		c, want := nearest(t.Context(), t, a, rank, ellzero.Options{Gap: 1e-9}), onCircle(a, steps, nil)
		if c.Objective > want*(1+1e-9) || c.Bound > want*(1+1e-13) {
			t.Errorf("trial %d: objective %v and bound %v, but %v is feasible", trial, c.Objective, c.Bound, want)
		}
		statuses[c.Status]++
	}
	if statuses[ellzero.Optimal] < 10 || statuses[ellzero.Feasible] < 10 {
		t.Errorf("statuses %v: want both kinds", statuses)
	}
}

func TestNearestKeepsMatrixOfLowRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	f := packed(30, 3)
	for i := range f.Data {
		f.Data[i] = rng.NormFloat64()
	}
	normalise(f)
	var a mat.SymDense
	a.SymOuterK(1, mat.NewDense(30, 3, f.Data))
	for _, rank := range []int{3, 4, 30} {
		c := nearest(t.Context(), t, &a, rank, ellzero.Options{})
		if c.Status != ellzero.Optimal || c.Gap != 0 || c.Rank != 3 || !mat.EqualApprox(c.Matrix, &a, 1e-12) || (len(c.Warnings) == 1) != (rank > 3) {
			t.Errorf("rank %d: %s at %g with rank %d, %q", rank, c.Status, c.Objective, c.Rank, c.Warnings)
		}
	}
}

// The identity's eigenvectors are a saddle. The optimum is a tight frame, at (n²/r − n)/2.
func TestNearestToIdentity(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {5, 5}, {7, 2}, {20, 3}, {13, 8}} {
		n, r := float64(size[0]), float64(size[1])
		c := nearest(t.Context(), t, noisy(rand.New(rand.NewPCG(0, 0)), size[0], 0), size[1], ellzero.Options{})
		if want := (n*n/r - n) / 2; c.Status != ellzero.Optimal || math.Abs(c.Objective-want) > 1e-8 {
			t.Errorf("%v: %s at %v with bound %v, want %v", size, c.Status, c.Objective, c.Bound, want)
		}
	}
}

func TestNearestIgnoresThreads(t *testing.T) {
	a := noisy(rand.New(rand.NewPCG(5, 6)), 150, 1)
	one := nearest(t.Context(), t, a, 2, ellzero.Options{Threads: 1, Effort: 0.1})
	many := nearest(t.Context(), t, a, 2, ellzero.Options{Effort: 0.1})
	if !slices.Equal(one.X, many.X) || one.Bound != many.Bound || one.Counts != many.Counts {
		t.Errorf("one thread gives %v, %v, %v; many %v, %v, %v", one.Objective, one.Bound, one.Counts, many.Objective, many.Bound, many.Counts)
	}
}

func TestNearestGainsFromFurtherStarts(t *testing.T) {
	a := noisy(rand.New(rand.NewPCG(5, 6)), 150, 1)
	first, all := nearest(t.Context(), t, a, 1, ellzero.Options{Starts: 1}), nearest(t.Context(), t, a, 1, ellzero.Options{})
	if !(all.Objective < first.Objective) {
		t.Errorf("further starts give %v, and the first alone %v", all.Objective, first.Objective)
	}
}

func TestNearestCutShort(t *testing.T) {
	a := noisy(rand.New(rand.NewPCG(7, 8)), 40, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range []string{"auto", "pd"} {
		if c := nearest(ctx, t, a, 2, ellzero.Options{Method: name}); c.Stop != ellzero.StopInterrupted || c.Status != ellzero.Feasible {
			t.Errorf("%s interrupted: %s, %s", name, c.Status, c.Stop)
		}
	}
	if c := nearest(t.Context(), t, a, 1, ellzero.Options{TimeLimit: 20 * time.Millisecond}); c.Stop != ellzero.StopTimeLimit {
		t.Errorf("under a time limit: %s, %s", c.Status, c.Stop)
	}
}

func TestNearestWarnsAndRefuses(t *testing.T) {
	pair := func(diagonal, off float64) *mat.SymDense { return mat.NewSymDense(2, []float64{1, off, off, diagonal}) }
	for want, a := range map[string]*mat.SymDense{"row 2 has 4": pair(4, 0.5), "column 1 has -1e+50": pair(1, -maxEntry)} {
		if c := nearest(t.Context(), t, a, 1, ellzero.Options{}); len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0], want) {
			t.Errorf("warnings %q, want %q", c.Warnings, want)
		}
	}
	for _, c := range []struct {
		a    mat.Symmetric
		rank int
		want string
	}{
		{nil, 1, "empty"}, {(*mat.SymDense)(nil), 1, "empty"}, {&mat.SymDense{}, 1, "empty"},
		{pair(1, 0), 0, "rank is 0"}, {pair(1, 0), 3, "from 1 to 2"},
		{pair(1, math.NaN()), 1, "row 1, column 2 of the matrix is NaN"}, {pair(1e200, 0), 1, "1e+200"},
	} {
		if _, err := NearestCorrelation(t.Context(), c.a, c.rank, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v, want %q", err, c.want)
		}
	}
}

func TestNearestKeepsToEffortAndMemory(t *testing.T) {
	a := noisy(rand.New(rand.NewPCG(7, 8)), 100, 1)
	if c := nearest(t.Context(), t, a, 100, ellzero.Options{Effort: 1e-4}); c.Counts.Iterations > 5 {
		t.Errorf("the least effort took %d steps", c.Counts.Iterations)
	}
	defer func(was func() int64) { memory.Available = was }(memory.Available)
	memory.Available = func() int64 { return 1 << 20 }
	if _, err := NearestCorrelation(t.Context(), a, 100, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), "memory") {
		t.Errorf("with 1 MiB the error is %v", err)
	}
}
