package exact

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/miqp"
)

// randomCells returns ascending points and intervals with ends on a grid. A
// point within an interval is cheaper than it, unless a multiplier is negative.
func randomCells(rng *rand.Rand) []miqp.Cell {
	var cells []miqp.Cell
	at := -float64(rng.IntN(12)) / 4
	for range 1 + rng.IntN(4) {
		c := miqp.Cell{Lo: at, Hi: at + float64(rng.IntN(6))/4, Cost: float64(rng.IntN(3)) / 4, Counts: []int{0}}
		cells, at = append(cells, c), c.Hi+float64(1+rng.IntN(4))/4
		if !c.IsPoint() && rng.IntN(2) == 0 {
			x := c.Lo + (c.Hi-c.Lo)*float64(rng.IntN(3))/2
			cells = append(cells, miqp.Cell{Lo: x, Hi: x})
		}
	}
	slices.SortFunc(cells, func(a, b miqp.Cell) int { return cmp.Or(cmp.Compare(a.Lo, b.Lo), cmp.Compare(a.Hi, b.Hi)) })
	return cells
}

type vertex struct{ x, y float64 }

// sampledHull returns the lower convex hull of the function at multiples of spacing.
func sampledHull(cells []miqp.Cell, open cellSet, d, lambda, spacing float64) []vertex {
	var samples, lower []vertex
	for i, c := range cells {
		for x := c.Lo; open.has(i) && x <= c.Hi; x += spacing {
			samples = append(samples, vertex{x, d*x*x/2 + c.Cost + lambda*float64(len(c.Counts))})
		}
	}
	slices.SortFunc(samples, func(a, b vertex) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	for _, c := range slices.CompactFunc(samples, func(a, b vertex) bool { return a.x == b.x }) {
		for len(lower) > 1 {
			if a, b := lower[len(lower)-2], lower[len(lower)-1]; (b.y-a.y)*(c.x-a.x) < (c.y-a.y)*(b.x-a.x) {
				break
			}
			lower = lower[:len(lower)-1]
		}
		lower = append(lower, c)
	}
	return lower
}

// rise integrates the envelope's derivative from its left end to x.
func (e *envelope) rise(x float64) float64 {
	sum := 0.0
	for _, p := range e.pieces {
		hi := min(max(x, p.Lo), p.Hi)
		sum += (hi - p.Lo) * (p.Slope + p.Curve*(hi+p.Lo)/2)
	}
	return sum
}

func TestEnvelopeIsTheConvexHull(t *testing.T) {
	const spacing = 1.0 / 256
	var h hull
	var e envelope
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		cells := randomCells(rng)
		open := cellSet{last: int32(len(cells) - 1)}
		if !open.decided() && rng.IntN(2) == 0 {
			open = open.without(rng.IntN(len(cells)))
		}
		d, lambda := float64(rng.IntN(4))*rng.Float64(), float64(rng.IntN(3)-1)*rng.Float64()
		h.build(&e, cells, open, d, []float64{lambda})
		want := sampledHull(cells, open, d, lambda, spacing)

		end := want[0].x
		for _, p := range e.pieces {
			if p.Lo != end {
				t.Fatalf("seed %d: a piece of %v begins at %v, want %v", seed, e.pieces, p.Lo, end)
			}
			end = p.Hi
		}
		if last := want[len(want)-1].x; end != last {
			t.Fatalf("seed %d: %v ends at %v, want %v", seed, e.pieces, end, last)
		}
		for i := 1; i < len(want); i++ {
			a, b := want[i-1], want[i]
			for _, v := range []vertex{b, {(a.x + b.x) / 2, (a.y + b.y) / 2}} {
				if got := want[0].y + e.rise(v.x); !(math.Abs(got-v.y) <= d*spacing*spacing+1e-12) {
					t.Fatalf("seed %d: the envelope of %v is %v at %v, want %v", seed, cells, got, v.x, v.y)
				}
			}
		}
	}
}
