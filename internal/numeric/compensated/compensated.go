// Package compensated sums products as if in twice the working precision, so
// that large terms which cancel do not swallow small ones (Ogita, Rump and
// Oishi, "Accurate sum and dot product"). A term costs ten operations.
package compensated

import "math"

// A Sum is a sum of products. Its zero value is the empty sum.
type Sum struct{ rounded, lost float64 }

// Plus returns s + a·b.
func (s Sum) Plus(a, b float64) Sum {
	product := float64(a * b) // the conversion forbids fusing it with the sum
	sum := s.rounded + product
	kept := sum - s.rounded
	return Sum{sum, s.lost + ((s.rounded - (sum - kept)) + (product - kept) + math.FMA(a, b, -product))}
}

// Value rounds the sum. It is NaN after an overflow.
func (s Sum) Value() float64 { return s.rounded + s.lost }
