package model

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// A Mismatch is a derivative that disagrees with the values of its function.
type Mismatch struct {
	// Function is "the objective" or the name of a constraint, followed by [i]
	// for entry i of one that has several.
	Function string
	Variable string
	Given    float64 // by the callback; NaN if it left the entry unset
	Measured float64 // by finite differences
}

func (m Mismatch) String() string {
	return fmt.Sprintf("the derivative of %s by %s is given as %.6g but measures %.6g", m.Function, m.Variable, m.Given, m.Measured)
}

// CheckDerivatives compares the objective's gradient and each constraint's
// Jacobian at x with central differences, and returns the entries that are
// wrong. It errs if p is malformed, or a callback fails at x or all around it.
//
// An entry is wrong if it is off by more than 1e-5 of its size and by far more
// than the error of the differences, which is measured, noise included. So a
// fault that the function's values cannot resolve goes unreported. Choose an x
// with no special entries such as 0 or 1, at which many faults vanish.
//
// A variable costs two evaluations of each function, or about fifty if in doubt.
func (p *Problem) CheckDerivatives(x []float64) ([]Mismatch, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if len(x) != p.Dim {
		return nil, fmt.Errorf("x has %d entries: give %d", len(x), p.Dim)
	}
	if err := check.Finite("x", x, p.Dim); err != nil {
		return nil, err
	}
	functions := []function{objectiveFunction(p.Objective)}
	for i, c := range p.Constraints {
		functions = append(functions, constraintFunction(p.constraintName(i), c))
	}
	var wrong []Mismatch
	for _, f := range functions {
		found, err := f.mismatches(slices.Clone(x), p.Name)
		if err != nil {
			return nil, within(f.name, err)
		}
		wrong = append(wrong, found...)
	}
	return wrong, nil
}

// A function is the objective or a constraint.
type function struct {
	name     string
	size     int
	eval     func(dst, x []float64) error
	gradient func(entry int, x []float64) ([]float64, error)
}

func objectiveFunction(f Objective) function {
	return function{
		name: "the objective", size: 1,
		eval: func(dst, x []float64) (err error) {
			dst[0], err = f.Eval(x, nil)
			return err
		},
		gradient: func(_ int, x []float64) ([]float64, error) {
			grad := slices.Repeat([]float64{math.NaN()}, len(x))
			_, err := f.Eval(x, grad)
			return grad, err
		},
	}
}

func constraintFunction(name string, c Constraint) function {
	const weight = -2 // not 1, which would hide a forgotten y
	gradient := func(entry int, x []float64) ([]float64, error) {
		y, once := make([]float64, c.Size), make([]float64, len(x))
		y[entry] = weight
		if err := c.AddGradient(once, x, y); err != nil {
			return nil, err
		}
		twice := slices.Clone(once)
		if err := c.AddGradient(twice, x, y); err != nil {
			return nil, err
		}
		for j, v := range once {
			if v == 0 {
				continue
			}
			if v == twice[j] && check.IsFinite(v) {
				return nil, errors.New("AddGradient overwrites dst: add to it instead")
			}
			once[j] /= weight
		}
		return once, nil
	}
	return function{name, c.Size, c.Eval, gradient}
}

// values returns f(x), which must be finite.
func (f function) values(x []float64) ([]float64, error) {
	v := slices.Repeat([]float64{math.NaN()}, f.size)
	if err := f.eval(v, x); err != nil {
		return nil, err
	}
	return v, check.Finite("its value", v, f.size)
}

// mismatches checks every entry of the Jacobian. It uses x as scratch.
func (f function) mismatches(x []float64, variable func(int) string) ([]Mismatch, error) {
	center, err := f.values(x)
	if err != nil {
		return nil, err
	}
	jacobian := make([][]float64, f.size)
	for i := range jacobian {
		if jacobian[i], err = f.gradient(i, x); err != nil {
			return nil, err
		}
	}
	var wrong []Mismatch
	for j := range x {
		usual, usualErr := f.probe(x, j, usualStep*magnitude(x[j]))
		var steps ladder
		for i, row := range jacobian {
			if usualErr == nil && agree(usual.slope(i), row[j], 0) {
				continue
			}
			if steps == nil {
				if steps, err = f.ladder(x, j); err != nil {
					return nil, fmt.Errorf("it fails beside x along %s (%w): check at a point inside its domain", variable(j), err)
				}
			}
			if measured, refuted := refute(steps.estimates(i, center[i], x[j]), row[j]); refuted {
				wrong = append(wrong, Mismatch{f.entryName(i), variable(j), row[j], measured})
			}
		}
	}
	return wrong, nil
}

func (f function) entryName(i int) string {
	if f.size == 1 {
		return f.name
	}
	return fmt.Sprintf("%s[%d]", f.name, i)
}
