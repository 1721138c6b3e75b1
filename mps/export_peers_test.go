package mps

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var mixes = flag.Int("mixes", 4, "the number of exported problems of each kind with terms, steps, caps or a CVaR")

// A peerCheck gathers exported files and their known optima, +Inf if infeasible.
type peerCheck struct {
	t      *testing.T
	folder string
	paths  []string
	optima []float64
}

func newPeerCheck(t *testing.T) *peerCheck { return &peerCheck{t: t, folder: t.TempDir()} }

func (c *peerCheck) add(name string, m *Model, optimum float64) {
	text, _ := written(c.t, m, WriteOptions{LP: strings.HasSuffix(name, ".lp")})
	path := filepath.Join(c.folder, name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		c.t.Fatal(err)
	}
	c.paths, c.optima = append(c.paths, path), append(c.optima, optimum)
}

func (c *peerCheck) run(solve peers.Solver) {
	for i, got := range solve(time.Minute, 0, c.paths...) {
		want := c.optima[i]
		agrees := got.Status == "optimal" && math.Abs(got.Objective-want) <= 1e-5*(1+math.Abs(want))
		if math.IsInf(want, 0) {
			agrees = got.Status == "infeasible"
		}
		if !agrees {
			c.t.Errorf("%s: %s at %v, want %v", filepath.Base(c.paths[i]), got.Status, got.Objective, want)
		}
	}
}

// addLinear adds linear models in both formats, of which half maximise, but none that the peer is known to misread.
func (c *peerCheck) addLinear(seeds int, misreads func(warnings []string) bool) {
	for _, ending := range []string{".lp", ".mps"} {
		c.add("awkward"+ending, awkwardModel(), -3)
		for _, family := range []brute.Family{{Name: "linear", Generate: brute.Linear}, wholeFamily} {
			for seed := range seeds {
				m := &Model{Problem: family.Problem(seed), Maximize: seed%2 == 0}
				if _, warnings := written(c.t, m, WriteOptions{LP: ending == ".lp"}); misreads(warnings) {
					continue
				}
				c.add(fmt.Sprint(family.Name, seed, ending), m, m.Stated(brute.Solve(listWholeNumbers(m.Problem)).Value))
			}
		}
	}
}

// addConvex adds strictly convex quadratic models that need no integers, in both formats.
func (c *peerCheck) addConvex(seeds int) {
	for seed := range seeds {
		convex := brute.Family{Generate: brute.General}.Problem(seed)
		convex.Limits, convex.Costs = nil, nil
		convex.Objective.(*model.Quadratic).Diagonal = slices.Repeat([]float64{0.3}, convex.Dim)
		for j, d := range convex.Domains {
			convex.Domains[j] = sets.Domain{d.Hull()}
		}
		for _, ending := range []string{".lp", ".mps"} {
			c.add(fmt.Sprint("convex", seed, ending), &Model{Problem: convex}, brute.Solve(convex).Value)
		}
	}
}

func TestHiGHSFindsOurOptimum(t *testing.T) {
	solve, c := peers.HiGHS(t), newPeerCheck(t)
	c.addLinear(40, func([]string) bool { return false })
	c.addConvex(10)
	c.run(solve)
}

func TestClarabelFindsOurOptimum(t *testing.T) {
	solve, c := peers.Clarabel(t), newPeerCheck(t)
	c.addConvex(10)
	c.run(solve)
}

func TestCBCFindsOurOptimum(t *testing.T) {
	solve, c := peers.CBC(t), newPeerCheck(t)
	c.addLinear(16, func(warnings []string) bool { return strings.Contains(fmt.Sprint(warnings), "CBC ignores") })
	// No row bounds a, b or c, so SOS1 sets choose two. The best are b and c, with u for a: 10+2+3.
	open := &model.Problem{
		Dim: 6, Objective: &model.Quadratic{Linear: []float64{1, 1, 1, 10, 10, 10}}, Names: strings.Fields("a b c u v w"),
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, endless)}, 6), Limits: []model.Limit{{Index: []int{0, 1, 2}, Max: 2}},
	}
	for j := range 3 {
		open.Rows = append(open.Rows, model.Row{Index: []int{j, j + 3}, Coef: []float64{1, 1}, Lo: float64(j + 1), Hi: endless})
	}
	c.add("open.lp", &Model{Problem: open}, 15)
	c.add("open.mps", &Model{Problem: open}, 15)
	c.run(solve)
}

func TestSCIPFindsOurOptimum(t *testing.T) {
	solve, c := peers.SCIP(t), newPeerCheck(t)
	c.addLinear(4, func([]string) bool { return false })
	for i, generate := range []func(*rand.Rand) *model.Problem{brute.Portfolio, brute.Rebalance, brute.General} {
		for seed := range 4 {
			m := &Model{Problem: brute.Family{Generate: generate}.Problem(seed)}
			c.add(fmt.Sprint("family", i, "-", seed, []string{".lp", ".mps"}[seed%2]), m, brute.Solve(m.Problem).Value)
		}
	}
	c.run(solve)
}

func TestSCIPFindsOurOptimumOfMixes(t *testing.T) {
	solve, c := peers.SCIP(t), newPeerCheck(t)
	for _, family := range brute.Mixes {
		if family.Name == "rescaled" { // it would test SCIP's tolerances, not the model
			continue
		}
		for seed := range *mixes {
			p := family.Problem(seed)
			c.add(fmt.Sprint(family.Name, seed, []string{".lp", ".mps"}[seed%2]), &Model{Problem: p}, closedOptimum(p))
		}
	}
	c.run(solve)
}

// closedOptimum is that of a model file, which cannot leave the end of a piece open.
func closedOptimum(p *model.Problem) float64 { return brute.State(p).SolveClosed().Value }
