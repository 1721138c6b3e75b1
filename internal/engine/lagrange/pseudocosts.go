package lagrange

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/separable"
)

// pseudocosts hold the mean gain of the bound for a unit of distance, on each side
// of each branch. The first entry of each kind is for all branches of that kind.
type pseudocosts [kinds][][2]mean

type mean struct{ gain, distance, count float64 }

// An observation is what one child gained.
type observation struct {
	kind           kind
	of, side       int
	distance, gain float64
}

func newPseudocosts(p *separable.Problem) (c pseudocosts) {
	for k, size := range [kinds]int{onCells: len(p.Cells), onStep: len(p.Cells), onCount: len(p.Limits)} {
		c[k] = make([][2]mean, 1+size)
	}
	return c
}

// copyTo returns a copy in the memory of dst.
func (c *pseudocosts) copyTo(dst pseudocosts) pseudocosts {
	for k := range c {
		dst[k] = append(dst[k][:0], c[k]...)
	}
	return dst
}

func (c *pseudocosts) add(o observation) {
	for _, at := range [...]int{0, 1 + o.of} {
		m := &c[o.kind][at][o.side]
		m.gain, m.distance, m.count = m.gain+o.gain, m.distance+o.distance, m.count+1
	}
}

// foretell returns the gain that is expected of a child, or its distance while nothing is known.
func (c *pseudocosts) foretell(b *branch, side int) float64 {
	if b.kind == onInterval {
		return b.distance[side]
	}
	all := &c[b.kind][0]
	if all[0].gain+all[1].gain == 0 && b.kind != onCount {
		return b.distance[side]
	}
	for _, m := range [...]mean{c[b.kind][1+b.of][side], all[side]} {
		if m.count > 0 {
			return b.distance[side] * m.gain / m.distance
		}
	}
	return 0
}

func (c *pseudocosts) trusts(b *branch) bool {
	m := &c[b.kind][1+b.of]
	return min(m[0].count, m[1].count) >= reliable
}

func (b *branch) observation(side int) observation {
	return observation{kind: b.kind, of: b.of, side: side, distance: max(b.distance[side], mixTolerance)}
}

// observe records by how much a child's bound is above its parent's, up to the cutoff.
func (w *worker) observe(o observation, parent, child proof.Bound) {
	o.gain = max(min(child.Value(), w.cutoff)-parent.Value(), 0)
	if o.distance > 0 && o.kind != onInterval && o.gain < math.Inf(1) {
		w.costs.add(o)
		w.observed = append(w.observed, o)
	}
}
