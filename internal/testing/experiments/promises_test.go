package experiments

import (
	"fmt"
	"path"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/portfolio"
)

// A walkForward estimates from window periods, holds for the next hold, and moves on by as many.
type walkForward struct {
	name, path, index string
	window, hold      int
}

func walks() (all []walkForward) {
	for i := 1; i <= 7; i++ {
		name := fmt.Sprint("indtrack", i)
		all = append(all, walkForward{name, "orlib/" + name + ".txt", "index", 104, 26})
	}
	return append(all, walkForward{"S&P 500", "prices/sp500_2010_returns_with_index.csv", "SP500", 126, 21})
}

// unseen had no part in developing the estimator. It stands apart, as its many windows would outvote the rest.
var unseen = walkForward{"20 stocks, unseen", "prices/skfolio_sp500_dataset.csv.gz", "prices/skfolio_sp500_index.csv.gz", 126, 63}

// promises has the risk that each date promised, and what it realised.
type promises struct{ promised, realised []float64 }

func (p *promises) add(more promises) {
	p.promised, p.realised = append(p.promised, more.promised...), append(p.realised, more.realised...)
}

func (w walkForward) run(b *testing.B, data *market.Data, mandate portfolio.Mandate, kind portfolio.Covariance) (p promises) {
	b.Helper()
	periods, n := data.Returns.Dims()
	for end := w.window + w.hold; end <= periods; end += w.hold {
		first := end - w.window - w.hold
		history := portfolio.History{Returns: data.Returns.Slice(first, end, 0, n), Covariance: kind}
		if mandate.Track {
			history.Index = data.Index[first:end]
		}
		h, err := portfolio.HoldOut(b.Context(), history, mandate, w.hold, func(m *portfolio.Market) (*portfolio.Result, error) {
			return portfolio.Optimize(b.Context(), m, mandate, ellzero.Options{Threads: 1, Method: "search", Effort: setting(b, "PROMISES_EFFORT", 0.005)})
		})
		if err != nil || h.Result.X == nil {
			b.Fatalf("%s has no portfolio for period %d: %v", w.name, end-w.hold, err)
		}
		p.add(promises{[]float64{h.Promised}, []float64{h.Realised}})
	}
	return p
}

// compare walks with both estimators, and prints a row.
func (w walkForward) compare(b *testing.B, track bool) (sample, auto promises) {
	b.Helper()
	index := w.index
	if path.Ext(index) != "" {
		index = dataset.Path(b, index)
	}
	data, err := market.Read([]string{dataset.Path(b, w.path)}, market.Options{Track: index})
	if err != nil {
		b.Fatal(err)
	}
	for _, k := range []int{10, 40} {
		mandate := portfolio.Mandate{MaxAssets: k, Track: track}
		sample.add(w.run(b, data, mandate, portfolio.Sample))
		auto.add(w.run(b, data, mandate, portfolio.Auto))
	}
	printPromises(w.name, len(data.Names), sample, auto)
	return sample, auto
}

func printPromises(name string, assets any, sample, auto promises) (kept, gained float64) {
	kept, gained = medianRatio(auto.realised, auto.promised), medianRatio(auto.realised, sample.realised)
	fmt.Printf("| %s | %v | %d | %.2f | %.2f | %.2f |\n", name, assets, len(auto.realised), medianRatio(sample.realised, sample.promised), kept, gained)
	return kept, gained
}

func medianRatio(over, under []float64) float64 {
	return median(floats.DivTo(make([]float64, len(over)), over, under))
}

// BenchmarkPromises walks forward through all the tracking data. For each aim it
// fails unless, at the median, the risk realised with the automatic covariance is
// within 25% of its promise and no higher than with the sample covariance.
func BenchmarkPromises(b *testing.B) {
	for b.Loop() {
		for _, aim := range []string{"tracking error", "volatility"} {
			fmt.Printf("\nLeast %s with K = 10 and K = 40, as medians of ratios:\n", aim)
			printHeader("Data", "Assets", "Solves", "Realised / promised, `sample`", "Realised / promised, `auto`", "Realised, `auto` / `sample`")
			track := aim == "tracking error"
			var allSample, allAuto promises
			for _, w := range walks() {
				sample, auto := w.compare(b, track)
				allSample.add(sample)
				allAuto.add(auto)
			}
			if kept, gained := printPromises("All", "", allSample, allAuto); kept < 0.75 || kept > 1.25 || gained > 1 {
				b.Errorf("the %s realised is %.2f times the promise, and %.2f times that with the sample covariance", aim, kept, gained)
			}
			unseen.compare(b, track)
		}
	}
}
