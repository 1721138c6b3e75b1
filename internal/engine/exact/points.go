package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// tryPoint offers the relaxed point if every variable lies in a cell and the limits hold.
func (w *worker) tryPoint() {
	x := w.X()
	for _, f := range w.fractionals {
		c := &w.Cells[f.j][w.Nearest(f.j, x[f.j])]
		if xScale, _ := w.Scales(); math.Abs(c.Clamp(x[f.j])-x[f.j]) > cellTolerance*xScale {
			return
		}
	}
	copy(w.point, x)
	w.Tidy(w.point)
	clear(w.counted)
	value, unbounded := w.Value()+w.Constant, w.status == qp.Unbounded
	for j, v := range w.point {
		c := &w.Cells[j][w.Nearest(j, v)]
		w.point[j] = c.Clamp(v)
		value += c.Cost + w.d[j]*v*v/2
		for _, l := range c.Counts {
			w.counted[l]++
		}
	}
	for l, count := range w.counted {
		if limit := w.region.full.Limits[l]; count < limit.Min || count > limit.Max {
			return
		}
	}
	if value < w.incumbent || unbounded {
		w.offer(unbounded)
	}
}

// ray returns the solver's ray in the original variables, without its round-off.
func (w *worker) ray() []float64 {
	ray := w.region.expand(w.Ray())
	noise := rayTolerance * kernel.MaxAbs(ray)
	for j, v := range ray {
		if math.Abs(v) <= noise {
			ray[j] = 0
		}
	}
	return w.region.full.Original(ray)
}

func (w *worker) offer(unbounded bool) {
	g := w.region
	x := g.full.Original(g.expand(w.point))
	value := g.run.Offer(x, nil)
	if math.IsInf(value, 1) {
		return
	}
	if unbounded && g.run.OfferRay(x, w.ray()) {
		w.cutoff = math.Inf(-1)
	}
	w.incumbent = min(w.incumbent, value/w.Unit)
	w.cutoff = min(w.cutoff, g.run.PruningCutoffAt(x, value)/w.Unit)
}
