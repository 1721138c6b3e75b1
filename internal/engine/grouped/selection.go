package grouped

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

const (
	// maxVariables is the most for which a selection forms the Hessian.
	maxVariables = 5000
	// fitWork is the cost of setting up a fit, apart from its arithmetic.
	fitWork = 1e6
)

// isSelection reports whether p, which has miqp's form, only asks for the best few groups for a curved objective.
func isSelection(p *model.Problem) bool {
	if len(p.Rows) > 0 || p.Dim > maxVariables || !(method.Curvature | method.Groups).Cover(p) || method.Groups.Cover(p) {
		return false
	}
	return !slices.ContainsFunc(counted(p), func(j int) bool { return !p.Domain(j).Contains(0) })
}

func isConvex(run *method.Run) bool {
	q := run.Problem.Objective.(*model.Quadratic)
	return q.Q == nil || hessian.New(q, run.Problem.Dim, run.Team()).Convex()
}

// counted lists the variables of the one limit of p.
func counted(p *model.Problem) []int { return order.OrAll(p.Limits[0].Index, p.Dim) }

// A selection is the choice of at most places groups. In its subspaces each
// group's variables are together, and those that no limit counts come last.
type selection struct {
	run       *method.Run
	fitter    *method.Method
	subspaces *proof.Subspaces
	variables []int // the problem's, behind each of the subspaces'
	starts    []int // of each group there, and then of the variables that are not counted
	places    int

	fitted    map[string]proof.Bound // by list of variables
	otherWork int64                  // beside that of the subspaces
	cutoff    float64
	err       error // of the fitter
}

func newSelection(run *method.Run, fitter *method.Method) *selection {
	p := run.Problem
	s := &selection{run: run, fitter: fitter, variables: order.UpTo(p.Dim), fitted: map[string]proof.Bound{}}
	run.Offer(make([]float64, p.Dim), nil)
	if p.Start != nil {
		run.Offer(p.Start, nil)
	}
	s.subspaces = proof.NewSubspaces(p, s.prices(), order.Partition(s.variables, p.Limits[0].Groups), run.Team())
	uncounted := order.UpTo(p.Dim)
	for _, j := range counted(p) {
		uncounted[j] = -1
	}
	groups := order.Partition(counted(p), p.Limits[0].Groups)
	s.arrange(groups, slices.DeleteFunc(uncounted, func(j int) bool { return j < 0 }))
	s.places, s.cutoff = min(p.Limits[0].Max, len(groups)), run.PruningCutoff()
	return s
}

// prices returns the multipliers of the ends of the domains when every group is in, or nil if there are no ends.
func (s *selection) prices() []float64 {
	p := *s.run.Problem
	if !slices.ContainsFunc(p.Domains, func(d sets.Domain) bool { return !math.IsInf(d.Hull().Lo, 0) || !math.IsInf(d.Hull().Hi, 0) }) {
		return nil
	}
	p.Limits, p.Domains = nil, slices.Clone(p.Domains)
	for j, d := range p.Domains {
		p.Domains[j] = sets.Domain{d.Hull()}
	}
	x, slopes := s.solve(&p).Record().X, make([]float64, p.Dim)
	if x == nil {
		return nil
	}
	_, _ = p.Objective.Eval(x, slopes) // a Quadratic never fails
	for j, g := range slopes {
		if hull := p.Domains[j][0]; (g < 0 || x[j] != hull.Lo) && (g > 0 || x[j] != hull.Hi) {
			slopes[j] = 0
		}
	}
	return slopes
}

// arrange renumbers the subspaces' variables, which the arguments list, and leaves those not counted in the set.
func (s *selection) arrange(groups [][]int, uncounted []int) {
	index := append(slices.Concat(groups...), uncounted...)
	s.starts = []int{0}
	for g, members := range groups {
		s.starts = append(s.starts, s.starts[g]+len(members))
	}
	s.variables = order.Gather(s.variables, index)
	s.subspaces.Renumber(index)
	s.subspaces.Add(s.starts[len(groups)], len(index), 0, len(index))
}

func (s *selection) groups() int { return len(s.starts) - 1 }

// add puts group g in the set. Only the groups from lo up to hi may follow.
func (s *selection) add(g, lo, hi int) {
	s.subspaces.Add(s.starts[g], s.starts[g+1], s.starts[lo], s.starts[hi])
}

// hold makes the set that of the given groups, which any other may follow.
func (s *selection) hold(groups []int) {
	s.subspaces.Shrink(len(s.variables) - s.starts[s.groups()])
	for _, g := range groups {
		s.add(g, 0, s.groups())
	}
}

// estimateWith returns the estimate of the set with group g.
func (s *selection) estimateWith(g int) float64 {
	defer s.subspaces.Shrink(s.subspaces.Size())
	s.add(g, g, g+1)
	return s.subspaces.Estimate()
}

// fit offers the best point with the given groups, and returns a bound on all such points.
func (s *selection) fit(groups []int) proof.Bound {
	p, kept := s.run.Problem, slices.Clone(s.variables[s.starts[s.groups()]:])
	for _, g := range groups {
		kept = append(kept, s.variables[s.starts[g]:s.starts[g+1]]...)
	}
	slices.Sort(kept)
	key := fmt.Sprint(kept)
	if bound, known := s.fitted[key]; known || len(kept) == 0 {
		return bound
	}
	part := s.solve(presolve.Keep(p, kept))
	if values := part.Record().X; values != nil {
		x := make([]float64, p.Dim)
		for k, j := range kept {
			x[j] = values[k]
		}
		s.run.Offer(x, nil)
	}
	s.fitted[key], s.cutoff = part.Proved(), s.run.PruningCutoff()
	return part.Proved()
}

// solve runs the fitter on a problem without limits.
func (s *selection) solve(p *model.Problem) *method.Run {
	part := s.run.Aside(p, min(s.run.Effort, 1))
	part.Params, part.Gap = nil, part.Gap/2
	if _, err := s.fitter.Run(part); err != nil {
		s.err = err
	}
	s.otherWork += fitWork + part.Record().Counts.Work + int64(p.Dim)*method.GradientWork(p)
	return part
}

func (s *selection) work() int64 { return s.subspaces.Work + s.otherWork }

func (s *selection) halted() bool {
	return s.err != nil || float64(s.work()) >= s.run.Budget() || s.run.Cancelled()
}
