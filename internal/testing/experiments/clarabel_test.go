package experiments

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
)

// BenchmarkClarabel compares the times to solve Maros and Mészáros's convex
// quadratic programs, and requires the optima to agree.
func BenchmarkClarabel(b *testing.B) {
	files := chosen(b, dataset.Glob(b, "models/maros-meszaros/*.QPS*"), filepath.Base)
	clarabel, limit := peers.Clarabel(b), seconds(b, "QP_SECONDS", 5)
	for b.Loop() {
		ours, paths := make([]peers.Result, len(files)), make([]string, len(files))
		for i, file := range files {
			p := readUnnamed(b, file)
			ours[i], paths[i] = solveAsPeer(b, p, limit), export(b, p, mps.WriteOptions{})
		}
		theirs := clarabel(limit, provedGap, paths...)

		printHeader("File", "ellzero, ms", "Our status", "Clarabel, ms", "Its status")
		var solved [2]int
		var common [2][]float64 // the times on the files that both solve
		for i, file := range files {
			name, _, _ := strings.Cut(filepath.Base(file), ".")
			pair := [2]peers.Result{ours[i], theirs[i]}
			both := pair[0].Status == "optimal" && pair[1].Status == "optimal"
			if both && math.Abs(pair[0].Objective-pair[1].Objective) > provedGap*max(1, math.Abs(pair[0].Objective)) {
				b.Errorf("%s: ellzero has %v, and Clarabel %v", name, pair[0].Objective, pair[1].Objective)
			}
			fmt.Printf("| %s |", name)
			for k, r := range pair {
				if r.Status == refused {
					fmt.Printf(" | %s |", r.Status)
					continue
				}
				fmt.Printf(" %.1f | %s |", 1e3*r.Seconds, r.Status)
				if r.Status == "optimal" {
					solved[k]++
				}
				if both {
					common[k] = append(common[k], 1e3*r.Seconds)
				}
			}
			fmt.Println()
		}
		if len(common[0]) == 0 {
			b.Fatalf("no file is solved by both in %v", limit)
		}
		fmt.Printf("\nEach solver has one thread and %v for each of %d files. The times leave out reading, and are of the %d files that both solve.\n",
			limit, len(files), len(common[0]))
		printHeader("Solver", "Solved", "Geometric mean, ms", "Median, ms", "Longest, ms")
		for k, name := range []string{"ellzero", "Clarabel"} {
			fmt.Printf("| %s | %d | %.1f | %.1f | %.0f |\n", name, solved[k], stat.GeometricMean(common[k], nil), median(common[k]), slices.Max(common[k]))
		}
	}
}

// readUnnamed drops a model's names, since Clarabel's driver misreads those that are numbers.
func readUnnamed(b *testing.B, path string) *model.Problem {
	b.Helper()
	m, err := mps.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	m.Problem.Names = nil
	for i := range m.Problem.Rows {
		m.Problem.Rows[i].Name = ""
	}
	return m.Problem
}

// refused is the status of a problem that ellzero does not take. It counts as unsolved.
const refused = "refused"

// solveAsPeer solves on one thread.
func solveAsPeer(b *testing.B, p *model.Problem, limit time.Duration) peers.Result {
	began := time.Now()
	r, err := ellzero.Solve(b.Context(), p, ellzero.Options{Threads: 1, TimeLimit: limit})
	if err != nil {
		return peers.Result{Status: refused}
	}
	return peers.Result{Status: fmt.Sprint(r.Status), Objective: r.Objective, Seconds: time.Since(began).Seconds()}
}
