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
				if text, _ := json.Marshal(d.Mandate); t.Failed() {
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
