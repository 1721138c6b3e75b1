package linear

import (
	"math"
	"sort"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/sets"
)

// A domain is the values that a column may take.
type domain struct {
	parts []sets.Interval // disjoint and ascending
	whole bool            // only their whole numbers, of which their ends are two
}

// newDomain returns the union of a variable's cells.
func newDomain(cells []cell.Plain, whole bool) domain {
	d := domain{whole: whole}
	for _, c := range cells {
		if n := len(d.parts); n > 0 && c.Lo <= d.parts[n-1].Hi {
			d.parts[n-1].Hi = max(d.parts[n-1].Hi, c.Hi)
		} else {
			d.parts = append(d.parts, sets.Interval{Lo: c.Lo, Hi: c.Hi})
		}
	}
	return d
}

func (d *domain) convex() bool { return !d.whole && len(d.parts) == 1 }

// ceil returns the least value that is not below x, or +Inf.
func (d *domain) ceil(x float64) float64 {
	if d.whole {
		x = math.Ceil(x)
	}
	if i := sort.Search(len(d.parts), func(i int) bool { return d.parts[i].Hi >= x }); i < len(d.parts) {
		return max(x, d.parts[i].Lo)
	}
	return inf
}

// floor returns the greatest value that is not above x, or −Inf.
func (d *domain) floor(x float64) float64 {
	if d.whole {
		x = math.Floor(x)
	}
	if i := sort.Search(len(d.parts), func(i int) bool { return d.parts[i].Lo > x }); i > 0 {
		return min(x, d.parts[i-1].Hi)
	}
	return -inf
}

func (d *domain) above(x float64) float64 { return d.ceil(math.Nextafter(x, inf)) }
func (d *domain) below(x float64) float64 { return d.floor(math.Nextafter(x, -inf)) }

func (d *domain) nearest(x float64) float64 {
	down, up := d.floor(x), d.ceil(x)
	if x-down <= up-x {
		return down
	}
	return up
}

// piece returns the widest interval of values about x, which must be one.
func (d *domain) piece(x float64) sets.Interval {
	if d.whole {
		return sets.Interval{Lo: x, Hi: x}
	}
	return d.parts[sort.Search(len(d.parts), func(i int) bool { return d.parts[i].Hi >= x })]
}

// isolates reports whether x is a value with no others beside it.
func (d *domain) isolates(x float64) bool {
	return d.ceil(x) == x && d.piece(x) == sets.Interval{Lo: x, Hi: x}
}

// exclude returns the range from lo to hi less x, if that is one of its ends.
func (d *domain) exclude(x, lo, hi float64) (float64, float64) {
	if lo == x {
		lo = d.above(x)
	}
	if hi == x {
		hi = d.below(x)
	}
	return lo, hi
}
