package regress

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// A Model is all that a prediction needs.
type Model struct {
	Loss      Loss
	Intercept float64
	// Terms are the nonzero coefficients, in the order of the columns.
	Terms []Term
}

// A Term is one predictor of a model.
type Term struct {
	Name        string
	Coefficient float64
	// Standardised is Coefficient times the column's sⱼ (see [Spec].Ridge),
	// which makes terms comparable. Predictions do not use it.
	Standardised float64
}

// Predict returns the expected target of each row of x: for [Logistic], the
// probability of a 1. The columns are matched to the terms by their names, which
// are as in [Data]; others are ignored. A NaN in a column that is used gives NaN.
func (m *Model) Predict(x mat.Matrix, names []string) ([]float64, error) {
	if x == nil {
		return nil, errors.New("there is nothing to predict from: give a matrix with a row per observation")
	}
	rows, columns := x.Dims()
	_, position, err := nameColumns(names, columns)
	if err != nil {
		return nil, err
	}
	predictions := make([]float64, rows)
	for _, term := range m.Terms {
		j, ok := position[term.Name]
		if !ok {
			return nil, fmt.Errorf("the model uses column %q, which these data lack: add it under that name", term.Name)
		}
		for i := range predictions {
			predictions[i] += term.Coefficient * x.At(i, j)
		}
	}
	for i := range predictions {
		predictions[i] += m.Intercept
		if m.Loss == Logistic {
			predictions[i] = 1 / (1 + math.Exp(-predictions[i]))
		}
	}
	return predictions, nil
}

// nameColumns returns the names of the columns and the position of each name.
func nameColumns(given []string, columns int) (names []string, position map[string]int, err error) {
	if given != nil && len(given) != columns {
		return nil, nil, fmt.Errorf("there are %d names for %d columns: give one for each, or none", len(given), columns)
	}
	names, position = make([]string, columns), make(map[string]int, columns)
	for j := range names {
		if given == nil {
			names[j] = fmt.Sprint(j + 1)
		} else {
			names[j] = given[j]
		}
		if first, repeated := position[names[j]]; repeated {
			return nil, nil, fmt.Errorf("columns %d and %d are both named %q: rename one", first+1, j+1, names[j])
		}
		position[names[j]] = j
	}
	return names, position, nil
}
