package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// maxRoundings is the most roundings of one minimiser that are offered.
const maxRoundings = 1000

// closeLeaf closes a node whose variables are all decided, and whose bound round-off
// has left short of the cutoff. The fault may be the point's: H squares the condition
// of F, so the QP solver cannot tell nearly equal columns apart. Fractions mend both.
func (w *worker) closeLeaf(bound proof.Bound) {
	g := w.region
	if w.nonconvex || g.nonconvex { // the tree will have no bound, whatever this leaf's is
		w.close(bound)
		if math.IsInf(bound.Value(), -1) {
			w.trySlightRay()
		}
		return
	}
	bound = w.tighten(g.Tree, bound, w.cutoff, math.Inf(1))
	if bound.Value() >= w.cutoff {
		w.close(bound)
		return
	}
	cells := make([]*proof.Cell, w.Dim())
	for j, open := range w.relaxation.open {
		cells[j] = w.cell(j, int(open.first))
	}
	budget := proof.Budget{Stop: g.run.Cancelled}
	leaf := w.tangent.Exactly(&budget, cells, w.cutoff, g.run.Team().Alone())
	w.overhead += budget.Work
	bound = proof.Max(bound, leaf.Bound)
	w.close(bound)
	switch {
	case leaf.X != nil:
		w.tryRoundings(leaf, cells)
	case leaf.Ray != nil:
		w.tryRay(leaf.Ray)
	case math.IsInf(bound.Value(), -1):
		w.nonconvex = leaf.Nonconvex
		w.trySlightRay()
	}
}

// tryRoundings offers a leaf's minimiser. Where huge entries cancel, the nearest
// float64s may be a poor point. Stretching those entries by a few units in the
// last place changes next to nothing but how they round, so it draws again.
func (w *worker) tryRoundings(leaf proof.Leaf, cells []*proof.Cell) {
	huge := hugeShare * kernel.MaxAbs(leaf.X)
	for k := 0; k < maxRoundings && leaf.Bound.Value() < w.cutoff && !w.region.run.Cancelled(); k++ {
		for j, v := range leaf.X {
			w.point[j] = v
			if c := cells[j]; math.Abs(v) >= huge && c.Lo < v && v < c.Hi {
				w.point[j] = min(max(v+(leaf.Rest[j]+float64(k)*stretch*v), c.Lo), c.Hi)
			}
		}
		w.offer(false)
		w.overhead += int64(3000 + 20*w.Dim()*(w.H.Terms()+w.A.Rows))
	}
}

// trySlightRay tries the steepest flat variable that can fall for ever. The QP
// solver takes a slight slope for round-off, and gives no ray.
func (w *worker) trySlightRay() {
	best, steepest := -1, 0.0
	for j, slope := range w.Gradient() {
		c := w.cell(j, int(w.relaxation.open[j].first))
		if endless := slope > 0 && math.IsInf(c.Lo, -1) || slope < 0 && math.IsInf(c.Hi, 1); endless && w.checked.Flat(j) && math.Abs(slope) > steepest {
			best, steepest = j, math.Abs(slope)
		}
	}
	if best >= 0 {
		ray := make([]float64, w.Dim())
		ray[best] = -w.Gradient()[best]
		w.tryRay(ray)
	}
}

// tryRay offers a ray from the relaxed point.
func (w *worker) tryRay(ray []float64) {
	if g := w.region; g.run.OfferRay(g.full.Original(g.expand(w.X())), g.full.Original(g.expand(ray))) {
		w.cutoff = math.Inf(-1)
	}
}
