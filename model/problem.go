package model

import (
	"math"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/sets"
)

// A Problem is
//
//	minimise   Objective(x) + Penalty(x) + Σ Costs[j]·[x[j] ≠ 0] + Σ Terms(x) + CVaR(x)
//	subject to Rows, Caps, Constraints, Limits, x[j] ∈ Domains[j] on Steps[j], x ∈ Set.
//
// Only Dim and Objective are required. A matrix variable is stored in x row by
// row, and the sets that act on it know its shape. Solving never changes a
// Problem.
type Problem struct {
	Dim       int
	Objective Objective
	Penalty   sets.Proximal
	Costs     []float64 // one per variable, none negative
	Terms     []Term
	CVaR      *CVaR

	Rows        []Row
	Caps        []Cap
	Constraints []Constraint
	Limits      []Limit
	Domains     []sets.Domain // one per variable
	Integer     []bool        // one per variable: its domain holds only its whole numbers
	Steps       []Step        // one per variable
	Set         sets.Set      // a hard set that Limits and Domains cannot state

	Start []float64 // a point to start from; it need not be feasible
	Names []string  // of the variables, for messages
}

// Name returns the name of variable j: Names[j], or else "x[j]".
func (p *Problem) Name(j int) string {
	if p.Names != nil {
		return p.Names[j]
	}
	return "x[" + strconv.Itoa(j) + "]"
}

// Domain returns the domain of variable j.
func (p *Problem) Domain(j int) sets.Domain {
	if p.Domains == nil {
		return nil
	}
	return p.Domains[j]
}

// IsInteger reports whether variable j must be a whole number.
func (p *Problem) IsInteger(j int) bool { return p.Integer != nil && p.Integer[j] }

// An Objective is a smooth function. Methods may call it from several
// goroutines at once.
type Objective interface {
	// Eval returns the value at x and, unless grad is nil, stores the gradient there.
	Eval(x, grad []float64) (float64, error)
}

// Func makes an Objective of a function.
type Func func(x, grad []float64) (float64, error)

// Eval implements Objective.
func (f Func) Eval(x, grad []float64) (float64, error) { return f(x, grad) }

// A Row requires Lo ≤ Σ Coef[i]·x[Index[i]] + Abs(x) + Σ Terms(x) ≤ Hi.
// Use an infinity for a side that is open.
type Row struct {
	Name   string
	Index  []int // nil means that Coef has one entry per variable, or none
	Coef   []float64
	Abs    *sets.L1 // optional, for rules such as turnover; needs Lo = −∞ to be convex
	Terms  []Term   // optional; they need not be convex, and either side may bind
	Lo, Hi float64
}

// Variable returns the variable that Coef[i] multiplies.
func (r *Row) Variable(i int) int {
	if r.Index == nil {
		return i
	}
	return r.Index[i]
}

// Value returns the row's middle expression at x.
func (r *Row) Value(x []float64) float64 {
	sum := 0.0
	for i, a := range r.Coef {
		sum += a * x[r.Variable(i)]
	}
	if r.Abs != nil {
		sum += r.Abs.Value(x)
	}
	return sum + sumTerms(r.Terms, x)
}

// A Constraint requires G(x) ∈ Set, for a smooth G and a convex Set. Methods
// may call its functions from several goroutines at once.
type Constraint struct {
	Name string
	Size int // the length of G(x)
	// Eval stores G(x) in dst.
	Eval func(dst, x []float64) error
	// AddGradient adds to dst the gradient of yᵀG at x, that is J(x)ᵀy.
	AddGradient func(dst, x, y []float64) error
	Set         sets.Set
}

// Unlimited is the Max of a Limit that sets only a minimum.
const Unlimited = math.MaxInt

// A Limit requires that between Min and Max of the variables in Index differ
// from their center. A positive Min needs domains with a gap about the center,
// for otherwise any tiny move would count.
type Limit struct {
	Name     string
	Index    []int     // nil means all variables
	Center   []float64 // one per variable of the problem; nil means zero
	Min, Max int
	// Groups, if not nil, has a label for each variable of the problem. Those in
	// Index that share a label count as one, if any of them differs from its center.
	Groups []int
}

// AtMost returns the limit ‖x‖₀ ≤ k.
func AtMost(k int) Limit { return Limit{Name: "max-nonzeros", Max: k} }

// Count returns how many of the limit's variables, or of its groups, differ from their center.
func (l *Limit) Count(x []float64) int {
	count, labels := 0, []int(nil)
	for _, j := range order.OrAll(l.Index, len(x)) {
		switch {
		case x[j] == order.At(l.Center, j):
		case l.Groups == nil:
			count++
		default:
			labels = append(labels, l.Groups[j])
		}
	}
	slices.Sort(labels)
	return count + len(slices.Compact(labels))
}
