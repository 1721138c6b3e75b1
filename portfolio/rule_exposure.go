package portfolio

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
)

// exposureRule owns Exposures.
type exposureRule struct{}

func (exposureRule) check(t *terms) error {
	for _, name := range slices.Sorted(maps.Keys(t.Exposures)) {
		e := t.Exposures[name]
		if name == "" {
			return refuse.Setting("exposures", "has one without a name: name or remove it")
		}
		if e.Active.isSet() && t.Benchmark == nil {
			return needsBenchmark("exposures", fmt.Sprintf("gives %q an active limit, which ", name))
		}
		if err := check.First(t.checkValues(name, e.Values),
			e.Total.check("exposures", fmt.Sprintf("gives %q", name), wording.Number),
			e.Active.check("exposures", fmt.Sprintf("gives the active %q", name), wording.Number)); err != nil {
			return err
		}
	}
	return nil
}

func (t *terms) checkValues(exposure string, values map[string]float64) error {
	if values == nil {
		if t.loadingsOn(exposure) == nil {
			return refuse.Setting("exposures", "names %q, which is not a factor of the market: correct it, or give each asset's value", exposure)
		}
		return nil
	}
	for j, asset := range t.names {
		if _, given := values[asset]; !given && (!t.isOutside(j) || !isBarred(t.Assets[asset])) {
			return refuse.Setting("exposures", "needs the %s of %q: give one, even if it is 0", exposure, asset)
		}
	}
	return t.checkByName("exposures", values, exposure, "correct or remove it")
}

func (exposureRule) constraints(t *terms) (made []*constraint) {
	for _, name := range slices.Sorted(maps.Keys(t.Exposures)) {
		e, values := t.Exposures[name], t.exposureValues(name)
		add := func(limits Range, row, what string, base float64) {
			impose := func(d *draft) { narrow(d.row(row+name, nil, values), limits, base) }
			c := linearFigure(what+name, wording.Number, values, base).within(limits, "exposures", impose)
			c.exposure = name
			made = append(made, c)
		}
		if e.Total.isSet() {
			add(e.Total, "exposure ", "an exposure to ", 0)
		}
		if e.Active.isSet() {
			add(e.Active, "active exposure ", "an active exposure to ", floats.Dot(values, t.benchmarkWeights()))
		}
	}
	return made
}

func (exposureRule) describe(m Mandate, s *summary) {
	if len(m.Exposures) > 0 {
		s.add(onGroups, "Exposure limits", "for %s", phrase.Count(len(m.Exposures), "exposure"))
	}
}

// The values are taken as lasting facts about the assets, as their groups are.
func (exposureRule) restate(m *Mandate, on *date) {
	m.Exposures = maps.Clone(m.Exposures)
	for name, e := range m.Exposures {
		eligible := make(map[string]float64, len(on.eligible))
		for _, asset := range on.eligible {
			eligible[asset] = e.Values[asset]
		}
		e.Values = eligible
		m.Exposures[name] = e
	}
}

func (t *terms) exposureValues(name string) []float64 {
	if values := t.Exposures[name].Values; values != nil {
		return t.inOrder(values)
	}
	return t.loadingsOn(name)
}
