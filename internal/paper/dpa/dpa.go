// Package dpa is the dual-primal algorithm of Zhao, Luo, Li, Qi and Xiu, "A
// Lagrangian Dual Based Approach to Sparse Linear Programming", for
//
//	minimise cᵀx  subject to  Ax = b,  0 ≤ x ≤ l,  ‖x‖₀ ≤ r.
//
// A semi-proximal ADMM maximises the dual function
//
//	θ(y) = bᵀy − (the sum of the r largest entries of l∘[Aᵀy − c]₊),
//
// and the primal step solves the linear program on the r variables that the
// dual ranks first. The dual's value is that of the relaxation Σ xⱼ/lⱼ ≤ r, so
// a gap may remain. The package also holds the paper's baseline, [NPG].
package dpa

import (
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
)

// Method is the dual-primal algorithm. Use it on a linear program with many
// dense rows, where pivots are dear. An iteration costs two products with A, a
// projection in linear time and, if AAᵀ is factored, O(m²) for m rows.
var Method = &method.Method{
	Name:     "dpa",
	Params:   []string{"sigma", "adapt", "tau", "tol", "iterations", "p", "q", "primal"},
	Supports: method.NoLimit,
	Refusals: []method.Refusal{
		{Of: method.AnyObjective | method.Penalty, Clause: "it needs a linear objective"},
		{Of: method.Costs, Clause: "it takes no costs per nonzero"},
		{Of: method.Constraints | method.Set | method.AbsRows, Clause: "it takes only linear rows, bounds and a limit"},
		{Of: method.SeveralLimits, Clause: "it takes at most one limit"},
	},
	Fits: func(p *model.Problem) error {
		_, err := recognise(p)
		return err
	},
	Solve: func(run *method.Run) (method.Stop, error) {
		params := run.ReadParams()
		set := readSettings(params, run.Budget())
		if err := params.Err(); err != nil {
			return "", err
		}
		if m := len(run.Problem.Rows); set.p == "zero" && m > mostFactoredOnRequest {
			return "", fmt.Errorf("p=zero would factor a dense matrix of %d rows, and takes at most %d: set p=linear", m, mostFactoredOnRequest)
		}
		s, err := recognise(run.Problem)
		if err != nil {
			return "", err
		}
		stop, _ := solve(run, s, set)
		if run.Record().X == nil && !run.Over() {
			run.Warnf("dpa found no feasible point on the variables that its dual ranks first: use the method auto")
		}
		return stop, nil
	},
}

type settings struct {
	sigma      float64 // zero leaves it to the data
	adapt      bool
	tau, tol   float64
	iterations int
	p          string  // auto, zero or linear
	diagonalQ  bool    // the variables keep their units, and Q evens out their bounds
	early      bool    // the primal step is also tried along the way
	budget     float64 // of counted work
}

func readSettings(params *method.Params, budget float64) settings {
	return settings{
		sigma:      params.Float("sigma", 0, 0, math.Inf(1)),
		adapt:      params.Choice("adapt", "on", "off") == "on",
		tau:        params.Float("tau", 1.618, 0, math.Phi),
		tol:        params.Float("tol", defaultTol, 0, 1),
		iterations: params.Int("iterations", 5000, 1),
		p:          params.Choice("p", "auto", "zero", "linear"),
		diagonalQ:  params.Choice("q", "zero", "diagonal") == "diagonal",
		early:      params.Choice("primal", "early", "last") == "early",
		budget:     budget,
	}
}

// The simplex method is the faster on problems with fewer rows or entries than
// this, and on sparse ones.
const (
	leastRows    = 30
	leastEntries = 20_000
)

// leastIterations must fit in a budget for a try to be worth its set-up.
const leastIterations = 30

// Try runs the method with its defaults, if it fits the run's problem and is
// likely to be faster there than the simplex method. It reports points, bounds
// and counts through the run, stops once it has done about the given work,
// which may be +Inf, and returns the work done: zero if it declined.
func Try(run *method.Run, budget float64) int64 {
	p := run.Problem
	size := entries(p)
	if len(p.Rows) < leastRows || size < leastEntries || !isDense(p) || 2*leastIterations*float64(size) > budget {
		return 0
	}
	if !Method.Supports.Cover(p) {
		return 0
	}
	s, err := recognise(p)
	if err != nil {
		return 0
	}
	set := readSettings(new(method.Params), budget)
	set.iterations = 1000
	_, work := solve(run, s, set)
	return work
}
