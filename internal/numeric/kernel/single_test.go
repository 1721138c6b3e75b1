package kernel

import (
	"math"
	"slices"
	"testing"
)

func singleOf(m Matrix) Single {
	s := NewSingle(m.Rows)
	for i := range m.Rows {
		s.SetLower(1, m.Row(i)[:i+1])
	}
	return s
}

func TestMulSingle(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for _, n := range []int{0, 1, 3, 4, 23, 24, 25, 50, 262} {
			a, square, cube := newSource().definite(n), NewMatrix(n, n), NewMatrix(n, n)
			Mul(square, a, a, 1)
			Mul(cube, square, a, 1)
			first, second, third, shared := singleOf(a), NewSingle(n), NewSingle(n), singleOf(a)
			Team{}.MulSingle(second, 0.5, first, first)
			second.Shift(3)
			Team{}.MulSingle(third, -2, second, first)
			Team{Threads: 3}.MulSingle(shared, -2, second, first)
			if !slices.Equal(third.data, shared.data) {
				t.Errorf("order %d: the threads or the old entries change the product", n)
			}
			row := make([]float64, n)
			for i := range n {
				third.Lower(row[:i+1])
				for j, got := range row[:i+1] {
					want := -cube.At(i, j) - 6*a.At(i, j)
					if !(math.Abs(got-want) <= 2e-6*cube.At(i, i)) || float64(third.from(j, i)[0]) != got {
						t.Fatalf("order %d: entry (%d, %d) is %v and its mirror %v, want %v", n, i, j, got, third.from(j, i)[0], want)
					}
				}
			}
		}
	})
}

func TestSingleTileMatchesItsTwin(t *testing.T) {
	const panels, stride = 3, singleRows*singleCols + 5
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		random := func(n int) []float32 {
			x := make([]float32, n)
			for i := range x {
				x[i] = float32(s.IntN(201) - 100) // small integers, whose sums are exact
			}
			return x
		}
		for depth := singleRows; depth <= panels*singleCols; depth += singleRows {
			a, b, got := random(panels*stride), random(depth*singleCols), random(2*singleCols*singleCols)
			want, half := slices.Clone(got), len(got)/2
			singleTile(got, got[half:], a, b, stride, depth, -0.5)
			singleTileGo(want, want[half:], a, b, stride, depth, -0.5)
			if !slices.Equal(got, want) {
				t.Fatalf("depth %d: the tile, its mirror or what lies around them differs", depth)
			}
		}
	})
}

func BenchmarkMulSingle(b *testing.B) {
	const n = 400
	a, dst := singleOf(newSource().definite(n)), NewSingle(n)
	atEachLevel(b, func(b *testing.B) {
		for b.Loop() {
			Team{}.MulSingle(dst, 1, a, a)
		}
	})
}
