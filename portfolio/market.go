package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
)

// A Market holds the names, mean returns and risk of a set of assets. It
// shares no memory with what it was built from and never changes, so any
// number of solves may use it at once.
type Market struct {
	names    []string
	position map[string]int
	mean     []float64       // nil if unknown
	risk     model.Quadratic // half the variance: Q, or F and Diagonal
	factors  *factorModel    // nil unless it is FromFactors
	warnings []string
	outside  int // how many of the last assets are from withOutside

	// losses returns the negated returns of each period, which only a CVaR needs,
	// so the first call builds them. It is nil without a history.
	losses func() *mat.Dense

	// The rest is empty without an index. tracking is half the mean squared
	// difference from it; if there is a cashDrag, only for weights that sum to 1.
	index     []float64
	indexMean float64
	tracking  *model.Quadratic
	cashDrag  []float64 // see withCash
}

// A History is a record of returns without gaps.
type History struct {
	// Returns has a row per period and a column per asset; 0.01 is 1%.
	Returns mat.Matrix
	// Names has a distinct name per asset. Nil means "1", "2", ….
	Names []string
	// PeriodsPerYear multiplies means and variances, so that every rule and
	// figure is yearly. Zero leaves them per period.
	PeriodsPerYear float64
	// Covariance is the estimator. Empty means [Sample].
	Covariance Covariance
	// Forecast, if set, replaces the average returns. It is not multiplied by
	// PeriodsPerYear.
	Forecast []float64
	// Index, if set, has the return of a benchmark in each period. Except with
	// [Sample] and [MLE], tracking error rests on the estimate for the assets'
	// returns over the index.
	Index []float64
}

// FromHistory estimates a market from past returns. Risk is kept as centred
// returns or as factors, plus a diagonal, so memory is O(periods × assets).
func FromHistory(h History) (*Market, error) { return fromHistory(h, kernel.Team{Threads: 1}) }

// fromHistory leaves the long work of an estimate to a team, which may abandon it.
func fromHistory(h History, team kernel.Team) (_ *Market, err error) {
	defer memory.Recover(&err)
	if check.IsNil(h.Returns) {
		return nil, errors.New("the history has no Returns: give a row per period and a column per asset")
	}
	periods, n := h.Returns.Dims()
	if periods < 2 {
		return nil, fmt.Errorf("risk needs at least 2 periods of returns and there are %d: give a longer history", periods)
	}
	estimate, err := h.Covariance.estimator(periods, n)
	if err := check.First(err, checkPeriods(h.PeriodsPerYear), check.Matrix("Returns", h.Returns),
		check.Finite("Forecast", h.Forecast, n), check.Finite("Index", h.Index, periods)); err != nil {
		return nil, err
	}
	m, err := newMarket(h.Names, n)
	if err != nil {
		return nil, err
	}
	scale := cmp.Or(h.PeriodsPerYear, 1)
	estimate.team = team
	var past centered
	if past, m.risk, err = estimate.moments(h.Returns, scale); err != nil {
		return nil, err
	}
	m.mean, m.losses = scaled(scale, past.mean), sync.OnceValue(past.losses)
	copy(m.mean, h.Forecast)
	if h.Index != nil {
		m.index, m.indexMean = slices.Clone(h.Index), scale*floats.Sum(h.Index)/float64(periods)
		if m.tracking, m.cashDrag, err = estimate.tracking(h.Returns, h.Index, scale); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func checkPeriods(perYear float64) error {
	if perYear < 0 || !check.IsFinite(perYear) {
		return fmt.Errorf("PeriodsPerYear is %v: give a positive number, or 0 for figures per period", perYear)
	}
	return nil
}

func newMarket(names []string, n int) (*Market, error) {
	if n == 0 {
		return nil, errors.New("the market has no assets: give at least one")
	}
	if err := check.Length("Names", names, n); err != nil {
		return nil, err
	}
	m := &Market{names: make([]string, n), position: make(map[string]int, n)}
	for j := range n {
		name := strconv.Itoa(j + 1)
		if names != nil {
			name = names[j]
		}
		if _, repeated := m.position[name]; repeated {
			return nil, fmt.Errorf("two assets are named %q: give each its own name", name)
		}
		m.names[j], m.position[name] = name, j
	}
	return m, nil
}

// Names returns the names of the assets, in the order of [Result].X.
func (m *Market) Names() []string { return slices.Clone(m.names) }

// Mean returns the forecast or else the average return of each asset, or nil if they are unknown.
func (m *Market) Mean() []float64 { return slices.Clone(m.mean) }
