package portfolio

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// outsideHoldings returns, by name, the current holdings that the market lacks
// and that the mandate says to sell or to keep. A benchmark's members are never among them.
func (m *Mandate) outsideHoldings(market *Market) (names []string) {
	for name := range m.Current {
		_, known := market.position[name]
		_, followed := m.Benchmark[name]
		if asset := m.Assets[name]; !known && !followed && (isBarred(asset) || asset.Trade == TradeNone) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func isBarred(a Asset) bool { return a.MaxWeight != nil && *a.MaxWeight == 0 }

// withOutside returns the market with further assets that are like cash: they
// have no risk, no return and no loadings. It copies every matrix.
func (m *Market) withOutside(names []string) *Market {
	if names == nil {
		return m
	}
	wide, n := *m, len(m.names)+len(names)
	wide.names, wide.position, wide.outside = slices.Concat(m.names, names), maps.Clone(m.position), len(names)
	for i, name := range names {
		wide.position[name] = len(m.names) + i
	}
	wide.mean, wide.risk = padded(m.mean, n), paddedRisk(m.risk, n)
	if m.losses != nil {
		wide.losses = sync.OnceValue(func() *mat.Dense { return paddedColumns(m.losses(), n) })
	}
	if m.factors != nil {
		wide.factors = &factorModel{m.factors.names, paddedColumns(m.factors.loadings, n), m.factors.covariance}
	}
	if tracking := m.tracking; tracking != nil {
		if m.cashDrag != nil {
			tracking = withCash(tracking, m.cashDrag)
		}
		wide.tracking, wide.cashDrag = new(paddedRisk(*tracking, n)), nil
	}
	wide.warnings = append(slices.Clip(m.warnings), fmt.Sprintf(
		"the data lacks %s, which the figures of risk and return therefore count as cash", strings.Join(names, ", ")))
	return &wide
}

func (m *Market) isOutside(j int) bool { return j >= len(m.names)-m.outside }

// keptOrSold narrows the domain of an outside holding. Whatever rules the search
// for a conflict leaves out, it must not be bought for its lack of risk.
func (t *terms) keptOrSold(j int, open sets.Domain) sets.Domain {
	if !t.isOutside(j) {
		return open
	}
	current := t.currentWeights()[j]
	return append(clip(open, sets.Interval{}), clip(open, sets.Interval{Lo: current, Hi: current})...)
}

func padded(v []float64, n int) []float64 {
	if v == nil {
		return nil
	}
	return slices.Concat(v, make([]float64, n-len(v)))
}

func paddedColumns(a mat.Matrix, n int) *mat.Dense {
	rows, _ := a.Dims()
	wide := mat.NewDense(rows, n, nil)
	wide.Copy(a)
	return wide
}

func paddedRisk(q model.Quadratic, n int) model.Quadratic {
	if q.Q != nil {
		wide := mat.NewSymDense(n, nil)
		wide.CopySym(q.Q)
		q.Q = wide
	}
	if q.F != nil {
		q.F = paddedColumns(q.F, n)
	}
	q.Diagonal, q.Linear = padded(q.Diagonal, n), padded(q.Linear, n)
	return q
}
