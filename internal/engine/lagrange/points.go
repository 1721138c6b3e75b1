package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
)

// fewPoints is the most points that are verified one by one in place of a relaxation.
const fewPoints = 24

// verifyWork is the counted work of verifying a point.
func (t *tree) verifyWork() int64 { return 4 * method.GradientWork(t.p.Source) }

// round completes the relaxed point once its holders keep to the limits' maxima:
// of too many, those that move least go to their nearest cell that is not counted.
func (w *worker) round() {
	type move struct {
		variable, cell int
		distance       float64
	}
	for l, limit := range w.limits {
		var moves []move
		excess := -limit.Max
		for j, cells := range w.open {
			if !counted(&cells[w.holder[j]], l) {
				continue
			}
			excess++
			best := move{j, w.holder[j], math.Inf(1)}
			for k := range cells {
				if distance := math.Abs(cells[k].Clamp(w.x[j])-w.x[j]) / w.t.scale[j]; distance < best.distance && !counted(&cells[k], l) {
					best = move{j, k, distance}
				}
			}
			moves = append(moves, best)
		}
		slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.distance, b.distance) })
		for _, m := range moves[:max(excess, 0)] {
			w.holder[m.variable] = m.cell
		}
	}
	w.complete()
}

// complete offers the best point in the cells that hold the relaxed one, with each step rounded.
// It overwrites the relaxation's results.
func (w *worker) complete() {
	chosen, cells, continuous := make([][]cell.Cell, len(w.open)), make([]cell.Cell, len(w.open)), false
	for j, open := range w.open {
		c := open[w.holder[j]]
		w.x[j] = c.Nearest(w.x[j])
		if isStepped(&c) {
			c.Lo, c.Hi = w.x[j], w.x[j]
		}
		cells[j], continuous = c, continuous || !c.IsPoint()
		chosen[j] = cells[j : j+1]
	}
	x := w.x
	if continuous {
		x = w.relaxation.Point(chosen)
	}
	if x != nil {
		w.offer(x)
	}
}

// offerOrigin offers the open values nearest to zero. An optimum of zero has
// no relative gap, so no point that is only near it could be proved.
func (w *worker) offerOrigin() {
	for j, cells := range w.open {
		w.x[j] = math.Inf(1)
		for k := range cells {
			if v := cells[k].Nearest(0); math.Abs(v) < math.Abs(w.x[j]) {
				w.x[j] = v
			}
		}
	}
	w.offer(w.x)
}

// enumerable reports whether the open cells hold only a few points.
func (w *worker) enumerable() bool {
	points := 1.0
	for _, cells := range w.open {
		values := 0.0
		for k := range cells {
			values++
			if c := &cells[k]; !c.IsPoint() {
				values += (c.Hi - c.Lo) / c.Step.Size
			}
		}
		if points *= values; !(points <= fewPoints) {
			return false
		}
	}
	return true
}

// enumerate closes each point of the open cells by verifying it.
func (w *worker) enumerate() {
	var free []int
	for j, cells := range w.open {
		w.x[j] = cells[0].Lo
		if len(cells) > 1 || !cells[0].IsPoint() {
			free = append(free, j)
		}
	}
	w.enumerateOver(free)
}

func (w *worker) enumerateOver(free []int) {
	if len(free) == 0 {
		w.work += w.t.verifyWork()
		bound := w.t.statement.At(w.x)
		if bound.Value() < w.cutoff {
			w.offer(slices.Clone(w.x))
		}
		w.closed = proof.Min(w.closed, bound)
		return
	}
	j := free[0]
	for _, c := range w.open[j] {
		for v := c.Lo; ; v = after(&c, v) {
			w.x[j] = v
			w.enumerateOver(free[1:])
			if v >= c.Hi {
				break
			}
		}
	}
}

// after returns the least value of a stepped cell that is above v, or Hi if it has none.
func after(c *cell.Cell, v float64) float64 {
	next := math.Nextafter(v, math.Inf(1))
	return c.Clamp(max(c.Ceil(next), next))
}
