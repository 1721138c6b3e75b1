package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/order"
)

// round offers, if there is no point yet, the best on the root's largest entries, as many as the
// main limit allows. Where relaxations are dense, a plunge may take too long to find any.
func (g *region) round() {
	if !g.enumerable || !math.IsInf(g.cutoff(), 1) {
		return
	}
	x, sizes := g.root.X(), make([]float64, g.p.Dim())
	rounded := make([]float64, len(x))
	for j, zero := range g.zero {
		if zero < 0 {
			rounded[j] = x[j]
		} else {
			sizes[j] = math.Abs(x[j])
		}
	}
	for _, j := range order.Largest(sizes, g.p.Limits[g.mainLimit].Max) {
		rounded[j] = x[j]
	}
	if point, _, ok := g.full.Refine(g.expand(rounded), g.run.Cancelled); ok {
		g.run.Offer(g.full.Original(point), nil)
	}
}
