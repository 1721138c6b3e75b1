package experiments

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// BenchmarkDecompositionUnions reruns Section 6.3 of Kanzow and Lapucci: a
// logistic loss under quartic constraints on a union of polyhedra, against
// solving on each polyhedron in turn. Draws with no feasible point are passed over.
func BenchmarkDecompositionUnions(b *testing.B) {
	const (
		pdlmFew, almFew   = "tau0=0.1 growth=1.2 inner-tol=0.01", "tau0=1 growth=1.2 memory=4 sigma=0.01 inner-tol=0.01"
		pdlmMany, almMany = "tau0=0.1 growth=1.5 inner-tol=0.02", "tau0=1 growth=1.5 memory=4 sigma=0.05 inner-tol=0.1"
	)
	for b.Loop() {
		printHeader("Polyhedra", "Quartics", "Instances",
			"`pdlm`, optimal", "Projections", "ms", "`alm`, optimal", "Projections", "ms", "Enumeration, ms")
		for _, c := range []struct {
			disjunction
			instances int
			pdlm, alm string
		}{
			{disjunction{2, 10, 12, 1}, 5, pdlmFew, almFew}, {disjunction{5, 10, 12, 1}, 5, pdlmFew, almFew},
			{disjunction{10, 10, 12, 1}, 5, pdlmFew, almFew}, {disjunction{20, 10, 12, 1}, 5, pdlmFew, almFew},
			{disjunction{50, 10, 12, 1}, 5, pdlmFew, almFew}, {disjunction{100, 10, 12, 1}, 5, pdlmFew, almFew},
			{disjunction{50, 5, 7, 80}, 20, pdlmMany, almMany},
		} {
			var pdlm, alm tally
			var enumeration time.Duration
			rng := rand.New(rand.NewPCG(uint64(c.members), uint64(c.quartics)))
			for draw := 0; draw < 40*c.instances && pdlm.runs < c.instances; draw++ {
				p, began := c.draw(rng), time.Now()
				optimum := enumerateMembers(p)
				if math.IsInf(optimum, 1) {
					continue
				}
				enumeration += time.Since(began)
				pdlm.add(mustRun(b, p, asInPaper("pdlm", c.pdlm)), optimum)
				alm.add(mustRun(b, p, asInPaper("alm", c.alm)), optimum)
			}
			if pdlm.runs == 0 {
				b.Fatalf("no draw of %+v is feasible", c.disjunction)
			}
			fmt.Printf("| %d | %d | %d |", c.members, c.quartics, pdlm.runs)
			for _, t := range []tally{pdlm, alm} {
				fmt.Printf(" %d | %d | %.0f |", t.optimal, t.projections/int64(t.runs), 1e3*t.seconds/float64(t.runs))
			}
			fmt.Printf(" %.0f |\n", 1e3*enumeration.Seconds()/float64(pdlm.runs))
		}
	}
}

// A disjunction is the size of a problem: the paper's N, n, s and m.
type disjunction struct{ members, dim, rows, quartics int }

func (d disjunction) draw(rng *rand.Rand) *model.Problem {
	var union sets.Union
	for len(union) < d.members {
		member := sets.Polyhedron{A: mat.NewDense(d.rows, d.dim, uniform(rng, d.rows*d.dim, -1, 1)), Hi: uniform(rng, d.rows, -1, 1)}
		if member.Check(d.dim) == nil { // not empty
			union = append(union, member)
		}
	}
	return &model.Problem{Dim: d.dim, Objective: d.loss(rng), Constraints: []model.Constraint{d.constraint(rng)}, Set: union}
}

// loss is the logistic loss on 200 examples with random labels, which their signs absorb.
func (d disjunction) loss(rng *rand.Rand) model.Func {
	examples := slices.Collect(slices.Chunk(uniform(rng, 200*d.dim, -1, 1), d.dim))
	return func(x, grad []float64) (sum float64, _ error) {
		clear(grad)
		for _, a := range examples {
			z := floats.Dot(a, x)
			sum += max(z, 0) + math.Log1p(math.Exp(-math.Abs(z)))
			if grad != nil {
				floats.AddScaled(grad, 1/(1+math.Exp(-z)), a)
			}
		}
		return sum, nil
	}
}

// constraint is Σⱼ cᵢⱼ(xⱼ − pᵢⱼ)⁴ ≤ 0.1 for each i.
func (d disjunction) constraint(rng *rand.Rand) model.Constraint {
	c, p := uniform(rng, d.quartics*d.dim, 0, 1), uniform(rng, d.quartics*d.dim, -0.5, 0.5)
	return model.Constraint{
		Size: d.quartics, Set: sets.Box{Hi: slices.Repeat([]float64{0.1}, d.quartics)},
		Eval: func(dst, x []float64) error {
			clear(dst)
			for k := range c {
				v := x[k%d.dim] - p[k]
				dst[k/d.dim] += c[k] * v * v * v * v
			}
			return nil
		},
		AddGradient: func(dst, x, y []float64) error {
			for k := range c {
				v := x[k%d.dim] - p[k]
				dst[k%d.dim] += 4 * y[k/d.dim] * c[k] * v * v * v
			}
			return nil
		},
	}
}

// enumerateMembers solves the convex problem on each polyhedron, stated as
// rows, and returns the least objective that the verifier accepts.
func enumerateMembers(p *model.Problem) float64 {
	best := math.Inf(1)
	for _, member := range p.Set.(sets.Union) {
		polyhedron := member.(sets.Polyhedron)
		convex := &model.Problem{Dim: p.Dim, Objective: p.Objective, Constraints: p.Constraints}
		for i, hi := range polyhedron.Hi {
			convex.Rows = append(convex.Rows, model.Row{Coef: mat.Row(nil, i, polyhedron.A), Lo: math.Inf(-1), Hi: hi})
		}
		if x, _, ok := polish.New(convex, kernel.Team{Threads: 1}).Point(make([]float64, p.Dim), nil); ok {
			if value, err := convex.Verify(x); err == nil {
				best = min(best, value)
			}
		}
	}
	return best
}
