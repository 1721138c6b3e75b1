package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Tree is this package's branch and bound, for a method that has a search of its own.
// Use it on a factor model with so many variables that an active set cannot hold them:
// a node costs O(nk²) for k factors and rows, however many variables are free.
type Tree struct{ t *tree }

// NewTree solves the root of the run's problem, which is convex and quadratic, and reports its bound.
func NewTree(run *method.Run) Tree {
	return Tree{newTree(run, separable.Compile(run.Problem, run.Team()), math.MaxInt64)}
}

// Holdings returns what the root makes of each variable away from zero. ranking lists them
// by the reduced cost of that, values has the best such value of each, and count is how many it holds.
func (t Tree) Holdings() (ranking []int, values []float64, count int) {
	p, root, check := t.t.p, t.t.root, t.t.statement.NewLagrangian()
	check.Bound(&root.Multipliers, p.Cells, p.Limits)
	costs, shares, dust := make([]float64, len(p.Cells)), 0.0, coarsestGap*kernel.MaxAbs(root.X)
	ranking, values = make([]int, len(p.Cells)), make([]float64, len(p.Cells))
	for j, cells := range p.Cells {
		idle, held := math.Inf(1), math.Inf(1)
		for k, at := range root.At[j] {
			c := &cells[k]
			bound := check.Within(j, c).Value()
			if len(c.Counts) == 0 && c.Cost == 0 && c.Contains(0) && math.Abs(at) <= dust {
				idle = min(idle, bound)
				continue
			}
			shares += root.Share[j][k]
			if bound < held {
				held, values[j] = bound, at
			}
		}
		ranking[j], costs[j] = j, held-idle
		if math.IsNaN(costs[j]) { // there is no bound
			costs[j] = -math.Abs(root.X[j])
		}
	}
	slices.SortStableFunc(ranking, func(a, b int) int { return cmp.Compare(costs[a], costs[b]) })
	t.t.count(check.Work, 0)
	return ranking, values, int(math.Round(shares))
}

// Step does a few milliseconds of work, or a few nodes, and reports the bound to the run.
func (t Tree) Step() { t.t.step() }

// Progress returns the work and the nodes so far.
func (t Tree) Progress() (work, nodes int64) { return t.t.work, t.t.nodes }

// Done reports whether no node is left.
func (t Tree) Done() bool { return t.t.done() }

// Narrowed returns the problem with each variable fixed at zero that the root shows to be
// zero in every point as good as the run's best, and how many others there are. It has the
// same optimum, and starts from that point. The run must have one.
func (t Tree) Narrowed() (_ *model.Problem, left int) {
	best, p, check := t.t.run.Record(), t.t.p, t.t.statement.NewLagrangian()
	narrowed := *p.Source
	narrowed.Start, narrowed.Domains = best.X, make([]sets.Domain, 0, narrowed.Dim)
	check.Bound(&t.t.root.Multipliers, p.Cells, p.Limits)
	for j, cells := range p.Cells {
		domain := p.Source.Domain(j)
		promising := func(c cell.Cell) bool { return !c.IsZero() && !(check.Within(j, &c).Value() > best.Objective) }
		if best.X[j] != 0 || slices.ContainsFunc(cells, promising) {
			left++
		} else {
			domain = sets.Domain{{}}
		}
		narrowed.Domains = append(narrowed.Domains, domain)
	}
	t.t.count(check.Work, 0)
	return &narrowed, left
}
