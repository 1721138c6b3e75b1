package integration

import (
	"fmt"
	"math"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
)

// statementNoise is the part of the objective's size to which a brute.Statement knows its optimum.
const statementNoise = 1e-8

// An answer is what a solve claims, of a problem or of a mandate.
type answer struct {
	status           ellzero.Status
	x                []float64
	objective, bound float64
}

// falseClaim returns the first thing that the answer says and that is not so, or "".
func falseClaim(s *brute.Statement, want brute.Optimum, got answer) string {
	noise := statementNoise * s.Size()
	if hasPoint := got.status == ellzero.Optimal || got.status == ellzero.Feasible; hasPoint != (got.x != nil) {
		return "the status and the point disagree"
	}
	switch {
	case got.status == ellzero.Unbounded:
		return "falsely unbounded"
	case got.status == ellzero.Infeasible && want.Feasible():
		return "falsely infeasible"
	case !(got.bound <= want.Value+noise):
		return "false bound"
	case got.x == nil:
		return ""
	case s.Broken(got.x) != "":
		return "the point breaks " + s.Broken(got.x)
	case !(math.Abs(s.Value(got.x)-got.objective) <= noise):
		return fmt.Sprint("the objective is really ", s.Value(got.x))
	case got.status == ellzero.Optimal && got.objective > want.Value+gap*math.Abs(got.objective)+noise:
		return "falsely optimal"
	case got.objective < want.Value-100*noise && got.objective < s.SolveClosed().Value-100*noise:
		return "better than brute force"
	}
	return ""
}

func proved(status ellzero.Status) bool {
	return status == ellzero.Optimal || status == ellzero.Infeasible
}

func TestTermsStepsCapsAndTailsAgreeWithBruteForce(t *testing.T) {
	eachOf(t, brute.Mixes, 40, func(t *testing.T, p *model.Problem) {
		s := brute.State(p)
		want := s.Solve()
		for _, o := range []ellzero.Options{{Method: "exact"}, {Method: "auto"}, {Method: "search", Effort: 0.001}} {
			o.Gap, o.Threads, o.SkipConflict = gap, 1, true
			r := solve(t, p, o)
			fault := falseClaim(s, want, answer{r.Status, r.X, r.Objective, r.Bound})
			if fault == "" && o.Method != "search" && !proved(r.Status) {
				fault = "not proved"
			}
			if fault != "" {
				t.Errorf("%s: %s: got %s; the optimum is %.12g at %.6g", o.Method, fault, describe(r), want.Value, want.X)
			}
		}
	})
}
