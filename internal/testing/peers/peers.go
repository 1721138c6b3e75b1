// Package peers is test support: it runs other solvers on model files. Programs
// are sought in the bin folder of the environment that ELLZERO_PEERS names, and
// then on the PATH. A test that asks for an absent solver is skipped.
package peers

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// A Result is what a solver says of one file.
type Result struct {
	Status    string // optimal, feasible, infeasible, unknown, or ended for overrunning its limit
	Objective float64
	Bound     float64 // from SCIP alone
	Seconds   float64
}

// A Solver solves each file to a relative gap, within a time limit.
type Solver func(limit time.Duration, gap float64, paths ...string) []Result

// HiGHS solves linear models without SOS sets, and convex quadratic ones without
// integers. It needs Python with highspy.
func HiGHS(tb testing.TB) Solver { return python(tb, "highs", "highspy") }

// Clarabel solves continuous convex models to its own tolerances, whatever the
// gap. It needs Python with clarabel, scipy and, to read the files, highspy.
func Clarabel(tb testing.TB) Solver { return python(tb, "clarabel", "clarabel, highspy, scipy") }

// Python returns the path of a Python that can import the modules.
func Python(tb testing.TB, modules string) string {
	program := need(tb, "python3", fromConda)
	if exec.CommandContext(tb.Context(), program, "-c", "import "+modules).Run() != nil {
		tb.Skipf("%s cannot import %s: %s", program, modules, fromConda)
	}
	return program
}

// python returns one of the solvers of drivers/solve.py.
func python(tb testing.TB, solver, modules string) Solver {
	program, script := Python(tb, modules), driver(tb, "solve.py")
	return func(limit time.Duration, gap float64, paths ...string) (all []Result) {
		for len(all) < len(paths) { // again after each file that had to be ended
			rest := paths[len(all):]
			args := append([]string{script, solver, text(limit.Seconds()), text(gap)}, rest...)
			all = append(all, results(tb, exec.CommandContext(tb.Context(), program, args...), len(rest), limit)...)
		}
		return all
	}
}

// CBC solves linear models, of which those in MPS must minimise. It needs the
// program cbc. Its seconds include reading.
func CBC(tb testing.TB) Solver {
	cbc := need(tb, "cbc", "install the Debian package coinor-cbc")
	solution := filepath.Join(tb.TempDir(), "solution")
	return func(limit time.Duration, gap float64, paths ...string) (all []Result) {
		for _, path := range paths {
			began := time.Now()
			log := output(tb, exec.CommandContext(tb.Context(), cbc, path,
				"-seconds", text(limit.Seconds()), "-ratioGap", text(gap), "-increment", "1e-9", "-solve", "-solution", solution))
			content, _ := os.ReadFile(solution) // a failure leaves no verdict
			verdict := cbcVerdict.FindStringSubmatch(string(content))
			if verdict == nil || os.Remove(solution) != nil {
				tb.Fatalf("cbc did not solve %s:\n%s", path, log)
			}
			r := Result{Status: "unknown", Seconds: time.Since(began).Seconds()}
			r.Objective = number(tb, verdict[2])
			if verdict[1] == "Optimal" {
				r.Status = "optimal"
			} else if strings.HasSuffix(verdict[1], "nfeasible") {
				r.Status = "infeasible"
			}
			all = append(all, r)
		}
		return all
	}
}

var cbcVerdict = regexp.MustCompile(`^(.*) - objective value (-?[0-9.]+)`)
