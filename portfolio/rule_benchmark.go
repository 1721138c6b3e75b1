package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/sets"
)

// benchmarkRule owns Benchmark, from which the active rules measure.
type benchmarkRule struct{}

func (benchmarkRule) check(t *terms) error {
	if t.Benchmark == nil {
		return nil
	}
	if t.Track {
		return refuse.Setting("benchmark", "and track each say what to follow: choose one")
	}
	if err := t.checkByName("benchmark", t.Benchmark, "weight", "add its data, or remove it and rescale the other weights"); err != nil {
		return err
	}
	if sum := floats.Sum(t.benchmarkWeights()); !check.IsAboutOne(sum) {
		return refuse.Setting("benchmark", "has weights that sum to %s: give every member, as fractions that sum to 1", wording.Percent(sum))
	}
	return nil
}

func (benchmarkRule) constraints(*terms) []*constraint { return nil }

func (benchmarkRule) describe(m Mandate, s *summary) {
	if m.Benchmark != nil {
		s.add(onAim, "Benchmark", "the weights of %s", phrase.Count(len(m.Benchmark), "asset"))
	}
}

// A backtest refuses a benchmark before its first date.
func (benchmarkRule) restate(*Mandate, *date) {}

// benchmarkWeights returns the benchmark's weight of each asset, or nil without one.
func (t *terms) benchmarkWeights() []float64 {
	if t.benchmark == nil && t.Benchmark != nil {
		t.benchmark = t.inOrder(t.Benchmark)
	}
	return t.benchmark
}

// activeWeights returns x less the benchmark, or x itself without one.
func (t *terms) activeWeights(x []float64) []float64 {
	if t.Benchmark == nil {
		return x
	}
	return floats.SubTo(make([]float64, len(x)), x, t.benchmarkWeights())
}

// needsBenchmark refuses a limit on what is active. subject says which, unless the setting does.
func needsBenchmark(setting, subject string) error {
	return refuse.Setting(setting, "%sneeds weights to compare with: add benchmark", subject)
}

// activeRule owns MaxActive.
type activeRule struct{}

func (activeRule) check(t *terms) error {
	switch {
	case t.MaxActive == nil:
		return nil
	case t.Benchmark == nil:
		return needsBenchmark("max-active", "")
	}
	return refuse.Negative("max-active", *t.MaxActive)
}

func (activeRule) constraints(t *terms) []*constraint {
	if t.MaxActive == nil {
		return nil
	}
	most, benchmark, current := *t.MaxActive, t.benchmarkWeights(), t.currentWeights()
	window := func(j int) sets.Interval {
		in := sets.Interval{Lo: benchmark[j] - most, Hi: benchmark[j] + most}
		if current != nil && math.Abs(current[j]-benchmark[j]) <= most+weightRoundOff { // round-off forces no trade
			in = sets.Interval{Lo: min(in.Lo, current[j]), Hi: max(in.Hi, current[j])}
		}
		return in
	}
	binds := func(x []float64) bool { return reached(floats.Distance(x, benchmark, math.Inf(1)), most, 0) }
	demand := "keep each weight within " + wording.Percent(most) + " of the benchmark's"
	return []*constraint{newConstraint("max-active", demand, func(d *draft) { d.confine(window) }).bindingIf(binds)}
}

func (activeRule) describe(m Mandate, s *summary) {
	if m.MaxActive != nil {
		s.add(onHoldings, "Active weights", "within %s of the benchmark's, held or not", s.Percent(*m.MaxActive))
	}
}

func (activeRule) restate(*Mandate, *date) {}
