package lp

import (
	"math"
	"strconv"
	"testing"

	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
)

// readModel returns a public file's linear program, and its objective's constant.
func readModel(t testing.TB, name string) (Problem, float64) {
	m, err := mps.ReadFile(dataset.Path(t, "models/"+name))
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
	for name, published := range map[string]string{
		"afiro.mps":       "-4.6475314286E+02",
		"adlittle.mps":    "2.2549496316E+05",
		"25fv47.mps":      "5.5018458883E+03",
		"blend.mps.gz":    "-3.0812149846E+01",
		"boeing2.mps.gz":  "-3.1501872802E+02",
		"kb2.mps.gz":      "-1.7499001299E+03",
		"recipe.mps.gz":   "-2.6661600000E+02",
		"sc105.mps.gz":    "-5.2202061212E+01",
		"sc50a.mps.gz":    "-6.4575077059E+01",
		"sc50b.mps.gz":    "-7.0000000000E+01",
		"share2b.mps.gz":  "-4.1573224074E+02",
		"stocfor1.mps.gz": "-4.1131976219E+04",
		"galenet.mps":     "infeasible",
		"gas11.mps":       "unbounded",
	} {
		t.Run(name, func(t *testing.T) {
			p, constant := readModel(t, name)
			s := New(p)
			if optimum, err := strconv.ParseFloat(published, 64); err == nil {
				wantOptimum(t, s, p, optimum-constant)
			} else if status := s.Solve(); status.String() != published {
				t.Fatalf("status %v, want %s", status, published)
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
