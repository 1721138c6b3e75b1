package large

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/model"
)

// A pattern lists the cells that are still open to each variable. Patterns share the lists, so none is changed in place.
type pattern [][]cell.Plain

// choicesOf returns the cells of p that meet the box [lo, hi], and its limits.
// An integer's cells are ranges with whole ends, which do not overlap.
func choicesOf(p *model.Problem, lo, hi []float64) *proof.Choices {
	cells, limits := cell.DescribePlain(p)
	c := &proof.Choices{Cells: cells, Integer: p.Integer}
	for _, l := range limits {
		c.Counts = append(c.Counts, proof.Count{Min: l.Min, Max: l.Max})
	}
	for j := range cells {
		cells[j] = slices.DeleteFunc(cells[j], func(one cell.Plain) bool { return one.Lo > hi[j] || one.Hi < lo[j] })
	}
	return c
}

// between returns c with other ends.
func between(c cell.Plain, lo, hi float64) cell.Plain {
	c.Lo, c.Hi = lo, hi
	return c
}

func distance(c *cell.Plain, v float64) float64 { return max(c.Lo-v, v-c.Hi, 0) }

func hull(cells []cell.Plain) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, c := range cells {
		lo, hi = min(lo, c.Lo), max(hi, c.Hi)
	}
	return lo, hi
}

// A toggle views a variable's open cells as off, at the point that counts least, or on, in any other.
type toggle struct {
	j         int
	off       *cell.Plain // nil if the variable has no such choice, and is always on
	on        []cell.Plain
	lo, hi    float64 // the ends of x − center when on, as the rows narrow them
	near, far float64 // the least and greatest |x − center| when on
	cost      float64 // the least of being on, less that of being off
	always    []int   // the limits that all cells of on count towards
}

func (s *solver) toggleOf(j int, cells []cell.Plain) toggle {
	t := toggle{j: j, on: cells, near: math.Inf(1), cost: math.Inf(1)}
	for k := range cells {
		c := &cells[k]
		if len(cells) > 1 && c.Lo == c.Hi && (t.off == nil || lighter(c, t.off)) {
			t.off, t.on = c, slices.Concat(cells[:k], cells[k+1:])
		}
	}
	t.always = certain(t.on)
	for k := range t.on {
		c := &t.on[k]
		t.near, t.cost = min(t.near, distance(c, t.center())), min(t.cost, c.Cost)
	}
	if t.off != nil {
		t.cost -= t.off.Cost
	}
	lo, hi := hull(t.on)
	t.lo, t.hi = max(lo, s.program.Lower[j])-t.center(), min(hi, s.program.Upper[j])-t.center()
	t.far = max(t.hi, -t.lo)
	return t
}

func lighter(a, b *cell.Plain) bool {
	return cmp.Or(cmp.Compare(len(a.Counts), len(b.Counts)), cmp.Compare(a.Cost, b.Cost), cmp.Compare(math.Abs(a.Lo), math.Abs(b.Lo))) < 0
}

func (t *toggle) center() float64 {
	if t.off == nil {
		return 0
	}
	return t.off.Lo
}

// charge returns what being on costs at the limits' prices.
func (t *toggle) charge(prices []float64) float64 {
	charge := t.cost
	for _, l := range t.always {
		charge += prices[l]
	}
	for _, l := range t.off.Counts {
		charge -= prices[l]
	}
	return charge
}

// size returns the distance w from the center at which (charge + ½d·w²)/w is least.
// Up to there the convex envelope of off and on is linear, and w/size is the share of on.
func (t *toggle) size(charge, d float64) float64 {
	if charge <= 0 {
		return t.near
	}
	return min(max(math.Sqrt(2*charge/d), t.near), t.far)
}

// nearest returns the cell of on that is nearest to v; of several, the one that counts and costs least.
func (t *toggle) nearest(v float64) cell.Plain {
	return slices.MinFunc(t.on, func(a, b cell.Plain) int {
		return cmp.Or(cmp.Compare(distance(&a, v), distance(&b, v)), cmp.Compare(len(a.Counts), len(b.Counts)), cmp.Compare(a.Cost, b.Cost))
	})
}

// counted returns the limits that any of the cells counts towards.
func counted(cells []cell.Plain) []int {
	var limits []int
	for _, c := range cells {
		limits = append(limits, c.Counts...)
	}
	slices.Sort(limits)
	return slices.Compact(limits)
}

// certain returns the limits that every one of the cells counts towards.
func certain(cells []cell.Plain) []int {
	limits := cells[0].Counts
	for _, c := range cells[1:] {
		if !slices.Equal(limits, c.Counts) {
			limits = slices.DeleteFunc(slices.Clone(limits), func(l int) bool { return !slices.Contains(c.Counts, l) })
		}
	}
	return limits
}

// hash tells patterns apart by the ends of their cells.
func (p pattern) hash() uint64 {
	h, ends := fnv.New64a(), make([]byte, 0, 16)
	for _, cells := range p {
		for _, c := range cells {
			h.Write(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(ends, math.Float64bits(c.Lo)), math.Float64bits(c.Hi)))
		}
	}
	return h.Sum64()
}
