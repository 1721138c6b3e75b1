package auto

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/forecast"
	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/search"
	"github.com/ellzero/ellzero/model"
)

// solveConvex alternates the support search and branch and bound. The tree
// prunes with the search's points; the search starts walks from the tree's
// relaxations and points. Where the rows defeat it, the linear heuristics supply starts too.
func solveConvex(run *method.Run, p *miqp.Problem) method.Stop {
	spent := float64(run.Record().Counts.Work)
	s, t := search.New(run, p), exact.New(run, p)
	if x := run.Record().X; x != nil && spent > 0 { // an earlier stage found it
		s.Seed(p.Scaled(x))
	}
	treeAlone := p.A.Rows > searchRows
	if p.Dim() <= smallRoot || len(p.Limits) == 0 && run.Problem.Costs == nil {
		t.Step() // the root is cheap, or is the whole problem
	}
	// With nothing to branch on and no time limit, the root is solved to the end.
	for p.Continuum() && !run.Advisory && !math.IsInf(run.Effort, 1) && !t.Done() && !run.Over() {
		t.Step()
	}
	tiny := p.Dim() <= tinyTree
	proof := forecast.New(run)
	h, tied := linear.NewHeuristics(run), tiedByEquations(run.Problem)
	pump := func(work float64) {
		for _, x := range h.Round(work) {
			s.Seed(p.Scaled(x))
		}
	}
	if tied && !tiny && !run.Settled() && !t.Exhausted() {
		pump(run.Budget() / 2) // first, for a search with no point may spend the whole budget on one
	}
	if before := run.Record(); before.X == nil && p.A.Rows >= dearRows && !p.Continuum() && !run.Over() {
		if x := pivotToPoint(run); x != nil {
			run.Offer(x, nil)
			s.Seed(p.Scaled(x))
		}
		spent += float64(run.Record().Counts.Work - before.Counts.Work)
	}
	// With about a row for each variable, the search's first round may take the whole budget and leave no bound.
	for p.A.Rows >= max(dearRows, p.Dim()/2) && t.Nodes <= 1 && float64(t.Work) < rootShare*min(run.Budget(), method.WorkBudget) &&
		!t.Done() && !run.Over() {
		t.Step()
	}
	for !run.Over() {
		covered := t.Exhausted() && run.Record().X != nil // no support is left to find
		searching := !treeAlone && !covered && !s.Exhausted(min(run.Effort, maxPatience))
		left := run.Budget() - spent - float64(s.Work+t.Work+h.Work)
		proving := !t.Done() && (treeAlone || tiny || searching || proof.WorthGoingOn(left))
		share := proof.Allowance(s.Work, s.Stale)
		if p.A.Rows >= dearRows {
			share = max(share, futileShare*float64(s.Futile))
		}
		switch {
		case !covered && (s.Work > 0 || treeAlone) && left <= 0:
			return method.Budget
		case !t.Exhausted() && (tied || s.Work > 0 && run.Record().X == nil) && left > 0 && h.Due(s.Work+t.Work):
			pump(left)
		case !searching && t.Done():
			return t.Obstacle()
		case !searching && !proving:
			return method.Converged
		case proving && (!searching || tiny && t.Work < forecast.HeadStart || float64(t.Work) < share):
			before := run.Record().Objective
			t.Step()
			if run.Record().Objective < before {
				s.Seed(p.Scaled(run.Record().X))
			}
			proof.Observe(t.Work, t.Nodes, t.Strengthened())
		default:
			s.Seed(t.Hints()...)
			s.Round()
		}
	}
	return method.GapClosed
}

// tiedByEquations reports whether a sparse point of p's equations is out of the reach of swaps.
// They must be many, and their columns must mostly differ: a swap between
// equal columns, such as two assets of one sector, keeps them all.
func tiedByEquations(p *model.Problem) bool {
	equations, prints := 0, make([]float64, p.Dim)
	for _, row := range p.Rows {
		if row.Lo != row.Hi {
			continue
		}
		equations++
		weight := math.Sin(float64(equations)) // no whole multiples of these cancel
		for k, a := range row.Coef {
			prints[row.Variable(k)] += weight * a
		}
	}
	prints = slices.DeleteFunc(prints, func(v float64) bool { return v == 0 })
	slices.Sort(prints)
	return equations > fewEquations && 2*len(slices.Compact(prints)) > len(prints)
}

const (
	// smallRoot is the most variables for which the root costs less than a round of the search.
	smallRoot = 100
	// fewEquations is the most equations with which the search needs no help.
	fewEquations = 8
	// From dearRows a move costs so much that the search may never reach a first point.
	// The root may then take rootShare of the budget, or of that at effort 1, before it.
	dearRows, rootShare = search.DearRows, 0.25
	// Where walks among so many rows run out of work in vain, the tree is the likelier
	// to find points too. Whatever its bound does, it gets futileShare times their work.
	futileShare = 8
	// searchRows is the most rows at which the search pays: a move costs their number squared.
	searchRows = 2000
	// A tree of at most tinyTree variables is never given up on a forecast. It mostly ends
	// sooner than a round of the search does, so it has the forecast's head start to itself.
	tinyTree = 16
	// maxPatience is the effort at which the search's patience stops growing.
	maxPatience = 1e3
)
