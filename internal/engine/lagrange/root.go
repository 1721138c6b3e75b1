package lagrange

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Tree is this package's branch and bound, for a method that has a search of its own.
// Use it on a factor model with so many variables that an active set cannot hold them:
// a node costs O(nk²) for k factors and rows, however many variables are free.
type Tree struct{ t *tree }

// NewTree solves the root of the run's problem, which is convex and quadratic, and reports its bound.
func NewTree(run *method.Run) Tree {
	t := newTree(run, separable.Compile(run.Problem, run.Team()))
	t.maxNodes = math.MaxInt64
	return Tree{t}
}

// Relaxed returns the root's point. It must not be changed.
func (t Tree) Relaxed() []float64 { return t.t.root.X }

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
