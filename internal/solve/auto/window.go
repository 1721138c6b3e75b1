package auto

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

const (
	// maxWindow is the most variables of a quadratic model.
	maxWindow = 1000
	// maxDrops is the number of held variables whose replacements are looked for.
	maxDrops = 8
)

// window returns, ascending, the variables of the model at a point: those it
// holds, and the most promising of the rest. It returns none if they are too many.
//
// A good addition has a large gradient at the point. A good replacement has
// one only once its rival is dropped, so those gradients take turns with it.
func (e *explorer) window(at *local, rng *rand.Rand) []int {
	var held, outside []int
	for j, v := range at.X {
		if v != 0 || !e.optional(j) {
			held = append(held, j)
		} else if len(e.cells.Cells[j]) > 1 {
			outside = append(outside, j)
		}
	}
	if len(held) >= maxWindow {
		return nil
	}
	room := max(60, 2*len(held)) // each costs a gradient
	if _, ok := e.problem.Objective.(smooth.Structured); ok {
		room *= 2
	}
	if room = min(room, maxWindow-len(held)); len(outside) <= room {
		return slices.Sorted(slices.Values(slices.Concat(held, outside)))
	}
	rankings := [][]int{e.promising(at, at.X, outside, room)}
	for _, i := range rng.Perm(len(held)) {
		if j := held[i]; len(rankings) <= maxDrops && e.optional(j) {
			x := slices.Clone(at.X)
			x[j] = 0
			rankings = append(rankings, e.promising(at, x, outside, room), rankings[0])
		}
	}
	rankings = append(rankings, rng.Perm(len(outside))[:room]) // for a variable whose scale hides its promise
	taken := make([]bool, len(outside))
	for turn := 0; room > 0; turn = (turn + 1) % len(rankings) {
		if k := slices.IndexFunc(rankings[turn], func(i int) bool { return !taken[i] }); k >= 0 {
			i := rankings[turn][k]
			held, taken[i], room = append(held, outside[i]), true, room-1
		}
	}
	slices.Sort(held)
	return held
}

// promising ranks the outside variables by how steeply the Lagrangian falls from x as each leaves zero.
func (e *explorer) promising(at *local, x []float64, outside []int, count int) []int {
	grad, slopes := make([]float64, len(x)), make([]float64, len(outside))
	if e.run.Cancelled() || e.reducedGradient(grad, x, at) != nil {
		return nil
	}
	l1 := smooth.AsL1(e.problem.Penalty)
	for i, j := range outside {
		hull := e.problem.Domain(j).Hull()
		slopes[i] = math.Abs(grad[j])
		if grad[j] > 0 && hull.Lo >= 0 || grad[j] < 0 && hull.Hi <= 0 {
			slopes[i] = -slopes[i]
		}
		if l1 != nil {
			slopes[i] -= l1.Weights[j]
		}
	}
	return order.Largest(slopes, count)
}

// reducedGradient stores in grad that of the Lagrangian at x, with the multipliers of a point.
func (e *explorer) reducedGradient(grad, x []float64, at *local) error {
	_, err := smooth.Evaluate(lagrangian(e.problem, at.Constraints), x, grad)
	e.charge(smooth.Work(e.problem.Objective, len(x)), err)
	for r := range min(len(at.Rows), len(e.problem.Rows)) {
		row := &e.problem.Rows[r]
		for i, a := range row.Coef {
			grad[row.Variable(i)] += at.Rows[r] * a
		}
	}
	return err
}
