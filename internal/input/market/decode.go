package market

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// isCRSPReturn reports whether a field has CRSP's codes for "no return".
func (f field) isCRSPReturn() bool {
	return f.isReturn() && slices.Contains([]string{"ret", "retx", "dlyret", "dlyretx", "mthret", "mthretx"}, fold(f.text))
}

// decoder returns what reads row i of r, or nil if its cells are plain numbers.
func (s dataFile) decoder(r reading) func(i int) (float64, error) {
	switch {
	case r.isCRSPReturn():
		return func(i int) (float64, error) {
			if s.IsWord(i, r.column) && len(strings.TrimPrefix(s.Text(i, r.column), ".")) == 1 {
				return math.NaN(), nil
			}
			v, err := s.Number(i, r.column)
			if slices.Contains([]float64{-44, -55, -66, -77, -88, -99}, v) {
				v = math.NaN()
			}
			return v, err
		}
	case r.quantity != crspPrice && r.splits < 0 && r.dividends < 0:
		return nil
	}
	factor := func(i, j int) (float64, error) {
		if j < 0 {
			return 1, nil
		}
		v, err := s.Number(i, j)
		if v <= 0 {
			v = math.NaN()
		}
		return v, err
	}
	return func(i int) (float64, error) {
		v, err := s.Number(i, r.column)
		if r.quantity == crspPrice {
			if v = math.Abs(v); v == 0 {
				v = math.NaN()
			}
		}
		splits, errSplits := factor(i, r.splits)
		dividends, errDividends := factor(i, r.dividends)
		return v / splits * dividends, cmp.Or(err, errSplits, errDividends)
	}
}
