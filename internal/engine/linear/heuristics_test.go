package linear

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// firstPoint runs the heuristics alone until they have a point below goal, for at most the given rounds.
func firstPoint(t *testing.T, p *model.Problem, rounds int, goal float64) method.Record {
	t.Helper()
	run := newRun(t.Context(), p, 1)
	for h := NewHeuristics(run); h.rounds < rounds && !(run.Record().Objective < goal); {
		h.Round(run.Budget())
	}
	return run.Record()
}

func TestRecoversSparseSolutions(t *testing.T) {
	for name, c := range map[string]struct {
		k     int
		d     sets.Domain
		whole bool
	}{
		"free":                   {k: 8, d: sets.Between(-inf, inf)},
		"beyond basis pursuit":   {k: 19, d: sets.Between(-inf, inf)},
		"nonnegative":            {k: 20, d: sets.Between(0, inf)},
		"nonpositive":            {k: 20, d: sets.Between(-inf, 0)},
		"bounded":                {k: 15, d: sets.Between(-1, 2)},
		"loosely bounded":        {k: 15, d: sets.Between(-1e6, 1e6)},
		"signed, with a minimum": {k: 15, d: sets.ZeroOr(sets.Interval{Lo: -inf, Hi: -0.5}, sets.Interval{Lo: 0.5, Hi: inf})},
		"whole":                  {k: 12, d: sets.Between(-inf, inf), whole: true},
	} {
		for seed := range uint64(4) {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				p, want := sensing(48, 128, c.k, c.d, c.whole, seed)
				if seed%2 == 0 {
					p.Costs = slices.Repeat([]float64{1}, p.Dim)
				} else {
					p.Limits = []model.Limit{model.AtMost(c.k)}
				}
				got := firstPoint(t, p, 3, float64(c.k+1)).X
				if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-8*math.Abs(b) }) {
					t.Errorf("got %g, want %g", got, want)
				}
			})
		}
	}
}

func TestRecoveryInOtherUnits(t *testing.T) {
	p, _ := sensing(48, 128, 12, sets.Between(-inf, inf), false, 1)
	p.Costs = slices.Repeat([]float64{1}, p.Dim)
	for _, unit := range []float64{1e-6, 1e6} {
		change := brute.Change{Variables: make([]float64, p.Dim), Rows: make([]float64, len(p.Rows))}
		for j := range change.Variables {
			change.Variables[j] = unit * math.Pow(10, float64(j%3))
		}
		for i := range change.Rows {
			change.Rows[i] = math.Pow(100, float64(i%4))
		}
		if got := firstPoint(t, change.Apply(p), 2, 13).Objective; got != 12 {
			t.Errorf("in units of %g there are %v nonzeros, want 12", unit, got)
		}
	}
}

func TestFindsPlantedPlans(t *testing.T) {
	for name, p := range map[string]*model.Problem{
		"three spare routes": transport(12, 40, 3, 1),
		"one spare route":    transport(12, 40, 1, 2),
		"no spare route":     transport(8, 32, 0, 3),
		"minimum runs":       production(10, 12, 1),
	} {
		if firstPoint(t, p, 4, inf).X == nil {
			t.Errorf("%s: no point was found", name)
		}
	}
}

// The heuristics promise no optimum, but on problems that can be enumerated they should seldom miss it.
func TestHeuristicsAgainstBruteForce(t *testing.T) {
	feasible, missed := 0, 0
	for _, family := range brute.LinearFamilies {
		for seed := range 12 {
			p := family.Problem(seed)
			if want := brute.Solve(p); want.Feasible() {
				run := newRun(t.Context(), p, 1)
				h := NewHeuristics(run)
				h.Round(2e6)
				h.Round(8e6)
				feasible++
				if run.Record().Objective > want.Value+gap*(1+math.Abs(want.Value)) {
					missed++
				}
			}
		}
	}
	t.Logf("missed %d of %d", missed, feasible)
	if feasible == 0 || 10*missed > feasible {
		t.Errorf("missed the optimum of %d problems in %d", missed, feasible)
	}
}

func TestHeuristicsKeepToTheEffortOnAnyThreads(t *testing.T) {
	p := transport(12, 40, 3, 1)
	var records []method.Record
	for _, threads := range []int{1, 3} {
		run := method.NewRun(t.Context(), p, method.Settings{Threads: threads, Gap: gap, Effort: 0.05})
		stop, got := SolveWithHeuristics(run), run.Record()
		if stop != method.Budget || got.X == nil || float64(got.Counts.Work) > 1.1*run.Budget() {
			t.Fatalf("%s with objective %v after %d of %v work", stop, got.Objective, got.Counts.Work, run.Budget())
		}
		records = append(records, got)
	}
	if a, b := records[0], records[1]; !slices.Equal(a.X, b.X) || a.Bound != b.Bound || a.Counts != b.Counts {
		t.Errorf("one thread gives %v after %v, and three give %v after %v", a.Objective, a.Counts, b.Objective, b.Counts)
	}
}

func TestCancelledRoundDoesNoWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	run := newRun(ctx, transport(12, 40, 0, 1), 1)
	h := NewHeuristics(run)
	h.Round(1e6)
	cancel()
	before := h.Work
	h.Round(inf)
	if h.Work-before > firstWalk/10 {
		t.Errorf("a cancelled round did %d work", h.Work-before)
	}
}
