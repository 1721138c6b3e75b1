package portfolio

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/order"
)

// eligible returns the assets that have a return of its own in every period of the window.
func (w *walk) eligible(now int) (assets []int) {
	for j := range w.names {
		t := now - w.schedule.Window
		for t < now && w.priced(t, j) {
			t++
		}
		if t == now && !w.spansGap(now-w.schedule.Window, j) {
			assets = append(assets, j)
		}
	}
	return assets
}

// spansGap reports whether return t of asset j also covers a long gap before it. A first return covers none.
func (w *walk) spansGap(t, j int) bool {
	last := t - 1
	for last >= 0 && !w.priced(last, j) {
		last--
	}
	return w.schedule.LongGap > 0 && last >= 0 && t-1-last >= w.schedule.LongGap
}

func (w *walk) priced(t, j int) bool { return !math.IsNaN(w.history.Returns.At(t, j)) }

// window returns all that an estimate at time now may know.
func (w *walk) window(now int, assets []int) History {
	h, first := w.history, now-w.schedule.Window
	convert := func(r float64) float64 { return r }
	if w.schedule.LogReturns {
		convert = math.Log1p
	}
	returns := mat.NewDense(w.schedule.Window, len(assets), nil)
	returns.Apply(func(t, k int, _ float64) float64 { return convert(h.Returns.At(first+t, assets[k])) }, returns)
	h.Returns, h.Names, h.Index = returns, order.Gather(w.names, assets), nil
	if w.history.Index != nil {
		for _, r := range w.history.Index[first:now] {
			h.Index = append(h.Index, convert(r))
		}
	}
	return h
}
