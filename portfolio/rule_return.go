package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

// returnRule owns MinReturn.
type returnRule struct{}

func (returnRule) check(t *terms) error {
	switch {
	case t.MinReturn == nil:
		return nil
	case t.mean == nil:
		return needsMeans("min-return")
	}
	return refuse.NonFinite("min-return", *t.MinReturn)
}

func (returnRule) constraints(t *terms) []*constraint {
	if t.MinReturn == nil {
		return nil
	}
	return []*constraint{t.returnFloor("min-return", "return", 0, *t.MinReturn)}
}

func (returnRule) describe(m Mandate, s *summary) {
	if m.MinReturn != nil {
		s.add(onReturns, "Return", "at least %s %s", s.Percent(*m.MinReturn), s.Units)
	}
}

func (returnRule) restate(m *Mandate, on *date) {
	if on.meanReturn != nil {
		m.MinReturn = on.meanReturn
	}
}

// excessReturnRule owns MinExcessReturn.
type excessReturnRule struct{}

func (excessReturnRule) check(t *terms) error {
	switch {
	case t.MinExcessReturn == nil:
		return nil
	case t.Benchmark == nil && t.tracking == nil:
		return refuse.Setting("min-excess-return", "needs an index or a benchmark: give the index's returns beside those of the assets, or add benchmark")
	case t.mean == nil:
		return needsMeans("min-excess-return")
	}
	return refuse.NonFinite("min-excess-return", *t.MinExcessReturn)
}

func (excessReturnRule) constraints(t *terms) []*constraint {
	if t.MinExcessReturn == nil {
		return nil
	}
	return []*constraint{t.returnFloor("min-excess-return", "return over the "+t.followed(), t.followedMean(), *t.MinExcessReturn)}
}

// followedMean returns the mean return of the benchmark, or else of the index.
func (t *terms) followedMean() float64 {
	if t.Benchmark != nil {
		return floats.Dot(t.mean, t.benchmarkWeights())
	}
	return t.indexMean
}

func (excessReturnRule) describe(m Mandate, s *summary) {
	if m.MinExcessReturn != nil {
		s.add(onReturns, "Over the "+m.followed(), "a return of at least %s %s", s.Percent(*m.MinExcessReturn), s.Units)
	}
}

func (excessReturnRule) restate(*Mandate, *date) {}

func (m *Mandate) followed() string {
	if m.Benchmark != nil {
		return "benchmark"
	}
	return "index"
}

// returnFloor requires a return of least over base, which what puts in words.
func (t *terms) returnFloor(setting, what string, base, least float64) *constraint {
	impose := func(d *draft) {
		row := d.row("return", nil, t.mean)
		row.Lo = max(row.Lo, base+least)
	}
	advice := func(others subsolver) string {
		best := others(func(p *model.Problem) { p.Objective = &model.Quadratic{Linear: t.scaledMean(-1), Constant: base} })
		return advise(best, "The highest "+what+" under the other rules is %s.", "The other rules can be met with a "+what+" of %s.", percentDown)
	}
	binds := func(x []float64) bool {
		return reached(floats.Dot(t.mean, x), base+least, floats.Norm(t.mean, math.Inf(1)))
	}
	return newConstraint(setting, "have a "+what+" of at least "+wording.Percent(least), impose).withAdvice(advice).bindingIf(binds)
}
