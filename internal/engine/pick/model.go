package pick

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A pricedModel is the Lagrangian about a point, in the form that the support search
// takes. The caps are priced into the objective and the tails are smoothed to
// quadratics. In the objective and in each row a variable keeps one slope, or two
// with a convex kink, and what its cells add beyond that is priced into their costs.
// So it agrees with the problem at the point, and everywhere if that has only steps.
type pricedModel struct {
	source *model.Problem // the objective and the rows
	cells  [][]miqp.Cell
}

// pricedModel builds the model about the forecast's point. The blur is that of smoothTail.
func (p *Picker) pricedModel(f *forecast, blur float64) *pricedModel {
	source, n := p.problem.Source, len(f.x)
	q := p.pricedObjective(f.point, blur)
	m := &pricedModel{source: &model.Problem{Dim: n, Objective: q, Rows: make([]model.Row, len(source.Rows))}, cells: make([][]miqp.Cell, n)}
	for r, row := range source.Rows {
		m.source.Rows[r] = model.Row{Coef: make([]float64, n), Lo: row.Lo, Hi: row.Hi}
		for j := range n {
			m.source.Rows[r].Coef[j] = p.problem.Rows.At(j, r)
		}
	}
	for j := range p.variables {
		m.addVariable(f, &p.variables[j], j)
	}
	p.spend(f.work + int64(n*(1000+40*len(source.Rows))))
	return m
}

// pricedObjective returns the objective with the caps and the tails in it, up to a constant.
func (p *Picker) pricedObjective(at *point, blur float64) *model.Quadratic {
	n := len(at.x)
	stated := p.problem.Source.Objective.(*model.Quadratic)
	q := &model.Quadratic{Q: stated.Q, F: stated.F, Diagonal: make([]float64, n), Linear: make([]float64, n)}
	copy(q.Diagonal, stated.Diagonal)
	copy(q.Linear, stated.Linear)
	if q.F != nil {
		rows, _ := q.F.Dims()
		q.Target = make([]float64, rows)
		copy(q.Target, stated.Target)
	}
	var added []float64 // further rows of F
	addRow := func(from kernel.Matrix, column int, times float64) []float64 {
		for j := range n {
			added = append(added, times*from.At(j, column))
		}
		return added[len(added)-n:]
	}
	for i, fn := range p.functions {
		price := weight(i, len(p.problem.Source.Rows), at.y)
		if c := fn.quadratic; i > 0 && c != nil && price > 0 {
			kernel.Axpy(price, c.Diagonal, q.Diagonal)
			kernel.Axpy(price, c.Linear, q.Linear)
			for k, target := range c.Target {
				addRow(c.Factors, k, math.Sqrt(price))
				q.Target = append(q.Target, math.Sqrt(price)*target)
			}
		}
		if t := fn.tail; t != nil && price > 0 {
			slope, curvature := make([]float64, t.Loss.Cols), make([]float64, t.Loss.Cols)
			smoothTail(slope, curvature, t.Losses(nil, at.x), t.Most, blur)
			mean, total, largest := make([]float64, n), 0.0, kernel.MaxAbs(curvature)
			for _, c := range curvature {
				total += c
			}
			for j := range n { // the level follows the mean of the losses that are near it
				q.Linear[j] += price * kernel.Dot(t.Loss.Row(j), slope)
				mean[j] = kernel.Dot(t.Loss.Row(j), curvature) / total
			}
			for s, c := range curvature {
				if c > slightCurvature*largest {
					row := addRow(t.Loss, s, math.Sqrt(price*c))
					kernel.Axpy(-math.Sqrt(price*c), mean, row)
					q.Target = append(q.Target, kernel.Dot(row, at.x))
				}
			}
		}
	}
	if len(added) > 0 {
		more := mat.NewDense(len(added)/n, n, added)
		if q.F != nil {
			var both mat.Dense
			both.Stack(q.F, more)
			more = &both
		}
		q.F = more
	}
	p.spend(int64(40 * n * len(q.Target)))
	return q
}

// A bend is slope·x + weight·|x − center|.
type bend struct{ slope, weight, center float64 }

func (b bend) at(x float64) float64 { return b.slope*x + b.weight*math.Abs(x-b.center) }

// A pair is the two intervals, in order, whose slopes a variable keeps. They may be the same.
type pair struct {
	cells [2]*cell.Cell
	main  int // the one that is kept if they do not bend convexly
}

// bend returns the bend with the slopes of a line on each of the cells.
func (p pair) bend(lines [2]line, mayBend bool) bend {
	rise := lines[1].slope - lines[0].slope
	if rise <= 0 || !mayBend {
		return bend{slope: lines[p.main].slope}
	}
	crossing := (lines[0].offset - lines[1].offset) / rise
	return bend{lines[0].slope + rise/2, rise / 2, min(max(crossing, p.cells[0].Hi), p.cells[1].Lo)}
}

// likeliest returns the two intervals to which variable j is likeliest to go, its
// own first, and the value that it would take in each cell.
func (f *forecast) likeliest(v *variable, j int) (pair, []float64) {
	values, best, least := make([]float64, len(v.cells)), [2]int{-1, -1}, [2]float64{math.Inf(1), math.Inf(1)}
	for i := range v.cells {
		var change float64
		change, values[i] = f.visit(v, j, i)
		if i == f.cell[j] {
			change, values[i] = math.Inf(-1), f.x[j]
		}
		switch {
		case v.cells[i].IsPoint():
		case change < least[0]:
			best, least = [2]int{i, best[0]}, [2]float64{change, least[0]}
		case change < least[1]:
			best[1], least[1] = i, change
		}
	}
	first, second := max(best[0], 0), best[1]
	if second < 0 {
		second = first
	}
	if second < first {
		return pair{[2]*cell.Cell{&v.cells[second], &v.cells[first]}, 1}, values
	}
	return pair{[2]*cell.Cell{&v.cells[first], &v.cells[second]}, 0}, values
}

// addVariable gives variable j its slopes and kinks, and a cell for each of its stretches.
func (m *pricedModel) addVariable(f *forecast, v *variable, j int) {
	kept, values := f.likeliest(v, j)
	x, here := f.x[j], &v.cells[f.cell[j]]
	var rows []int
	for i := range v.cells {
		for _, e := range v.cells[i].Entries {
			if e.Row != cell.Objective && !slices.Contains(rows, e.Row) {
				rows = append(rows, e.Row)
			}
		}
	}
	bends := make([]bend, len(rows))
	rest := [2]line{priced(kept.cells[0], f.y), priced(kept.cells[1], f.y)} // what the rows leave to the objective
	for i, r := range rows {
		var lines [2]line
		for side, c := range kept.cells {
			lines[side].slope, lines[side].offset = c.Affine(r)
		}
		row := &m.source.Rows[r]
		b := kept.bend(lines, math.IsInf(row.Lo, -1))
		for side, sign := range [...]float64{-1, 1} {
			rest[side].slope -= f.y[r] * (b.slope + sign*b.weight)
			rest[side].offset += f.y[r] * sign * b.weight * b.center
		}
		row.Coef[j] += b.slope
		row.Abs = m.withKink(row.Abs, j, b)
		beyond := here.Value(r, x) - b.at(x)
		row.Lo, row.Hi, bends[i] = row.Lo-beyond, row.Hi-beyond, b
	}
	own := kept.bend(rest, true)
	m.source.Objective.(*model.Quadratic).Linear[j] += own.slope
	penalty, _ := m.source.Penalty.(*sets.L1)
	if own.weight > 0 {
		m.source.Penalty = m.withKink(penalty, j, own)
	}

	least := math.Inf(1)
	for s, stretch := range v.stretches {
		i := v.nearest(s, x)
		if v.stretchOf[f.cell[j]] == s {
			i = f.cell[j]
		}
		cost := priced(&v.cells[i], f.y).at(values[i]) - own.at(values[i])
		for k, r := range rows {
			cost -= f.y[r] * bends[k].at(values[i])
		}
		least = min(least, cost)
		m.cells[j] = append(m.cells[j], miqp.Cell{Lo: stretch[0].Lo, Hi: stretch[len(stretch)-1].Hi, Cost: cost, Counts: slices.Clone(stretch[0].Counts)})
	}
	for s := range m.cells[j] {
		m.cells[j][s].Cost -= least
	}
}

// withKink returns g, which may be nil, with the kink of a bend for variable j.
func (m *pricedModel) withKink(g *sets.L1, j int, b bend) *sets.L1 {
	if b.weight == 0 {
		return g
	}
	if g == nil {
		g = &sets.L1{Weights: make([]float64, m.source.Dim), Center: make([]float64, m.source.Dim)}
	}
	g.Weights[j], g.Center[j] = b.weight, b.center
	return g
}
