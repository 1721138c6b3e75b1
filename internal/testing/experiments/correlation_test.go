package experiments

import (
	"fmt"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/lowrank"
)

// A lowRankSetup is a column of a table: a method, and the parameters that differ from package lowrank's.
type lowRankSetup struct {
	label, method string
	params        map[string]string
}

func (s lowRankSetup) options() ellzero.Options {
	return ellzero.Options{Method: s.method, Params: s.params, Effort: ampleEffort, Threads: 1}
}

// printLowRankTable prints, for each case, the objective of the first setup and how far above it the others end.
func printLowRankTable(b *testing.B, setups []lowRankSetup, cases []string, solve func(row int, o ellzero.Options) (*ellzero.Result, error)) {
	b.Helper()
	columns := []string{"Case"}
	for _, s := range setups {
		columns = append(columns, s.label)
	}
	printHeader(columns...)
	elapsed, projections := make([]time.Duration, len(setups)), make([]int64, len(setups))
	for row, name := range cases {
		fmt.Printf("| %s |", name)
		var reference float64
		for i, s := range setups {
			r, err := solve(row, s.options())
			switch {
			case err != nil || r.X == nil:
				b.Fatalf("%s found nothing on %s: %v", s.label, name, err)
			case i == 0:
				reference = r.Objective
				fmt.Printf(" %.6g, %s |", r.Objective, r.Status)
			case r.Stop != ellzero.StopConverged:
				fmt.Printf(" %.0e (%s) |", r.Objective/reference-1, r.Stop)
			default:
				fmt.Printf(" %.0e |", r.Objective/reference-1)
			}
			elapsed[i], projections[i] = elapsed[i]+r.Elapsed, projections[i]+r.Counts.Projections
		}
		fmt.Println()
	}
	fmt.Print("| Seconds in all |")
	for _, d := range elapsed {
		fmt.Printf(" %.2f |", d.Seconds())
	}
	fmt.Print("\n| Projections |")
	for _, n := range projections {
		fmt.Printf(" %d |", n)
	}
	fmt.Println()
}

// decayingCorrelations returns the paper's matrix P1, P2 or P3.
func decayingCorrelations(kind, n int) *mat.SymDense {
	floor, rate := []float64{0.5, 0, 0.6}[kind-1], []float64{0.05, 1, 0.1}[kind-1]
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			a.SetSym(i, j, floor+(1-floor)*math.Exp(-rate*float64(i-j)))
		}
	}
	return a
}

func printCorrelationTable(b *testing.B, setups []lowRankSetup, n int, ranks ...int) {
	b.Helper()
	var cases []string
	for row := range 3 * len(ranks) {
		cases = append(cases, fmt.Sprintf("P%d, rank %d", 1+row/len(ranks), ranks[row%len(ranks)]))
	}
	printLowRankTable(b, setups, cases, func(row int, o ellzero.Options) (*ellzero.Result, error) {
		c, err := lowrank.NearestCorrelation(b.Context(), decayingCorrelations(1+row/len(ranks), n), ranks[row%len(ranks)], o)
		if err != nil {
			return nil, err
		}
		return &c.Result, nil
	})
}

// BenchmarkCorrelationVariants reruns Tables 4 to 6 of Kanzow and Lapucci at a smaller size.
func BenchmarkCorrelationVariants(b *testing.B) {
	setups := []lowRankSetup{
		{"`auto`", "auto", nil},
		{"CG, inaccurate", "pdlm", map[string]string{"step": "cg", "step-tol": "0.1", "step-limit": "5"}},
		{"CG, accurate", "pdlm", map[string]string{"step": "cg"}},
		{"Exact", "pdlm", nil},
		{"Exact, diagonal kept", "pd", map[string]string{"step": "exact-constrained"}},
		{"`alm`", "alm", nil},
	}
	for b.Loop() {
		printCorrelationTable(b, setups, 50, 5, 10)
	}
}

// BenchmarkCorrelationAuto runs auto alone at the paper's largest size.
func BenchmarkCorrelationAuto(b *testing.B) {
	for b.Loop() {
		printCorrelationTable(b, []lowRankSetup{{"`auto`", "auto", nil}}, 500, 5, 10, 20)
	}
}
