package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// quasiDefinite returns a diagonally dominant matrix whose column j has entries in rows(j).
func quasiDefinite(rng *rand.Rand, n, positive int, rows func(j int) []int) Symmetric {
	a, sums := Symmetric{Start: []int32{0}}, make([]float64, n)
	for j := range n {
		for _, i := range rows(j) {
			v := rng.NormFloat64()
			a.Index, a.Value = append(a.Index, int32(i)), append(a.Value, v)
			sums[i] += math.Abs(v)
			sums[j] += math.Abs(v)
		}
		a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, 0)
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	for j, sum := range sums {
		a.Value[a.Start[j+1]-1] = math.Copysign(sum+0.1, float64(positive-j)-0.5)
	}
	return a
}

// random has scattered entries, in no order, and some full rows.
func random(rng *rand.Rand, n, positive int) Symmetric {
	density, full := math.Pow(float64(n+1), -1.2*rng.Float64()), make([]bool, n)
	for range min(n, rng.IntN(3)) {
		full[rng.IntN(n)] = true
	}
	return quasiDefinite(rng, n, positive, func(j int) []int {
		return slices.DeleteFunc(rng.Perm(j), func(i int) bool { return !full[i] && !full[j] && rng.Float64() > density })
	})
}

// grid has the pattern of the Laplacian on a cube of the given dimension.
func grid(side, dimension int) Symmetric {
	n := int(math.Round(math.Pow(float64(side), float64(dimension))))
	return quasiDefinite(rand.New(rand.NewPCG(1, 1)), n, n, func(j int) (rows []int) {
		for stride := 1; stride < n; stride *= side {
			if j/stride%side > 0 {
				rows = append(rows, j-stride)
			}
		}
		return rows
	})
}

func denseOf(a Symmetric) *mat.SymDense {
	d := mat.NewSymDense(a.Size(), nil)
	for j := range a.Size() {
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			d.SetSym(int(a.Index[k]), j, a.Value[k])
		}
	}
	return d
}

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func TestSolveRecoversAPlantedSolution(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		n := 1 + rng.IntN([]int{8, 60, 350}[trial%3])
		positive := rng.IntN(n + 1)
		a := random(rng, n, positive)
		f := Analyse(a, kernel.Team{})
		for range 2 {
			want, product := normals(rng, n), normals(rng, n)
			var b mat.VecDense
			b.MulVec(denseOf(a), mat.NewVecDense(n, want))
			mulVec(a, product, want)
			if replaced := f.Factor(a.Value, positive); replaced != 0 {
				t.Fatalf("trial %d: %d pivots replaced", trial, replaced)
			}
			x := slices.Clone(b.RawVector().Data)
			f.Solve(x)
			for i := range x {
				if !(math.Abs(x[i]-want[i]) < 1e-11 && math.Abs(product[i]-b.AtVec(i)) < 1e-10) {
					t.Fatalf("trial %d, entry %d: solution %g, want %g; product %g, want %g", trial, i, x[i], want[i], product[i], b.AtVec(i))
				}
			}
			kernel.Scale(3, a.Value)
		}
	}
}

func TestPredictionsMatchEliminationOfThePattern(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 200 {
		n := 1 + rng.IntN(130)
		a := random(rng, n, n)
		f, d := Analyse(a, kernel.Team{}), denseOf(a)
		var entries, work int64
		for k, pivot := range f.order {
			clique := slices.DeleteFunc(slices.Clone(f.order[k+1:]), func(i int32) bool { return d.At(int(i), int(pivot)) == 0 })
			entries += int64(len(clique)) + 1
			for p, i := range clique {
				for _, j := range clique[p:] {
					d.SetSym(int(i), int(j), 1)
					work++
				}
			}
		}
		row, column := f.Counts()
		for k, i := range f.order {
			isZero := func(j int32) bool { return d.At(int(i), int(j)) == 0 }
			before, after := slices.DeleteFunc(slices.Clone(f.order[:k+1]), isZero), slices.DeleteFunc(slices.Clone(f.order[k:]), isZero)
			if int(row[i]) < len(before) || int(column[i]) < len(after) {
				t.Fatalf("trial %d: counts of %d and %d, for %d and %d entries", trial, row[i], column[i], len(before), len(after))
			}
		}
		if f.Entries() != entries || f.Work() != work {
			t.Fatalf("trial %d: %d entries and %d work, want %d and %d", trial, f.Entries(), f.Work(), entries, work)
		}
	}
}

func TestOrderingKeepsFillLow(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	const n = 20000
	tree := quasiDefinite(rng, n, n, func(j int) []int { return []int{rng.IntN(max(j, 1))}[:min(j, 1)] })
	arrow := quasiDefinite(rng, n, n, func(j int) []int { return []int{0}[:min(j, 1)] })
	for name, a := range map[string]Symmetric{"tree": tree, "arrow": arrow} {
		if got := Analyse(a, kernel.Team{}).Entries(); got != 2*n-1 {
			t.Errorf("%s: %d entries, want no fill", name, got)
		}
	}
	// The natural order gives a band of a million entries.
	if got := Analyse(grid(100, 2), kernel.Team{}).Entries(); got > 230_000 {
		t.Errorf("grid: %d entries", got)
	}
}

func TestBadPivotsAreReplaced(t *testing.T) {
	a := Symmetric{[]int32{0, 1, 2, 3, 4, 5}, []int32{0, 1, 2, 3, 4}, []float64{2, -1, 1e-20, 5, math.NaN()}}
	f := Analyse(a, kernel.Team{})
	f.Replacement = 0.25
	replaced, x := f.Factor(a.Value, 3), []float64{1, 1, 1, 1, 1}
	f.Solve(x)
	if replaced != 4 || !slices.Equal(x, []float64{0.5, 4, 4, -4, -4}) {
		t.Errorf("%d replaced, solution %v", replaced, x)
	}
}

func TestEmptyMatrix(t *testing.T) {
	f := Analyse(Symmetric{}, kernel.Team{})
	if f.Factor(nil, 0) != 0 || f.Entries() != 0 {
		t.Error("an empty matrix has pivots")
	}
	f.Solve(nil)
}

func TestThreadsChangeNothingAndTheTeamCanStop(t *testing.T) {
	a := grid(20, 3)
	stopped := false
	var solutions [2][]float64
	for k, threads := range []int{1, 3} {
		f := Analyse(a, kernel.Team{Threads: threads, Stop: func() bool { return stopped }})
		stopped = true
		if kernel.Finishes(func() { f.Factor(a.Value, a.Size()) }) {
			t.Error("a stopped team finished")
		}
		stopped = false
		f.Factor(a.Value, a.Size())
		solutions[k] = make([]float64, a.Size())
		mulVec(a, solutions[k], slices.Repeat([]float64{1}, a.Size()))
		f.Solve(solutions[k])
	}
	if !slices.Equal(solutions[0], solutions[1]) {
		t.Error("the solution depends on the threads")
	}
	if slices.ContainsFunc(solutions[0], func(v float64) bool { return !(math.Abs(v-1) < 1e-11) }) {
		t.Error("wrong solution after an abandoned factorisation")
	}
}

func BenchmarkLDL(b *testing.B) {
	for name, a := range map[string]Symmetric{"path": grid(10000, 1), "small": grid(20, 2), "square": grid(200, 2), "cube": grid(25, 3)} {
		f, x := Analyse(a, kernel.Team{}), make([]float64, a.Size())
		f.Factor(a.Value, a.Size())
		for step, run := range map[string]func(){
			"analyse": func() { Analyse(a, kernel.Team{}).allocate() },
			"factor":  func() { f.Factor(a.Value, a.Size()) },
			"solve":   func() { f.Solve(x) },
		} {
			b.Run(name+"/"+step, func(b *testing.B) {
				for b.Loop() {
					run()
				}
				b.ReportMetric(float64(f.Entries()), "entries")
				b.ReportMetric(float64(f.Work()), "multiply-adds")
			})
		}
	}
}

// mulVec sets dst to A x.
func mulVec(a Symmetric, dst, x []float64) {
	for j := range a.Size() {
		first, diagonal := a.Start[j], a.Start[j+1]-1
		values, xj := a.Value[first:diagonal], x[j]
		sum := a.Value[diagonal] * xj
		for k, i := range a.Index[first:diagonal] {
			sum += values[k] * x[i]
			dst[i] += values[k] * xj
		}
		dst[j] = sum
	}
}
