// Package sca holds the methods of Zheng, Sun, Li and Sun, "Successive Convex
// Approximations to Cardinality-Constrained Convex Programs: A Piecewise-Linear
// DC Approach".
//
// They replace ‖x‖₀ ≤ K by Σ ψⱼ(xⱼ) ≤ K for a continuous ψ, and solve a
// sequence of convex problems, each with ψ replaced by a convex function that
// lies above it and touches it at the last iterate. The first iterate comes from
// the ℓ₁ approximation. Two heuristics recover a K-sparse point from the last, and
// the DC methods begin again from it while that lowers the objective.
//
// Use them on a convex problem with one limit. An iteration costs one convex
// solve with an added row, and the recovery a branch and bound on K + κ
// variables. They give no bound.
package sca

import (
	"errors"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/model"
)

// The methods.
var (
	// Refined is the paper's Algorithm 2: the DC approximation with cuts.
	Refined = successive("sca", readCapped(true), dcRounds, "t")
	// Basic is its Algorithm 1, which has no cuts.
	Basic = successive("sca-basic", readCapped(false), dcRounds, "t")
	// Power approximates the count by an ℓp norm with p < 1.
	Power = successive("sca-lp", readPower, 1, "p", "lp-radius", "smoothing")
	// Exponential approximates it by Σ 1 − exp(−α|xⱼ|).
	Exponential = successive("sca-exp", readExponential, 1, "alpha")
	// L1 is the paper's baseline: the ℓ₁ approximation, then Heuristic 1.
	L1 = declare("l1", sharedParams, solveL1)
)

var sharedParams = []string{"l1-radius", "kappa", "nodes"}

const (
	defaultKappa = 10
	// dcRounds is a safeguard: the objective stops falling within a few rounds.
	// The other approximations match the paper's table with one.
	dcRounds = 100
)

// settings are the parameters that do not concern ψ.
type settings struct {
	radius     float64 // of the ℓ₁ ball; 0 adapts it to the domains
	kappa      int     // spare variables of Heuristic 2; 0 leaves it out
	nodes      int     // of each branch and bound
	tolerance  float64 // on ‖xᵏ⁺¹ − xᵏ‖/‖x⁰‖
	iterations int
}

func readSettings(params *method.Params, kappa int) settings {
	return settings{
		radius:     params.Float("l1-radius", 0, 0, math.Inf(1)),
		kappa:      params.Int("kappa", kappa, 0),
		nodes:      params.Int("nodes", math.MaxInt, 1),
		tolerance:  params.Float("tol", defaultStepTol, 0, 1),
		iterations: params.Int("iterations", 500, 1),
	}
}

// declare returns a method with the features that the whole family supports.
func declare(name string, params []string, solve func(*method.Run) (method.Stop, error)) *method.Method {
	return &method.Method{
		Name:     name,
		Params:   params,
		Supports: method.AnyObjective | method.Penalty | method.Constraints | method.AbsRows,
		Refusals: []method.Refusal{ // the limit comes first
			{Of: method.AnyLimits}, {Of: method.Costs}, {Of: method.Set},
		},
		Fits:  fits,
		Solve: solve,
	}
}

func fits(p *model.Problem) error {
	if p.Penalty != nil && smooth.AsL1(p.Penalty) == nil {
		return errors.New("it takes no penalty but sets.L1")
	}
	return nil
}

func successive(name string, read func(*method.Params) family, defaultRounds int, own ...string) *method.Method {
	solve := func(run *method.Run) (method.Stop, error) {
		params := run.ReadParams()
		set, family := readSettings(params, defaultKappa), read(params)
		rounds := params.Int("rounds", defaultRounds, 1)
		if err := params.Err(); err != nil {
			return "", err
		}
		s, err := newSolver(run, set)
		if err != nil {
			return "", err
		}
		stop, err := s.successive(family, rounds)
		return s.outcome(stop), err
	}
	return declare(name, slices.Concat(sharedParams, []string{"tol", "iterations", "rounds"}, own), solve)
}

func solveL1(run *method.Run) (method.Stop, error) {
	params := run.ReadParams()
	set := readSettings(params, 0)
	if err := params.Err(); err != nil {
		return "", err
	}
	s, err := newSolver(run, set)
	if err != nil {
		return "", err
	}
	last, stop := s.approximateL1()
	stop, err = s.finish(last, s.residuals(last.solution, last.sub), stop)
	if set.kappa == 0 && run.Record().X == nil && !s.halted() {
		run.Warnf("the largest entries of the ℓ1 solution cannot meet the rules: set kappa=%d to try more variables", defaultKappa)
	}
	return s.outcome(stop), err
}
