package experiments

import (
	"fmt"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/lowrank"
)

// readLandmine reads the columns task, nine features and label, with each task's rows together.
func readLandmine(b *testing.B) (tasks []lowrank.Task) {
	b.Helper()
	t, err := table.OpenFramed(dataset.Path(b, "regression/landmine.csv"), table.Format{})
	if err != nil {
		b.Fatal(err)
	}
	var (
		features []float64
		labels   []bool
	)
	for i, width := 1, t.Width(0)-2; i < t.Rows(); i++ {
		for j := range width {
			v, err := t.Number(i, 1+j)
			if err != nil {
				b.Fatal(err)
			}
			features = append(features, v)
		}
		labels = append(labels, t.Text(i, 1+width) == "1")
		if i+1 == t.Rows() || t.Text(i+1, 0) != t.Text(i, 0) {
			tasks = append(tasks, lowrank.Task{Features: mat.NewDense(len(labels), width, features), Labels: labels})
			features, labels = nil, nil
		}
	}
	return tasks
}

// BenchmarkLandmine reruns Figure 2 of Kanzow and Lapucci, logistic models that
// share a subspace of rank 2: auto on all 29 tasks, and every method on a few.
func BenchmarkLandmine(b *testing.B) {
	all := readLandmine(b)
	var few []lowrank.Task
	for t := 0; t < len(all); t += 7 {
		few = append(few, standardised(all[t]))
	}
	setups := []lowRankSetup{
		{"`auto`", "auto", nil},
		{"`pdlm`, inaccurate", "pdlm", map[string]string{"step-tol": "0.1", "step-limit": "5"}},
		{"`pdlm`, mid", "pdlm", map[string]string{"step-tol": "0.05", "step-limit": "8"}},
		{"`pdlm`, accurate", "pdlm", nil},
		{"`alm`, fast", "alm", map[string]string{"inner-tol": "0.1", "memory": "1", "gamma-max": "1e6", "sigma": "0.05"}},
		{"`alm`, accurate", "alm", nil},
	}
	for b.Loop() {
		printMultitaskTable(b, setups[:1], all, 0.01, 0.1, 0.5, 2)
		printMultitaskTable(b, setups, few, 0.1, 2)
	}
}

// standardised gives each feature a mean of 0 and a variance of 1.
func standardised(task lowrank.Task) lowrank.Task {
	features := mat.DenseCopyOf(task.Features)
	for j := range features.RawMatrix().Cols {
		column := mat.Col(nil, j, features)
		mean, deviation := stat.MeanStdDev(column, nil)
		for i, v := range column {
			features.Set(i, j, stat.StdScore(v, mean, deviation))
		}
	}
	return lowrank.Task{Features: features, Labels: task.Labels}
}

func printMultitaskTable(b *testing.B, setups []lowRankSetup, tasks []lowrank.Task, etas ...float64) {
	b.Helper()
	var cases []string
	for _, eta := range etas {
		cases = append(cases, fmt.Sprintf("%d tasks, η = %g", len(tasks), eta))
	}
	printLowRankTable(b, setups, cases, func(row int, o ellzero.Options) (*ellzero.Result, error) {
		if o.Method != "auto" { // which keeps its budget of counted work
			o.TimeLimit = 4 * time.Second
		}
		m, err := lowrank.MultitaskLogistic(b.Context(), tasks, 2, etas[row], o)
		if err != nil {
			return nil, err
		}
		return &m.Result, nil
	})
}
