package sets

import (
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// Box is the set Lo ≤ x ≤ Hi. As a Proximal it is that set's indicator.
type Box struct {
	Lo, Hi []float64 // one per entry of x, possibly infinite; nil leaves that side open
}

// Project implements Set.
func (b Box) Project(dst, x []float64) {
	for j, v := range x {
		dst[j] = b.clamp(j, v)
	}
}

// Value implements Proximal.
func (b Box) Value(x []float64) float64 {
	for j, v := range x {
		if b.clamp(j, v) != v {
			return math.Inf(1)
		}
	}
	return 0
}

// Prox implements Proximal.
func (b Box) Prox(dst, x []float64, _ float64) { b.Project(dst, x) }

// Check implements Checker.
func (b Box) Check(dim int) error {
	if err := check.First(check.Length("Lo", b.Lo, dim), check.Length("Hi", b.Hi, dim)); err != nil {
		return err
	}
	for j := range dim {
		if err := Between(b.ends(j)).Validate(); err != nil {
			return fmt.Errorf("in Lo[%d] and Hi[%d]: %w", j, j, err)
		}
	}
	return nil
}

func (b *Box) ends(j int) (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if b.Lo != nil {
		lo = b.Lo[j]
	}
	if b.Hi != nil {
		hi = b.Hi[j]
	}
	return lo, hi
}

func (b *Box) clamp(j int, v float64) float64 {
	lo, hi := b.ends(j)
	return min(max(v, lo), hi)
}
