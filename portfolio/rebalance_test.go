package portfolio

import (
	"fmt"
	"testing"

	"github.com/ellzero/ellzero"
)

// BenchmarkRebalance tracks an index of 1,319 assets with 50 of them, in ten
// groups, turning over at most 60% of 50 equal holdings.
func BenchmarkRebalance(b *testing.B) {
	data := readORLibrary(b, "indtrack7.txt")
	m := must(FromHistory(History{Returns: data.Returns, Index: data.Index}))
	mandate := Mandate{
		Track: true, MaxAssets: 50, MaxTurnover: new(0.6),
		Assets: map[string]Asset{}, Groups: map[string]Group{}, Current: map[string]float64{},
	}
	for j, name := range m.Names() {
		group := fmt.Sprint("group ", j%10)
		mandate.Assets[name] = Asset{Groups: []string{group}}
		mandate.Groups[group] = Group{MinWeight: new(0.05), MaxWeight: new(0.15)}
		if j%26 == 0 && len(mandate.Current) < 50 {
			mandate.Current[name] = 0.02
		}
	}
	for b.Loop() {
		b.ReportMetric(100*must(Optimize(b.Context(), m, mandate, ellzero.Options{})).Gap, "gap-%")
	}
}
