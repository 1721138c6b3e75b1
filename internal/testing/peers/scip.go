package peers

import (
	"cmp"
	"context"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"
)

var scipSummary = regexp.MustCompile(`(?s)SCIP Status +: [^\n]*\[([^\]]*)\].*Solving Time \(sec\) +: (\S+).*Primal Bound +: (\S+)[^\n]*?(\d+) solutions(?:.*Dual Bound +: (\S+))?`)

// SCIP solves linear and quadratic models, with integers and SOS sets, on one
// thread. It needs the program scip, whose clock counts hundredths of a second.
func SCIP(tb testing.TB) Solver {
	scip := need(tb, "scip", fromConda)
	return func(limit time.Duration, gap float64, paths ...string) (all []Result) {
		for _, path := range paths {
			all = append(all, runSCIP(tb, scip, path, limit, gap))
		}
		return all
	}
}

func runSCIP(tb testing.TB, scip, path string, limit time.Duration, gap float64) Result {
	ctx, cancel := context.WithTimeout(tb.Context(), limit+grace)
	defer cancel()
	cmd := exec.CommandContext(ctx, scip, "-c", "set limits time "+text(limit.Seconds()), "-c", "set limits gap "+text(gap),
		"-c", "read "+filepath.Base(path), "-c", "optimize", "-c", "quit")
	cmd.Dir = filepath.Dir(path) // its shell would split a path at a space
	log, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		return overran(limit)
	}
	summary := scipSummary.FindStringSubmatch(string(log))
	if err != nil || summary == nil {
		tb.Fatalf("scip did not solve %s: %v\n%s", path, err, log)
	}
	r := Result{Status: "unknown", Seconds: number(tb, summary[2]), Objective: number(tb, summary[3]), Bound: number(tb, cmp.Or(summary[5], "-Inf"))}
	switch reason, solutions := summary[1], summary[4]; {
	case reason == "optimal solution found", reason == "gap limit reached":
		r.Status = "optimal"
	case reason == "infeasible":
		r.Status = "infeasible"
	case solutions != "0":
		r.Status = "feasible"
	}
	return r
}

func number(tb testing.TB, field string) float64 {
	v, err := strconv.ParseFloat(field, 64)
	if err != nil {
		tb.Fatal(err)
	}
	return v
}
