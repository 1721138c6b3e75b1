package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/ellzero/ellzero/internal/input/market"
)

// BenchmarkLargeFile runs the whole command on 10,000 assets × 1,260 days. One
// n×n matrix would add 800 MB to the bytes allocated.
func BenchmarkLargeFile(b *testing.B) {
	path := filepath.Join(b.TempDir(), "prices.csv")
	if err := os.WriteFile(path, market.SampleOf(1000), 0o600); err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	solving := 0.0
	for b.Loop() {
		var stdout, stderr bytes.Buffer
		code := Main(b.Context(), []string{"portfolio", path, "-k", "50", "--json"}, nil, &stdout, &stderr)
		var got struct {
			Seconds float64
			Weights map[string]float64
		}
		if err := json.Unmarshal(stdout.Bytes(), &got); err != nil || code != exitSolved || len(got.Weights) > 50 {
			b.Fatalf("exit %d, %d holdings, %v: %s", code, len(got.Weights), err, &stderr)
		}
		solving += got.Seconds
	}
	b.ReportMetric(solving/float64(b.N), "solve-s/op")
	b.ReportMetric((b.Elapsed().Seconds()-solving)/float64(b.N), "read-s/op")
}
