package pick

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A function is the objective or what a cap bounds. Either part may be nil.
type function struct {
	quadratic *separable.Quadratic
	tail      *separable.Tail
}

// functionsOf returns the objective, and then the caps.
func functionsOf(p *separable.Problem) []function {
	functions := []function{{&p.Objective, p.Tail}}
	for _, c := range p.Caps {
		functions = append(functions, function{c.Quadratic, c.Tail})
	}
	return functions
}

// weight returns the multiplier of function f, where y has those of the rows and then of the caps.
func weight(f, rows int, y []float64) float64 {
	if f == 0 {
		return 1
	}
	return max(y[rows+f-1], 0)
}

// smoothTail stores the slope and the curvature in each loss of a smoothed CVaR:
// the least over v of v + most·Σ (loss − v)₊ (Rockafellar and Uryasev, "Optimization
// of conditional value-at-risk"), with a softplus for each hinge. That is about what
// to expect of a move that disturbs the losses by blur times their spread.
func smoothTail(slope, curvature, losses []float64, most, blur float64) {
	const rounds = 30
	mean, variance := 0.0, 0.0
	for _, l := range losses {
		mean += l / float64(len(losses))
	}
	for _, l := range losses {
		variance += (l - mean) * (l - mean) / float64(len(losses))
	}
	spread := cmp.Or(math.Sqrt(variance), math.Abs(mean), 1)
	width := blur * spread
	lo, hi := slices.Min(losses)-rounds*width, slices.Max(losses)+rounds*width
	v := mean + spread + 2*width
	for range rounds {
		sum, rate := 0.0, 0.0
		for t, l := range losses {
			in := 1 / (1 + math.Exp((v-l)/width))
			slope[t], curvature[t] = most*in, most*in*(1-in)/width
			sum, rate = sum+slope[t], rate+curvature[t]
		}
		if math.Abs(sum-1) <= tailTolerance {
			kernel.Scale(1/sum, slope)
			return
		}
		if sum > 1 {
			lo = v
		} else {
			hi = v
		}
		v += math.Log(sum) * sum / rate // Newton's step on the logarithm
		if !(lo < v && v < hi) {
			v = (lo + hi) / 2
		}
	}
}

// smoothingWork is the work of smoothTail for each scenario.
const smoothingWork = 300

// A forecast says for each variable how the Lagrangian changes if it moves alone
// from a point: the slope and the curvature, without what its cells add.
type forecast struct {
	*point
	slope, curvature []float64
	size             float64 // of a typical move
	work             int64
}

// forecast costs a few passes over the factors, the scenarios and the rows.
func (p *Picker) forecast(at *point) *forecast {
	const blur = 0.25
	n, rows := len(at.x), len(p.problem.Source.Rows)
	f := &forecast{point: at, slope: make([]float64, n), curvature: make([]float64, n), size: p.typicalMove(at)}
	for j := range n {
		if rows > 0 {
			f.slope[j] = kernel.Dot(p.problem.Rows.Row(j), at.y[:rows])
		}
	}
	for i, fn := range p.functions {
		price := weight(i, rows, at.y)
		if q := fn.quadratic; q != nil {
			r := q.Residuals(nil, at.x)
			for j, x := range at.x {
				slope, curvature := q.Linear[j]+q.Diagonal[j]*x, q.Diagonal[j]
				if len(r) > 0 {
					row := q.Factors.Row(j)
					slope, curvature = slope+kernel.Dot(row, r), curvature+kernel.Dot(row, row)
				}
				f.slope[j] += price * slope
				f.curvature[j] += price * curvature
			}
			f.work += int64(3 * n * len(r))
		}
		if t := fn.tail; t != nil {
			slope, curvature := make([]float64, t.Loss.Cols), make([]float64, t.Loss.Cols)
			smoothTail(slope, curvature, t.Losses(nil, at.x), t.Most, blur)
			for j := range n {
				row := t.Loss.Row(j)
				f.slope[j] += price * kernel.Dot(row, slope)
				for s, l := range row {
					f.curvature[j] += price * curvature[s] * l * l
				}
			}
			f.work += int64((6*n + smoothingWork) * len(slope))
		}
	}
	least := cmp.Or(primalRegularisation*kernel.MaxAbs(f.slope)/f.size, 1)
	for j := range f.curvature {
		f.curvature[j] = max(f.curvature[j], least)
	}
	f.work += int64(n * (rows + 200))
	return f
}

// visit returns the change in the Lagrangian if variable j goes to its best value in a cell, and that value.
func (f *forecast) visit(v *variable, j, to int) (change, at float64) {
	x, c := f.x[j], &v.cells[to]
	there := priced(c, f.y)
	change, t := descend(f.slope[j]+there.slope, f.curvature[j], c.Lo-x, c.Hi-x)
	return change + there.at(x) - priced(&v.cells[f.cell[j]], f.y).at(x), c.Clamp(x + t)
}

// typicalMove returns the mean size of the nonzeros of a point, or else of the cells' finite ends.
func (p *Picker) typicalMove(at *point) float64 {
	sum, count := 0.0, 0.0
	note := func(x float64) {
		if math.Abs(x) > dust && math.Abs(x) < separable.Far {
			sum, count = sum+math.Abs(x), count+1
		}
	}
	for _, x := range at.x {
		note(x)
	}
	for j := 0; count == 0 && j < len(at.x); j++ {
		for _, c := range p.variables[j].cells {
			note(c.Lo)
			note(c.Hi)
		}
	}
	if count == 0 {
		return 1
	}
	return sum / count
}
