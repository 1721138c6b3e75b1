package lowrank

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// A Task is one set of examples to classify. All tasks have the same features.
type Task struct {
	// Features has a row for each example. For an intercept, add a column of ones.
	Features mat.Matrix
	Labels   []bool
}

// Multitask is the outcome of [MultitaskLogistic]. Its X holds W, W − V and V, each row by row.
type Multitask struct {
	ellzero.Result
	// Weights is W: under task t, features x have the label true with log-odds
	// row t times x. Shared is V. Both are nil if no model was found.
	Weights, Shared *mat.Dense
}

// MultitaskLogistic fits a logistic model to each task, with weights near a
// subspace that all share. It minimises
//
//	Σₜ Σᵢ log(1 + exp(∓Wₜ·xₜᵢ)) + eta·‖W − V‖²  subject to rank(V) ≤ rank,
//
// with the minus sign where the label is true. The larger eta, the more alike
// the models. V is not penalised, so if its subspace can separate a task's
// examples, that task's weights grow until the gain is too small to see.
//
// The problem is not convex, and no bound is reported.
func MultitaskLogistic(ctx context.Context, tasks []Task, rank int, eta float64, o ellzero.Options) (_ *Multitask, err error) {
	defer memory.Recover(&err)
	l, err := newLogistic(tasks, rank, eta)
	if err != nil {
		return nil, err
	}
	result, err := ellzero.Solve(ctx, l.problem(), o)
	if err != nil {
		return nil, err
	}
	m := &Multitask{Result: *result}
	if m.X != nil {
		w, _, v := l.blocks(m.X)
		m.Weights, m.Shared = mat.NewDense(len(tasks), l.set.Cols, w), mat.NewDense(len(tasks), l.set.Cols, v)
	}
	return m, nil
}

func newLogistic(tasks []Task, rank int, eta float64) (*logistic, error) {
	if len(tasks) == 0 {
		return nil, errors.New("there are no tasks: give at least one")
	}
	if !(eta > 0 && eta <= maxEntry) {
		return nil, fmt.Errorf("eta is %v: give a positive number, such as 0.5", eta)
	}
	l := &logistic{eta: eta}
	for t, task := range tasks {
		signed, err := task.signed()
		if err != nil {
			return nil, fmt.Errorf("task %d: %w", t, err)
		}
		if t > 0 && signed.Rows != l.set.Cols {
			return nil, fmt.Errorf("task %d has %d features and task 0 has %d: give all the same columns", t, signed.Rows, l.set.Cols)
		}
		l.examples, l.set.Cols = append(l.examples, signed), signed.Rows
	}
	l.set.Rows, l.set.Max = len(tasks), rank
	if most := min(l.set.Rows, l.set.Cols); rank < 1 || rank > most {
		return nil, fmt.Errorf("the rank is %d: give a number from 1 to %d, the lesser of the numbers of tasks and features", rank, most)
	}
	return l, nil
}

// signed returns the examples as columns, negated where the label is false.
func (t Task) signed() (signed kernel.Matrix, err error) {
	var rows, cols int
	if !check.IsNil(t.Features) {
		rows, cols = t.Features.Dims()
	}
	if rows == 0 || cols == 0 {
		return signed, errors.New("there are no Features: give a row for each example")
	}
	if len(t.Labels) != rows {
		return signed, fmt.Errorf("there are %d Labels for %d rows of Features: give one for each", len(t.Labels), rows)
	}
	signed = kernel.NewMatrix(cols, rows)
	for i, label := range t.Labels {
		for j := range cols {
			v := t.Features.At(i, j)
			if !(math.Abs(v) <= maxEntry) {
				return signed, fmt.Errorf("entry (%d, %d) of Features is %g: give a number no larger than %g", i, j, v, maxEntry)
			}
			if !label {
				v = -v
			}
			signed.Set(j, i, v)
		}
	}
	return signed, nil
}
