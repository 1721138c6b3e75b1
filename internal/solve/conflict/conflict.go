// Package conflict finds, among constraints that cannot hold together, a few
// that are to blame: an irreducible infeasible subsystem.
package conflict

import (
	"context"
	"slices"
)

// A Verdict is what a solve found of a set of constraints.
type Verdict int

// The verdicts. Infeasible must be proved; nothing is concluded from Unsettled.
const (
	Unsettled Verdict = iota
	Feasible
	Infeasible
)

// maxUnsettled is the number of tests without an answer that ends the search.
// Each has used its whole budget, and the next is likely to do the same.
const maxUnsettled = 8

// Find shrinks constraints, which are known to be infeasible, and returns the
// rest in their order. Constraints go only if test proves the others infeasible
// without them, so what remains is always a true conflict. It is irreducible
// unless a test was unsettled, maxTests were made or ctx ended.
//
// This is the deletion filter of Chinneck and Dravnieks, "Locating minimal
// infeasible constraint sets in linear programs", applied by halves. It needs
// nothing but a test of feasibility, so it suits problems that have no dual
// ray. A conflict of k constraints among n takes O(k log n) tests, and never 2n.
func Find[C any](ctx context.Context, constraints []C, maxTests int, test func(subset []C) Verdict) []C {
	f := filter[C]{kept: constraints, test: test, testsLeft: maxTests}
	f.drop(ctx, 0, len(constraints))
	return f.kept
}

type filter[C any] struct {
	kept                 []C
	test                 func([]C) Verdict
	testsLeft, unsettled int
}

// drop removes what it can of the n constraints from kept[first] on, all at
// once or else by halves, and returns how many of them stay.
func (f *filter[C]) drop(ctx context.Context, first, n int) int {
	if n == 0 || f.testsLeft == 0 || f.unsettled == maxUnsettled || ctx.Err() != nil {
		return n
	}
	f.testsLeft--
	rest := slices.Concat(f.kept[:first], f.kept[first+n:])
	switch f.test(rest) {
	case Infeasible:
		f.kept = rest
		return 0
	case Unsettled:
		f.unsettled++
	}
	if n == 1 {
		return 1
	}
	stay := f.drop(ctx, first, n/2)
	return stay + f.drop(ctx, first+stay, n-n/2)
}
