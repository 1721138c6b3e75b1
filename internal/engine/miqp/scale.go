package miqp

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const scalingPasses = 8

// equilibrate scales by powers of two so that the diagonal of H and the typical
// entry of each row are about 1. Where the two disagree, the rows limit how far
// curvature may take a variable: a variance that is only round-off must not make
// its asset dwarf the budget row, nor a large one remove its variable from it.
// It costs a few passes over the rows.
func (p *Problem) equilibrate(team kernel.Team) {
	diagonal, entries := p.H.Diagonal(), p.entries(team)
	columns := balance(entries, p.Dim(), team)
	trace := math.Pow(faintRoot, 4) * kernel.MaxAbs(diagonal)
	curvature := cmp.Or(order.MedianSize(slices.DeleteFunc(slices.Clone(diagonal), func(h float64) bool { return math.Abs(h) <= trace })), 1)
	roots := make([]float64, p.Dim())
	for j, h := range diagonal {
		roots[j] = math.Sqrt(math.Abs(h) / curvature)
	}
	slope := p.levelBlocks(blocks(entries, p.Dim()), roots, columns)
	stiffest := 0.0
	for j := range columns {
		stiffest = max(stiffest, roots[j]*columns[j])
		columns[j] = powerOfTwo(columns[j])
	}
	rows := make([]float64, len(entries))
	var scaled []float64
	for r, row := range entries {
		team.Poll(len(entries), p.Dim())
		scaled = scaled[:0]
		for _, e := range row {
			scaled = append(scaled, e.size*columns[e.j])
		}
		rows[r] = 1 / cmp.Or(max(order.MedianSize(scaled), kernel.MaxAbs(scaled)/rowReach), 1)
	}
	p.rescale(columns, rows, powerOfTwo(cmp.Or(stiffest*math.Sqrt(curvature), math.Sqrt(slope), 1)))
}

// levelBlocks scales the columns of each block by the roots of their curvature.
// A block that has none, or only a trace beside its slopes, gets the slopes of the
// others. It returns the typical slope.
func (p *Problem) levelBlocks(blocks [][]int, roots, columns []float64) (slope float64) {
	faint, steepest := faintRoot*kernel.MaxAbs(roots), 0.0
	for j, root := range roots {
		if root > faint {
			steepest = max(steepest, math.Abs(p.Linear[j])/root)
		}
	}
	var flat [][]int
	slopes := make([]float64, p.Dim())
	for _, block := range blocks {
		level := typicalProduct(roots, columns, block)
		curved := slices.ContainsFunc(block, func(j int) bool { return roots[j] > faint })
		if level == 0 || !curved && faintRoot*typicalProduct(p.Linear, columns, block) > steepest*level {
			flat = append(flat, block)
			continue
		}
		if curved { // traces do not set the level
			stiff := slices.DeleteFunc(slices.Clone(block), func(j int) bool { return roots[j] <= faint*faintRoot })
			level = typicalProduct(roots, columns, stiff)
		}
		for _, j := range block {
			columns[j] /= level
			if roots[j] > 0 {
				columns[j] = min(max(1/roots[j], columns[j]*leastPresence), columns[j]*rowReach)
			}
			slopes[j] = p.Linear[j] * columns[j]
		}
	}
	slope = cmp.Or(order.MedianSize(slopes), order.MedianSize(p.Linear))
	for _, block := range flat {
		if level := typicalProduct(p.Linear, columns, block); level > 0 {
			for _, j := range block {
				columns[j] *= slope / level
			}
		}
	}
	return slope
}

// typicalProduct is typical for the listed entries of a∘b.
func typicalProduct(a, b []float64, index []int) float64 {
	products := make([]float64, len(index))
	for i, j := range index {
		products[i] = a[j] * b[j]
	}
	return order.MedianSize(products)
}

// An entry is the size of a row's nonzero in variable j.
type entry struct {
	j    int
	size float64
}

// balance returns scales for the columns that make the largest entry of each 1,
// once the rows have the scales that bring all entries nearest to 1 in the sense
// of least squares of their logarithms (Curtis and Reid, "On the automatic
// scaling of matrices for Gaussian elimination"). Those do not depend on the
// units in which the problem was stated.
func balance(entries [][]entry, n int, team kernel.Team) []float64 {
	logs, counts := make([][]float64, len(entries)), make([]float64, n)
	for r, row := range entries {
		team.Poll(len(entries), n)
		logs[r] = make([]float64, len(row))
		for k, e := range row {
			logs[r][k] = math.Log2(e.size)
			counts[e.j]++
		}
	}
	rows, columns, sums := make([]float64, len(entries)), make([]float64, n), make([]float64, n)
	for range scalingPasses {
		clear(sums)
		for r, row := range entries {
			team.Poll(len(entries), n)
			rows[r] = 0
			for k, e := range row {
				rows[r] -= logs[r][k] + columns[e.j]
			}
			rows[r] /= float64(max(len(row), 1))
			for k, e := range row {
				sums[e.j] -= logs[r][k] + rows[r]
			}
		}
		for j, sum := range sums {
			columns[j] = sum / max(counts[j], 1)
		}
	}
	clear(columns)
	for r, row := range entries {
		scale := powerOfTwo(math.Exp2(rows[r]))
		for _, e := range row {
			columns[e.j] = max(columns[e.j], e.size*scale)
		}
	}
	for j, largest := range columns {
		columns[j] = 1 / cmp.Or(largest, 1)
	}
	return columns
}

// blocks partitions the variables into the sets that rows connect. The rows say
// nothing of one set's scale against another's.
func blocks(entries [][]entry, n int) [][]int {
	parent := order.UpTo(n)
	find := func(j int) int {
		for parent[j] != j {
			parent[j] = parent[parent[j]]
			j = parent[j]
		}
		return j
	}
	for _, row := range entries {
		for _, e := range row {
			parent[find(e.j)] = find(row[0].j)
		}
	}
	members := make([][]int, n)
	for j := range n {
		root := find(j)
		members[root] = append(members[root], j)
	}
	return slices.DeleteFunc(members, func(block []int) bool { return block == nil })
}

// entries returns the nonzeros of |A| plus the weights of the rows' kinks.
func (p *Problem) entries(team kernel.Team) [][]entry {
	entries, sizes := make([][]entry, p.A.Rows), make([]float64, p.Dim())
	for r := range entries {
		team.Poll(p.A.Rows, p.Dim())
		for j, a := range p.A.Row(r) {
			sizes[j] = math.Abs(a)
		}
		for _, k := range p.Kinks {
			if k.Row == r {
				kernel.Axpy(1, k.Weight, sizes)
			}
		}
		for j, size := range sizes {
			if size != 0 {
				entries[r] = append(entries[r], entry{j, size})
			}
		}
	}
	return entries
}

// rescale applies the scales of the columns and rows and divides the objective by root².
func (p *Problem) rescale(columns, rows []float64, root float64) {
	p.scale, p.Unit = columns, root*root
	p.Constant /= p.Unit
	p.stated.Constant /= p.Unit
	kernel.Scale(1/root, p.stated.Target)
	forHessian := make([]float64, len(columns))
	for j, s := range columns {
		forHessian[j] = s / root
		p.Linear[j] *= s / p.Unit
		p.stated.Linear[j] *= s / p.Unit
		for i := range p.Cells[j] {
			c := &p.Cells[j][i]
			c.Lo, c.Hi, c.Cost = c.Lo/s, c.Hi/s, c.Cost/p.Unit
		}
	}
	p.H.Rescale(forHessian)
	for r := range rows {
		rows[r] = powerOfTwo(rows[r])
		p.Lo[r] *= rows[r]
		p.Hi[r] *= rows[r]
		for j, s := range columns {
			p.A.Row(r)[j] *= s * rows[r]
		}
	}
	for _, k := range p.Kinks {
		factor := 1 / p.Unit
		if k.Row != qp.Objective {
			factor = rows[k.Row]
		}
		for j, s := range columns {
			k.Weight[j] *= s * factor
			k.Center[j] /= s
		}
	}
}

// powerOfTwo returns the power of two nearest to x, short of overflow in its square.
func powerOfTwo(x float64) float64 {
	return math.Ldexp(1, int(min(max(math.Round(math.Log2(x)), -maxExponent), maxExponent)))
}
