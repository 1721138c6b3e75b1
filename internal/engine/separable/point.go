package separable

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// Point returns the best point of open, which has one cell, or a convex run of adjoining
// ones, for each variable; or nil if there is none. It lies exactly on the ends that bind, and
// meets the rows and caps within model.Tolerance. Steps are ignored. The slice is new, and
// the relaxation's results are those of Solve on open.
func (r *Relaxation) Point(open [][]cell.Cell) []float64 {
	return r.PointBelow(open, math.Inf(1))
}

// PointBelow is Point, but gives up with nil once the objective is known to be above cutoff.
func (r *Relaxation) PointBelow(open [][]cell.Cell, cutoff float64) []float64 {
	status := r.Solve(open, Goal{Cutoff: cutoff})
	if status == Infeasible || status == CutOff {
		return nil
	}
	f := &r.finish
	f.node, f.open, f.work = r.path.node, open, &r.Work
	var best []float64
	least := math.Inf(1)
	for _, snap := range snaps {
		f.snap(r.X, snap)
		if !f.project(r.path.team) {
			continue
		}
		value := f.objective()
		if value < least {
			best, least = append(best[:0], f.x...), value
		}
		if value <= r.primal+snapLoss*math.Abs(r.primal)+gapFloor*r.path.scale {
			break
		}
	}
	return best
}

// A finish takes an interior point to one that can be verified.
type finish struct {
	*node
	open [][]cell.Cell
	work *int64

	x     []float64
	cells []*cell.Cell // that hold x
	free  []int        // the variables that are on no end
	room  []float64    // of each of those

	value, size       []float64 // of each row or soft column
	misses            []float64 // of the rules that bind
	normals           kernel.Matrix
	gram, factored    kernel.Matrix
	gradient, weights []float64
	order             []int
}

// snap sets x to the point from, with each variable that is near zero or an end of a cell put on it.
func (f *finish) snap(from []float64, near float64) {
	f.x, f.cells, f.free, f.room = append(f.x[:0], from...), reuse.Slice(f.cells, len(from)), f.free[:0], f.room[:0]
	largest := kernel.MaxAbs(from)
	for j, cells := range f.open {
		x, c := from[j], &cells[0]
		for k := 1; k < len(cells); k++ {
			if math.Abs(cells[k].Clamp(x)-x) < math.Abs(c.Clamp(x)-x) {
				c = &cells[k]
			}
		}
		x = c.Clamp(x)
		first, last := cell.Hull(cells)
		size := min(last-first, max(largest, near*f.unit))
		switch room := min(x-c.Lo, c.Hi-x); {
		case c.Lo < 0 && 0 < c.Hi && math.Abs(x) < min(room, near*min(last-first, f.unit)):
			x = 0 // a row such as x ≤ M·z, with z at zero, has no terms that would excuse a miss
		case room > near*size:
			f.free, f.room = append(f.free, j), append(f.room, min(room, size))
		case x-c.Lo <= c.Hi-x:
			x = c.Lo
		default:
			x = c.Hi
		}
		// A cell that is a point may lie an ulp from the end of its neighbour, and is then what was meant.
		for k := range cells {
			if cells[k].IsPoint() && (x == c.Lo || x == c.Hi) && math.Abs(cells[k].Lo-x) <= exactMiss*size {
				x, c = cells[k].Lo, &cells[k]
			}
		}
		f.x[j], f.cells[j] = x+0, c
	}
}

// project moves the free variables, each in proportion to its room, until the rows and
// caps hold. It reports whether they do.
func (f *finish) project(team kernel.Team) bool {
	const rounds = 4
	for round := 0; ; round++ {
		worst := f.measure()
		if worst <= exactMiss || round > 0 && worst <= allowedMiss || round == rounds || len(f.free) == 0 {
			return worst <= allowedMiss
		}
		k := len(f.misses)
		f.normals.Rows = k
		reuse.Matrix(&f.gram, k, k)
		reuse.Matrix(&f.factored, k, k)
		team.Gram(f.gram, f.normals)
		if !cholesky(f.factored, f.gram, team) {
			return false
		}
		kernel.CholeskySolve(f.factored, f.misses)
		f.gradient = reuse.Zeros(f.gradient, len(f.free))
		kernel.AddMulVecT(f.gradient, f.normals, f.misses)
		for a, j := range f.free {
			f.x[j] = f.cells[j].Clamp(f.x[j] - f.room[a]*f.gradient[a])
		}
		*f.work += int64(k * k * (k + len(f.free)))
	}
}

// measure lists the rows and caps that bind, with their misses and their scaled
// gradients, and returns the worst miss relative to the terms that are present.
func (f *finish) measure() (worst float64) {
	rows := f.p.Source.Rows
	f.value, f.size, f.misses = reuse.Zeros(f.value, len(rows)), reuse.Zeros(f.size, len(rows)), f.misses[:0]
	reuse.Matrix(&f.normals, len(rows)+len(f.p.Caps), len(f.free))
	for j, x := range f.x {
		for _, e := range f.cells[j].Entries {
			v := e.Value(x)
			if e.Row != cell.Objective {
				// A term that is zero at x still has the round-off of its parts.
				f.value[e.Row], f.size[e.Row] = f.value[e.Row]+v, f.size[e.Row]+max(math.Abs(v), math.Abs(e.Slope*(x-e.Center)))
			}
		}
		for i := 0; i < len(rows) && x != 0; i++ {
			v := f.p.Rows.At(j, i) * x
			f.value[i], f.size[i] = f.value[i]+v, f.size[i]+math.Abs(v)
		}
	}
	*f.work += int64(len(f.x)*20 + 4*len(f.free)*len(rows))
	bind := func(value, lo, hi, size float64, slope func(j int) float64) {
		if margin := snaps[1] * size; value > lo+margin && value < hi-margin {
			return
		}
		miss := value - min(max(value, lo), hi)
		if miss != 0 {
			worst = max(worst, math.Abs(miss)/size)
		}
		normal := f.normals.Row(len(f.misses))
		for a, j := range f.free {
			normal[a] = slope(j) * f.room[a]
		}
		if kernel.MaxAbs(normal) > 0 {
			f.misses = append(f.misses, miss)
		}
	}
	for i := range rows {
		bind(f.value[i], rows[i].Lo, rows[i].Hi, f.size[i], func(j int) float64 {
			slope, _ := f.cells[j].Affine(i)
			return slope + f.p.Rows.At(j, i)
		})
	}
	for k := range f.bodies {
		if b := &f.bodies[k]; b.cap >= 0 {
			value, size := f.evaluate(b)
			bind(value, math.Inf(-1), f.p.Caps[b.cap].Max, size, func(j int) float64 {
				slope := kernel.Dot(b.row(j), f.weights)
				if q := b.quadratic; q != nil {
					slope += q.Linear[j] + q.Diagonal[j]*f.x[j]
				}
				return slope
			})
		}
	}
	return worst
}

// evaluate returns a body's value at x and the size of its terms, and sets weights to its slopes in its columns.
func (f *finish) evaluate(b *body) (value, size float64) {
	f.weights = reuse.Zeros(f.weights, b.end-b.first)
	for j, x := range f.x {
		if x == 0 {
			continue
		}
		kernel.Axpy(x, b.row(j), f.weights)
		*f.work += int64(len(f.weights))
		if q := b.quadratic; q != nil {
			value, size = value+x*(q.Linear[j]+q.Diagonal[j]*x/2), size+math.Abs(x*q.Linear[j])+q.Diagonal[j]*x*x/2
		}
	}
	if q := b.quadratic; q != nil {
		kernel.Subtract(f.weights, f.weights, q.Target)
		squares := kernel.Dot(f.weights, f.weights) / 2
		return value + squares + q.Constant, size + squares
	}
	losses := f.weights
	kernel.Axpy(1, b.tail.Shift, losses)
	f.order = reuse.Slice(f.order, len(losses))
	for i := range f.order {
		f.order[i] = i
	}
	slices.SortFunc(f.order, func(i, k int) int { return cmp.Compare(losses[k], losses[i]) })
	for rank, i := range f.order {
		weight := min(b.tail.Most, max(0, 1-float64(rank)*b.tail.Most))
		value, size = value+weight*losses[i], size+weight*math.Abs(losses[i])
		f.weights[i] = weight
	}
	return value, size
}

func (f *finish) objective() (sum float64) {
	for k := range f.bodies {
		if b := &f.bodies[k]; b.cap < 0 {
			value, _ := f.evaluate(b)
			sum += value
		}
	}
	for j, x := range f.x {
		sum += f.cells[j].Value(cell.Objective, x)
	}
	return sum
}
