package lp

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
)

const shared = "../../../../shared"

// readModel returns a shared file's linear program, and its objective's constant.
func readModel(t testing.TB, name string) (Problem, float64) {
	path := filepath.Join(shared, "data", "models", name)
	if _, err := os.Stat(path); err != nil {
		t.Skip("the shared models are absent")
	}
	m, err := mps.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var p Problem
	objective := m.Problem.Objective.(*model.Quadratic)
	allocate(m.Problem.Dim, &p.Cost, &p.Lower, &p.Upper)
	copy(p.Cost, objective.Linear)
	for j := range p.Cost {
		hull := m.Problem.Domain(j).Hull()
		p.Lower[j], p.Upper[j] = hull.Lo, hull.Hi
	}
	for _, r := range m.Problem.Rows {
		p.Rows = append(p.Rows, Row{r.Index, r.Coef, r.Lo, r.Hi})
	}
	return p, objective.Constant
}

func TestNetlib(t *testing.T) {
	file, err := os.Open(filepath.Join(shared, "bench", "models.csv"))
	if err != nil {
		t.Skip("the shared models are absent")
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	expected := map[string]string{}
	for _, record := range records {
		expected[record[0]] = record[1]
	}
	for _, name := range []string{
		"afiro.mps", "adlittle.mps", "25fv47.mps", "blend.mps.gz", "boeing2.mps.gz", "kb2.mps.gz", "recipe.mps.gz",
		"sc105.mps.gz", "sc50a.mps.gz", "sc50b.mps.gz", "share2b.mps.gz", "stocfor1.mps.gz", "galenet.mps", "gas11.mps",
	} {
		t.Run(name, func(t *testing.T) {
			p, constant := readModel(t, name)
			s := New(p)
			if optimum, err := strconv.ParseFloat(expected[name], 64); err == nil {
				wantOptimum(t, s, p, optimum-constant)
			} else if status := s.Solve(); status.String() != expected[name] {
				t.Fatalf("status %v, want %s", status, expected[name])
			} else if status == Unbounded {
				checkRay(t, p, s)
			}
			t.Logf("%d pivots, work %.2g", s.Pivots, float64(s.Work))
		})
	}
}

// checkRay checks that a long way along the ray lies a feasible point that is cheaper.
func checkRay(t *testing.T, p Problem, s *Solver) {
	t.Helper()
	here, length := verify(t, p, s.X()), 0.0
	for _, v := range s.Ray() {
		length = max(length, math.Abs(v))
	}
	further := make([]float64, len(p.Cost))
	for j, v := range s.X() {
		further[j] = v + 1e6*s.Ray()[j]/length
	}
	if there := verify(t, p, further); !(there < here) {
		t.Fatalf("the cost goes from %v to %v along the ray", here, there)
	}
}
