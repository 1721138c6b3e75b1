// Package peers is test support: it runs other solvers on model files, through
// the drivers in tools/peers. A test that asks for an absent solver is skipped.
package peers

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A Result is what a solver says of one file.
type Result struct {
	Status    string // optimal, feasible, infeasible, unknown, or ended for overrunning its limit
	Objective float64
	Bound     *float64
	Seconds   float64
}

// A Solver solves each file to a relative gap, within a time limit.
type Solver func(limit time.Duration, gap float64, paths ...string) []Result

// HiGHS solves linear models without SOS sets. It needs node, and in
// ELLZERO_PEERS a folder in which npm has installed highs.
func HiGHS(tb testing.TB) Solver {
	folder := os.Getenv("ELLZERO_PEERS")
	if folder == "" {
		tb.Skip("HiGHS is absent: run npm install --prefix DIR highs, and set ELLZERO_PEERS to DIR")
	}
	need(tb, "node", "nodejs")
	return func(limit time.Duration, gap float64, paths ...string) (all []Result) {
		for len(all) < len(paths) { // again after each file that had to be ended
			rest := paths[len(all):]
			cmd := exec.CommandContext(tb.Context(), "node", append([]string{driver("highs.js"), text(limit.Seconds()), text(gap)}, rest...)...)
			cmd.Env = append(os.Environ(), "NODE_PATH="+filepath.Join(folder, "node_modules"))
			all = append(all, results(tb, cmd, len(rest), limit)...)
		}
		return all
	}
}

// Bonmin solves convex MPS files that minimise and have no SOS sets. It needs
// g++, pkg-config and Bonmin's headers, and takes some seconds to compile its driver.
// Its options are Bonmin's own, as NAME=VALUE.
func Bonmin(tb testing.TB, options ...string) Solver {
	program := compile(tb, "g++", "bonmin.cpp", "bonmin", "coinor-libbonmin-dev")
	return func(limit time.Duration, gap float64, paths ...string) (all []Result) {
		for _, path := range paths {
			cmd := exec.CommandContext(tb.Context(), program, append([]string{path, text(limit.Seconds()), text(gap)}, options...)...)
			all = append(all, results(tb, cmd, 1, limit)...)
		}
		return all
	}
}

// CBC solves linear models, of which those in MPS must minimise. It needs the
// program cbc. Its results have no bound, and their seconds include reading.
func CBC(tb testing.TB) Solver {
	need(tb, "cbc", "coinor-cbc")
	solution := filepath.Join(tb.TempDir(), "solution")
	return func(limit time.Duration, gap float64, paths ...string) (all []Result) {
		for _, path := range paths {
			began := time.Now()
			log := output(tb, exec.CommandContext(tb.Context(), "cbc", path,
				"-seconds", text(limit.Seconds()), "-ratioGap", text(gap), "-increment", "1e-9", "-solve", "-solution", solution))
			content, _ := os.ReadFile(solution) // a failure leaves no verdict
			verdict := cbcVerdict.FindStringSubmatch(string(content))
			if verdict == nil || os.Remove(solution) != nil {
				tb.Fatalf("cbc did not solve %s:\n%s", path, log)
			}
			r := Result{Status: "unknown", Seconds: time.Since(began).Seconds()}
			r.Objective, _ = strconv.ParseFloat(verdict[2], 64)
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
