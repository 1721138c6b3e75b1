package brute

import (
	"math"
	"slices"
)

// A Convex is a convex function. It returns its value at x and stores a subgradient in grad.
type Convex func(x, grad []float64) float64

// An ellipsoid is the points center + axes·u with ‖u‖ ≤ 1. It is cut down by
// the method of Shor, and of Yudin and Nemirovski, which is slow, but needs
// nothing of a convex problem except subgradients, and so little code.
type ellipsoid struct {
	center, normal []float64
	axes           [][]float64 // a row for each variable, a column for each that is free
}

// around returns an ellipsoid that holds the box.
func around(box []interval) *ellipsoid {
	free := 0
	for _, in := range box {
		if in.lo < in.hi {
			free++
		}
	}
	e := &ellipsoid{center: make([]float64, len(box)), normal: make([]float64, free), axes: table[float64](len(box), free)}
	k := 0
	for j, in := range box {
		e.center[j] = (in.lo + in.hi) / 2
		if in.lo < in.hi {
			e.axes[j][k] = (in.hi - in.lo) * math.Sqrt(float64(free))
			k++
		}
	}
	return e
}

// cut keeps the points with depth + grad·(x − center) ≤ 0, and reports whether there are any.
func (e *ellipsoid) cut(grad []float64, depth float64) bool {
	clear(e.normal)
	for j, g := range grad {
		for k, a := range e.axes[j] {
			e.normal[k] += g * a
		}
	}
	reach := math.Sqrt(dot(e.normal, e.normal))
	if !(depth < reach) {
		return false
	}
	n, alpha := float64(len(e.normal)), depth/reach
	along, across := n*(1-alpha)/(n+1), 0.0
	if n > 1 {
		across = n * math.Sqrt((1-alpha*alpha)/(n*n-1))
	}
	for j, row := range e.axes {
		step := dot(row, e.normal) / reach
		e.center[j] -= step * (1 + n*alpha) / (n + 1)
		for k := range row {
			row[k] = across*row[k] + (along-across)*step*e.normal[k]/reach
		}
	}
	return true
}

// leastIn returns the least of f, to within precision, over the points of the box
// where no rule is positive. If none is that much better than best, it returns best.
func leastIn(box []interval, f Convex, rules []Convex, best Optimum, precision float64) Optimum {
	e, grad := around(box), make([]float64, len(box))
	broken := func() float64 {
		clear(grad)
		for j, in := range box {
			if out := e.center[j] - min(max(e.center[j], in.lo), in.hi); out != 0 {
				grad[j] = math.Copysign(1, out)
				return math.Abs(out)
			}
		}
		for _, rule := range rules {
			if excess := rule(e.center, grad); excess > 0 {
				return excess
			}
		}
		return 0
	}
	for range maxCuts {
		depth := broken()
		if depth == 0 {
			value := f(e.center, grad)
			if value < best.Value {
				best = Optimum{slices.Clone(e.center), value}
			}
			depth = value - best.Value + precision
		}
		if !e.cut(grad, depth) {
			return best
		}
	}
	panic("brute: the ellipsoid did not close")
}
