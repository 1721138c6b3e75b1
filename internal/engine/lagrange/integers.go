package lagrange

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/large"
	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/model"
)

// A breadth says how the integers of a quadratic problem are best taken. Package miqp
// lists their values as cells: the nodes of its tree are cheaper than those here and
// its diagonals are stronger, but each move and each envelope pays for every value.
type breadth int

const (
	narrow   breadth = iota // as cells, unless there are none or another package takes them
	middling                // as steps for an opening, which finds better points, and then as cells
	wide                    // as steps
)

const (
	// The most values of integers, per variable of the problem, that are narrow and middling.
	narrowValues, middlingValues = 8, 128
	// openingEffort is the part of the effort, or of 1 if that is less, that an opening gets.
	openingEffort = 0.1
)

// integerRange returns the breadth of a plain problem that would otherwise go to m.
// Many sparse rows stay with package large, which lists no values either.
func integerRange(p *model.Problem, m *method.Method) breadth {
	if !slices.Contains(p.Integer, true) || miqp.Form(p) != nil || linear.Suits(p) || miqp.TooLarge(p) || large.Pays(p) && m.Fits(p) == nil {
		return narrow
	}
	switch values := miqp.IntegerValues(p) / float64(p.Dim); {
	case values > middlingValues || miqp.Fits(p) != nil:
		return wide
	case values > narrowValues:
		return middling
	}
	return narrow
}

// solvePlain shares a plain problem between drive and m, by the breadth of its integers.
func solvePlain(run *method.Run, m *method.Method, drive func(t *tree) method.Stop, opens bool) (method.Stop, error) {
	breadth := integerRange(run.Problem, m)
	if breadth == narrow || breadth == middling && !opens {
		return m.Solve(run)
	}
	if checkConvex(run) != nil {
		if err := m.Fits(run.Problem); err != nil {
			return "", fmt.Errorf("the objective is %w, so %w", method.ErrNonconvex, err)
		}
		return m.Solve(run)
	}
	if breadth == wide {
		return solve(run, drive)
	}
	if err := open(run, drive); err != nil || run.Settled() {
		return method.GapClosed, err
	}
	return m.Solve(run)
}

// open gives the run the best point of a short solve. It passes the bound on only if that
// settles the run: the next tree is judged by how it raises the run's bound, and so must own it.
func open(run *method.Run, drive func(t *tree) method.Stop) error {
	short := run.Aside(run.Problem, openingEffort*min(run.Budget()/method.WorkBudget, 1))
	opening := method.Method{Solve: func(r *method.Run) (method.Stop, error) { return solve(r, drive) }}
	_, err := opening.Run(short)
	record := short.Record()
	run.Count(record.Counts)
	if record.X != nil {
		run.Offer(record.X, nil)
	}
	if short.Settled() {
		run.RaiseBound(short.Proved())
	}
	return err
}
