package request

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/testing/countdown"
	"github.com/ellzero/ellzero/mps"
)

const earlier = "earlier output"

// inputsToCancel returns the content of small feasible problems by file name.
func inputsToCancel() map[string]string {
	rng, returns := rand.New(rand.NewPCG(1, 1)), "A,B,C,D,E,F,G\n"
	for range 30 {
		cells, common := make([]string, 7), rng.NormFloat64()
		for j := range cells {
			cells[j] = strconv.FormatFloat((0.5+common+rng.NormFloat64())/50, 'f', 5, 64)
		}
		returns += strings.Join(cells, ",") + "\n"
	}
	return map[string]string{
		"returns.csv": returns,
		"corr.csv":    "1,0.5,0.2,0.1\n0.5,1,0.3,-0.2\n0.2,0.3,1,0.6\n0.1,-0.2,0.6,1\n",
		"qp.lp":       "min\n - x - 2 y - 3 z + [ 2 x^2 + 2 x * y + 3 y^2 + 4 z^2 ] / 2\nst\n x + y + z <= 1\nend\n",
		"box.lp":      "min\n - x - 2 y - 3 z + [ 2 x^2 + 2 x * y + 3 y^2 + 4 z^2 ] / 2\nbounds\n x free\n y free\n z free\nend\n",
		"lp.lp":       "min\n - 3 x - 2 y - 4 z\nst\n 2 x + y + 3 z <= 4\n x + 2 y + z <= 3\nbounds\n x <= 1\n y <= 1\n z <= 1\nend\n",
	}
}

// parse reads "command input name=value ...".
func parse(line string) Request {
	words := strings.Fields(line)
	r := Request{Command: words[0]}
	for _, word := range words[1:] {
		if name, value, ok := strings.Cut(word, "="); ok {
			r.Set(name, value)
		} else {
			r.Inputs = append(r.Inputs, word)
		}
	}
	return r
}

// claimsOf returns what a report says of each of its solves, by a key that names the problem.
func claimsOf(r report.Report) map[string]ellzero.Result {
	claims := map[string]ellzero.Result{}
	switch r := r.(type) {
	case report.Model:
		claims[""] = *r.Result
	case report.Portfolio:
		claims[""] = r.Result.Result
	case report.Rebalance:
		claims[""] = r.Result.Result.Result
	case report.Correlation:
		claims[""] = ellzero.Result{Status: r.Status, Objective: r.Objective, Bound: r.Bound}
	case report.Frontier:
		for _, p := range r.Points {
			claims[fmt.Sprintf("%d %.9g", p.MaxAssets, p.MinReturn)] = p.Result.Result
		}
	case report.Backtest:
		for _, b := range r.Rebalancings {
			claims[strconv.Itoa(b.Period)] = ellzero.Result{Status: b.Status, Objective: b.Objective, Bound: math.Inf(-1)}
		}
	case report.Regression:
		claims[strconv.Itoa(r.Fit.K)] = r.Fit.Result
		for i := 0; r.Path != nil && i < len(r.Path.Fits); i++ {
			claims[strconv.Itoa(r.Path.Fits[i].K)] = r.Path.Fits[i].Result
		}
	}
	return claims
}

// Each claim of a cancelled run must agree with those of an undisturbed run of
// auto, which the integration tests hold to brute force.
func TestCancellingEveryMethodInEveryCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	inputs := inputsToCancel()
	for name, content := range inputs {
		write(t, name, content)
	}
	if _, err := parse("regress returns.csv target=A max-predictors=2 output=fit.json").Run(t.Context(), Env{}); err != nil {
		t.Fatal(err)
	}
	const market = " returns.csv input=returns periods-per-year=12 "
	reached := map[string]bool{}
	for _, line := range []string{
		"portfolio" + market + "max-assets=3 export=out.lp",
		"portfolio" + market + "max-assets=3 max-sharpe=true",
		"portfolio" + market + "max-assets=3 max-weight=0.2",
		"rebalance sample=true max-trades=2 export=out.lp",
		"frontier" + market + "max-assets=3 points=3",
		"frontier" + market + "k-range=2:4",
		"backtest" + market + "max-assets=3 window=20 every=5 covariance=factor:2",
		"regress returns.csv target=A max-predictors=2",
		"regress returns.csv target=A max-predictors=1:3 folds=2",
		"predict fit.json returns.csv",
		"nearest-corr corr.csv rank=2",
		"solve qp.lp max-nonzeros=2 export=out.lp",
		"solve box.lp max-nonzeros=2",
		"solve box.lp nonzero-cost=0.3",
		"solve lp.lp max-nonzeros=2",
	} {
		undisturbed, err := parse(line).Run(t.Context(), Env{})
		if err != nil {
			t.Fatal(line, err)
		}
		command, variants := parse(line).Command, map[string]string{}
		if about, _ := Describe(command); about.Setting("method") == nil {
			variants[command] = line
		} else {
			for _, name := range about.Setting("method").Words {
				variants[name] = line + " threads=1 starts=1 method=" + name
			}
		}
		for name, line := range variants {
			for _, polls := range []int64{0, 1, 2, 3, 5, 9, 30, 200} {
				outcome, cut, err := runCancelled(t, line+" output=out.json", polls)
				checkFiles(t, line, len(inputs)+3)
				if strings.Contains(fmt.Sprint(err), "does not fit this problem") {
					break
				}
				if err != nil && !errors.Is(err, context.Canceled) {
					t.Errorf("%s, at poll %d: %v", line, polls, err)
				} else if err == nil {
					reached[name], reached[command] = true, true
					checkClaims(t, fmt.Sprintf("%s, at poll %d", line, polls), claimsOf(outcome.Report), claimsOf(undisturbed.Report), undisturbed.Solved)
				}
				if !cut {
					break
				}
			}
		}
	}
	for _, name := range append(Commands(), ellzero.Methods()...) {
		if !reached[name] {
			t.Errorf("%s never gave a report: add a case for it", name)
		}
	}
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

// runCancelled runs a request over earlier output, and reports whether the countdown ran out.
func runCancelled(t *testing.T, line string, polls int64) (outcome *Outcome, cut bool, err error) {
	write(t, "out.json", earlier)
	write(t, "out.lp", earlier)
	ctx := countdown.New(t.Context(), polls)
	hang := time.AfterFunc(time.Minute, func() { panic(fmt.Sprintf("%s hangs after poll %d", line, polls)) })
	defer hang.Stop()
	outcome, err = parse(line).Run(ctx, Env{})
	return outcome, ctx.Late() > 0, err
}

func checkFiles(t *testing.T, line string, count int) {
	t.Helper()
	if entries, err := os.ReadDir("."); len(entries) != count {
		t.Fatalf("%s left %v, %v", line, entries, err)
	}
	if saved, _ := os.ReadFile("out.json"); string(saved) != earlier && !json.Valid(saved) {
		t.Errorf("%s saved %q", line, saved)
	}
	if exported, _ := os.ReadFile("out.lp"); string(exported) != earlier {
		if _, err := mps.ReadFile("out.lp"); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func checkClaims(t *testing.T, what string, got, truth map[string]ellzero.Result, feasible bool) {
	t.Helper()
	for key, claim := range got {
		// A frontier that is cut short may have asked for other returns.
		want, known := truth[key]
		slack := 2e-4 * math.Abs(want.Objective)
		switch hasPoint := claim.Status == ellzero.Optimal || claim.Status == ellzero.Feasible; {
		case claim.Status == ellzero.Unbounded, feasible && claim.Status == ellzero.Infeasible, !feasible && hasPoint:
		case !known || !feasible:
			continue
		case claim.Bound > want.Objective+slack:
		case hasPoint && want.Status == ellzero.Optimal && claim.Objective < want.Objective-slack:
		case claim.Status == ellzero.Optimal && claim.Objective > want.Objective+slack:
		default:
			continue
		}
		t.Errorf("%s: solve %q is %s at %v with bound %v, but undisturbed %s at %v", what, key, claim.Status, claim.Objective, claim.Bound, want.Status, want.Objective)
	}
}

// A stalled reader gives nothing until it is released.
type stalled chan struct{}

func (s stalled) Read([]byte) (int, error) {
	<-s
	return 0, os.ErrClosed
}

// The clock is simulated.
func TestCancellingEndsReading(t *testing.T) {
	for _, line := range []string{"portfolio -", "frontier -", "backtest -", "regress - target=y max-predictors=1", "nearest-corr - rank=1", "solve -"} {
		synctest.Test(t, func(t *testing.T) {
			stdin, began := make(stalled), time.Now()
			defer close(stdin)
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			// The time limit does not count reading.
			if _, err := parse(line+" time-limit=5").Run(ctx, Env{Stdin: stdin}); !errors.Is(err, context.DeadlineExceeded) || time.Since(began) != time.Minute {
				t.Errorf("%s: %v after %v", line, err, time.Since(began))
			}
		})
	}
}

func TestSetUpComesOffTheTimeLimit(t *testing.T) {
	for _, c := range [][3]time.Duration{{0, 7, 0}, {100, 30, 70}, {100, 500, 10}} {
		s := solver{setUp: c[1]}
		s.options.TimeLimit = c[0]
		if got := s.solveOptions().TimeLimit; got != c[2] {
			t.Errorf("a limit of %d after %d of set-up leaves %d, want %d", c[0], c[1], got, c[2])
		}
	}
}
