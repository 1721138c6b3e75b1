package palm_test

import (
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/paper/palm"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/sets"
)

// BenchmarkOneStart runs each paper's problem with K = 40 on OR-Library's
// indtrack7, which has 1,319 assets and 290 returns, on one thread.
func BenchmarkOneStart(b *testing.B) {
	path := dataset.Path(b, "orlib/indtrack7.txt")
	for m, holding := range map[*method.Method]sets.Domain{palm.ALPA: longShort, palm.Penalty: sets.Between(0, 1)} {
		b.Run(m.Name, func(b *testing.B) {
			data, err := market.Read([]string{path}, market.Options{LogReturns: true})
			if err != nil {
				b.Fatal(err)
			}
			p := portfolio(data.Returns, 40, holding)
			b.ReportAllocs()
			var record method.Record
			for b.Loop() {
				record = solve(b, m, p, method.Settings{Starts: 1})
			}
			b.ReportMetric(float64(record.Counts.Iterations), "iterations")
			b.ReportMetric(1e6*record.Objective, "objective×1e6")
		})
	}
}
