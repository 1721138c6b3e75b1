package integration

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/mps"
	"github.com/ellzero/ellzero/portfolio"
)

func TestMandatesAgreeWithBruteForce(t *testing.T) {
	for seed := range int(*breadth * 200) {
		t.Run(fmt.Sprintf("%04d", seed), func(t *testing.T) {
			d := randomDesk(t, seed)
			defer func() {
				if t.Failed() {
					text, _ := json.Marshal(d.Mandate)
					t.Logf("%s", text)
				}
			}()
			ctx, cancel := context.WithTimeout(t.Context(), hang)
			defer cancel()
			r, err := portfolio.Optimize(ctx, d.market, d.Mandate, ellzero.Options{Gap: gap, Threads: 1})
			if err != nil || ctx.Err() != nil {
				t.Fatal(err, ctx.Err())
			}
			s := d.statement()
			want := s.Solve()
			fault := falseClaim(s, want, answer{r.Status, r.X, r.Objective, r.Bound})
			if fault == "" && !proved(r.Status) {
				fault = "not proved"
			}
			if fault != "" {
				t.Fatalf("%s: got %s; the optimum is %.12g at %.6g", fault, describe(&r.Result), want.Value, want.X)
			}
			if r.Status == ellzero.Infeasible {
				checkConflict(t, d, r.Conflict)
			}
		})
	}
}

func checkConflict(t *testing.T, d *desk, conflict []string) {
	if d.canMeet(conflict) {
		t.Errorf("%q can hold together", conflict)
	}
	for _, rule := range conflict {
		rest := slices.DeleteFunc(slices.Clone(conflict), func(name string) bool { return name == rule })
		if !d.canMeet(rest) && !d.capsEndlessWeights(rest) {
			t.Errorf("%q is a conflict without %s", conflict, rule)
		}
	}
}

func TestSCIPFindsOurOptimumOfMandates(t *testing.T) {
	const scale = 1e4 // as the manual advises, since SCIP's tolerances are absolute
	solve, folder := peers.SCIP(t), t.TempDir()
	for seed := range int(*breadth * 20) {
		d := randomDesk(t, seed)
		p, err := portfolio.Problem(d.market, d.Mandate)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var file bytes.Buffer
		path := filepath.Join(folder, "mandate"+[]string{".lp", ".mps"}[seed%2])
		_, err = (&mps.Model{Problem: p}).Write(&file, mps.WriteOptions{LP: seed%2 == 0, Scale: scale})
		if err := errors.Join(err, os.WriteFile(path, file.Bytes(), 0o600)); err != nil {
			t.Fatal(err)
		}
		s, got := d.statement(), solve(time.Minute, 0, path)[0]
		want := s.Solve()
		agrees := got.Status == "optimal" && math.Abs(got.Objective/scale-want.Value) <= 1e-5*s.Size()
		if !agrees && (want.Feasible() || got.Status != "infeasible") {
			t.Errorf("seed %d: %s at %v, want %v", seed, got.Status, got.Objective/scale, want.Value)
		}
	}
}

// No portfolio has a ratio above s exactly if s·volatility − return + costs is nowhere negative, which is convex.
func TestHighestSharpeRatioIsProved(t *testing.T) {
	for seed := range int(*breadth * 60) {
		d := randomDesk(t, seed)
		d.Track, d.MaxReturn, d.Risk, d.RiskAversion, d.RiskTolerance = false, true, "", 0, 0
		if d.Benchmark == nil {
			d.MaxTrackingError = nil
		}
		s, m := d.statement(), d.Mandate
		m.MaxReturn, m.MaxSharpe = false, true
		best := s.Solve()
		if best.Feasible() && best.Value > -1e-3 { // nothing earns a return
			continue
		}
		r, err := portfolio.Optimize(t.Context(), d.market, m, ellzero.Options{Threads: 1, SkipConflict: true, TimeLimit: hang})
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
			continue
		}
		half := d.halfVariance(d.inOrder(nil))
		exceeds := func(ratio float64) bool {
			test := *s
			test.Risk = func(x, grad []float64) float64 {
				volatility := math.Sqrt(max(2*half(x, grad), 1e-30))
				floats.Scale(ratio/volatility, grad)
				return ratio * volatility
			}
			return test.Solve().Value < -statementNoise*test.Size()
		}
		fault := ""
		switch {
		case r.Status == ellzero.Unbounded:
			if !exceeds(1000) {
				fault = "falsely unbounded"
			}
		case (r.X != nil) != best.Feasible() || r.X != nil && s.Broken(r.X) != "":
			fault = "a wrong point"
		case r.X != nil && !math.IsInf(r.Bound, 0) && exceeds(-r.Bound):
			fault = "false bound"
		case !proved(r.Status) && s.Broken(d.inOrder(nil)) != "": // no cut bounds the ratio near a portfolio of nothing
			fault = "not proved"
		}
		if fault != "" || r.Stop == ellzero.StopTimeLimit {
			t.Errorf("seed %d: %s: got %s", seed, fault, describe(&r.Result))
		}
	}
}
