package integration

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
)

var (
	problems = flag.Int("problems", 400, "the number of problems checked in exact arithmetic; with 1 it is printed as Go")
	first    = flag.Int("first", 0, "the seed of the first of them")
)

// What docs/results.md promises.
const (
	defaultGap   = 1e-4
	rowTolerance = 1e-9  // of the row's terms
	nearZeroGap  = 1e-11 // of the objective's terms
	termRoundOff = 1e-14 // of the same
)

const (
	// grossMiss is the miss of a row, beside what is left once its big constants cancel, that no round-off explains.
	grossMiss = 1e-6
	// maxNumerical is the share of solves that may end on the numerical limit.
	maxNumerical = 0.005
)

// The columns of the summary. Those from "bound" on count false claims and failures.
var columns = strings.Fields("problems indefinite infeasible unbounded solves numerical nonconvex unproved bound optimal status point failed")

// hardSeeds name problems of kinds so rare that a short run would meet none.
var hardSeeds = []int{
	105735, 114567, 123487, 150463, 155743, 165199, 165767, 197159, 198327, // a ray from a point that is only nearly feasible
	127688, 133119, 133432, // integers that miss an equation by its last digit
	102086, 110478, 165462, 149789, 470582, // an optimum just below zero
}

// emptyLeafSeeds name problems whose proofs must refute a leaf with an absolute value in a row.
var emptyLeafSeeds = []int{113828, 155008, 165516, 169782, 170784}

func TestClaimsHoldOnRareKinds(t *testing.T) {
	for _, seed := range slices.Concat(hardSeeds, emptyLeafSeeds) {
		p := brute.Hostile[seed%len(brute.Hostile)].Problem(seed)
		want := brute.Exact(p)
		for _, name := range []string{"auto", "exact"} {
			r, err := attempt(t.Context(), p, name)
			if err != nil {
				t.Fatalf("seed %d, %s: %v", seed, name, err)
			}
			if _, fault := judge(p, r, want); fault != "" {
				t.Errorf("seed %d, %s: %s: got %s; %s", seed, name, fault, describe(r), describeTruth(want))
			}
			if r.Stop == ellzero.StopNumerical && slices.Contains(emptyLeafSeeds, seed) {
				t.Errorf("seed %d, %s: no proof: %s", seed, name, describe(r))
			}
		}
	}
}

// The seed picks the family too, so one number names a problem: -first N -problems 1 prints it.
func TestClaimsHoldInExactArithmetic(t *testing.T) {
	counts := map[string]map[string]int{"all": {}}
	for _, family := range brute.Hostile {
		counts[family.Name] = map[string]int{}
	}
	var oracle time.Duration
	for seed := *first; seed < *first+*problems; seed++ {
		family := brute.Hostile[seed%len(brute.Hostile)]
		count := func(column string) { counts[family.Name][column]++; counts["all"][column]++ }
		p, start := family.Problem(seed), time.Now()
		want := brute.Exact(p)
		oracle += time.Since(start)
		count("problems")
		count(string(want.Kind))
		if want.Indefinite {
			count("indefinite")
		}
		if *problems == 1 {
			t.Logf("%s\n%s", describeTruth(want), goSource(p))
		}
		for _, name := range methodsFor(seed / len(brute.Hostile)) {
			r, err := attempt(t.Context(), p, name)
			main := name == "auto" || name == "exact"
			if err != nil {
				if main { // the others refuse most problems
					count("failed")
					t.Errorf("seed %d (%s), %s: %v", seed, family.Name, name, err)
				}
				continue
			}
			if column, fault := judge(p, r, want); fault != "" {
				count(column)
				t.Errorf("seed %d (%s), %s: %s: got %s; %s", seed, family.Name, name, fault, describe(r), describeTruth(want))
			}
			if !main {
				continue
			}
			count("solves")
			switch {
			case r.Stop == ellzero.StopNumerical:
				count("numerical")
				t.Logf("seed %d (%s), %s: %s; %s", seed, family.Name, name, describe(r), describeTruth(want))
			case endsNonconvex(r):
				count("nonconvex")
				if !want.Indefinite {
					count("status")
					t.Errorf("seed %d (%s), %s: a convex objective was doubted: %s", seed, family.Name, name, describe(r))
				}
			case r.Status == ellzero.Feasible || r.Status == ellzero.Unknown:
				count("unproved")
			}
		}
	}
	summarise(counts)
	t.Logf("the oracle took %v", oracle)
	if all := counts["all"]; float64(all["numerical"]) > maxNumerical*float64(all["solves"]) {
		t.Errorf("%d of %d solves ended on the numerical limit", all["numerical"], all["solves"])
	}
}

// endsNonconvex reports whether a solve gave no bound because Q is indefinite by round-off.
func endsNonconvex(r *ellzero.Result) bool {
	return r.Stop == ellzero.StopConverged && math.IsInf(r.Bound, -1) &&
		strings.Contains(strings.Join(r.Warnings, " "), "semidefinite only to round-off")
}

func methodsFor(round int) []string {
	if round%8 == 0 {
		return []string{"auto", "exact", "search", "dpa"}
	}
	return []string{"auto", "exact"}
}

// attempt is Solve with a hang as an error.
func attempt(ctx context.Context, p *model.Problem, name string) (*ellzero.Result, error) {
	ctx, cancel := context.WithTimeout(ctx, hang)
	defer cancel()
	o := ellzero.Options{Method: name, Threads: 1, SkipConflict: true}
	if name != "auto" && name != "exact" {
		o.Effort = 0.001
	}
	r, err := ellzero.Solve(ctx, p, o)
	if err == nil {
		err = ctx.Err()
	}
	return r, err
}

// judge returns the first false claim of a result, if any, and its column in the summary.
func judge(p *model.Problem, r *ellzero.Result, want brute.Truth) (column, fault string) {
	optimum, size := math.Inf(1), 0.0
	if want.Kind == brute.Solvable {
		optimum, _ = want.Value.Float64()
	}
	if r.X != nil {
		size = brute.Size(p, r.X)
		if _, err := p.Verify(r.X); err != nil {
			return "point", err.Error()
		}
		ofTerms, ofRest := brute.Misses(p, r.X)
		if ofTerms > rowTolerance+termRoundOff {
			return "point", fmt.Sprintf("a row is missed by %.3g of its terms", ofTerms)
		}
		if ofRest > grossMiss && want.Kind != brute.Unbounded && r.Objective+allowedGap(r.Objective, size) < optimum {
			return "point", "a big constant let the point through"
		}
	}
	switch {
	case (r.Status == ellzero.Optimal || r.Status == ellzero.Feasible) != (r.X != nil):
		return "status", "the status and the point disagree"
	case r.Status == ellzero.Infeasible && want.Kind != brute.Infeasible:
		return "status", "falsely infeasible"
	case r.Status == ellzero.Unbounded && (want.Kind == brute.Infeasible || want.Kind == brute.Solvable && !want.Indefinite):
		return "status", "falsely unbounded"
	case r.Status == ellzero.Optimal && (want.Kind == brute.Unbounded || r.Objective-optimum > allowedGap(r.Objective, size)):
		return "optimal", "falsely optimal"
	}
	bound := r.Bound
	if r.X != nil && bound == r.Objective { // clipped to a value that is itself rounded
		bound -= termRoundOff * (size + math.Abs(bound))
	}
	if want.Kind == brute.Infeasible || math.IsInf(bound, -1) {
		return "", ""
	}
	if exact := new(big.Rat).SetFloat64(bound); exact == nil || want.Kind == brute.Unbounded || exact.Cmp(want.Value) > 0 {
		return "bound", fmt.Sprintf("false bound %v", r.Bound)
	}
	return "", ""
}

// allowedGap is how far an optimal objective may be above the optimum, its own round-off included.
func allowedGap(objective, size float64) float64 {
	if math.Abs(objective) <= termRoundOff*size {
		return (nearZeroGap + termRoundOff) * size
	}
	return defaultGap*math.Abs(objective) + termRoundOff*size
}

func describeTruth(want brute.Truth) string {
	text := "the problem is " + string(want.Kind)
	if want.Kind == brute.Solvable {
		value, _ := want.Value.Float64()
		text = fmt.Sprintf("the optimum is %v at %.6g", value, want.X)
	}
	if want.Indefinite {
		text += ", once Q is made semidefinite"
	}
	return text
}

func summarise(counts map[string]map[string]int) {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	text := "family\t" + strings.Join(columns, "\t") + "\t\n"
	line := func(name string) {
		text += name + "\t"
		for _, column := range columns {
			text += fmt.Sprintf("%d\t", counts[name][column])
		}
		text += "\n"
	}
	for _, family := range brute.Hostile {
		line(family.Name)
	}
	line("all")
	_, _ = w.Write([]byte(text))
	_ = w.Flush()
}
