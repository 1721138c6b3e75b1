package separable

import (
	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// A Goal says when a solve may stop.
type Goal struct {
	Gap    float64 // relative, between the primal and dual values; 0 asks for all the accuracy there is
	Cutoff float64 // stop once the dual value is above it; +Inf for none
}

// A Status says how a solve ended.
type Status int

// After any of these the multipliers can be checked for a bound.
const (
	Solved     Status = iota // to the goal's gap
	CutOff                   // the dual value is above the goal's cutoff
	Infeasible               // the multipliers are a Farkas vector
	Stalled                  // round-off or a cancellation ended it; the results are the best that were met
)

// A Relaxation solves the convex hull relaxation over open cells. It is for one
// goroutine, and each solve overwrites the results of the last.
type Relaxation struct {
	X           []float64
	Share, At   [][]float64 // the weight of each open cell, and the point in it
	Value       float64     // the dual value: a lower bound but for round-off
	Multipliers proof.Multipliers
	Work        int64 // multiplications, over all solves

	p    *Problem
	team kernel.Team
}

// Compile returns the separable form of a valid problem whose objective is a convex model.Quadratic.
func Compile(source *model.Problem, team kernel.Team) *Problem {
	p := &Problem{Source: source}
	p.Cells, p.Limits = cell.Describe(source)
	return p
}

// NewRelaxation returns a solver of the relaxations of p.
func (p *Problem) NewRelaxation(team kernel.Team) *Relaxation { return &Relaxation{p: p, team: team} }

// Solve solves the relaxation over open, which is any narrowed copy of the problem's cells.
func (r *Relaxation) Solve(open [][]cell.Cell, goal Goal) Status { return Stalled }

// Point returns the best point of open, which has one cell, or a convex run of
// adjoining ones, for each variable; or nil if there is none. The slice is new.
func (r *Relaxation) Point(open [][]cell.Cell) []float64 { return nil }
