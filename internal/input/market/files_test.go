package market

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/testing/dataset"
)

// TestRealFiles compares with figures computed independently from files as users saved them.
func TestRealFiles(t *testing.T) {
	listing, err := os.ReadFile(filepath.Join("testdata", "real_files.json"))
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Files           []string
		Assets, Periods int
		PerYear         float64 `json:"periods_per_year"`
		Variance        float64
		Weights         map[string]float64
	}
	if err := json.Unmarshal(listing, &cases); err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		t.Run(c.Files[0], func(t *testing.T) {
			for k, name := range c.Files {
				c.Files[k] = dataset.Path(t, "prices/"+name)
			}
			d, err := Read(c.Files, Options{})
			if err != nil {
				t.Fatal(err)
			}
			periods, assets := d.Returns.Dims()
			if assets != c.Assets || periods != c.Periods || d.PeriodsPerYear != c.PerYear {
				t.Fatalf("%d assets, %d periods, %g a year; want %+v", assets, periods, d.PeriodsPerYear, c)
			}
			portfolio := make([]float64, periods)
			for name, weight := range c.Weights {
				for i := range portfolio {
					portfolio[i] += weight * d.Returns.At(i, slices.Index(d.Names, name))
				}
			}
			if got := c.PerYear * stat.Variance(portfolio, nil); math.Abs(got-c.Variance) > 1e-8*c.Variance {
				t.Errorf("variance %.10g, want %.10g", got, c.Variance)
			}
		})
	}
}

// randomWalks writes daily prices with the given number of decimals; -1 is full precision.
func randomWalks(assets, days, decimals int) []byte {
	rng := rand.New(rand.NewPCG(1, 2))
	price := slices.Repeat([]float64{100}, assets)
	csv := []byte("Date")
	for k := range assets {
		csv = fmt.Appendf(csv, ",S%d", k)
	}
	for day := range days {
		csv = time.Date(2020, 1, 1+day, 0, 0, 0, 0, time.UTC).AppendFormat(append(csv, '\n'), time.DateOnly)
		for k := range price {
			price[k] *= 1 + 0.01*rng.NormFloat64()
			csv = strconv.AppendFloat(append(csv, ','), price[k], 'f', decimals, 64)
		}
	}
	return csv
}

func BenchmarkParse(b *testing.B) {
	for _, c := range []struct{ assets, decimals int }{{20, 4}, {10_000, 4}, {10_000, -1}} {
		b.Run(fmt.Sprintf("assets=%d/decimals=%d", c.assets, c.decimals), func(b *testing.B) {
			csv := randomWalks(c.assets, 1261, c.decimals)
			b.SetBytes(int64(len(csv)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse("walks", bytes.NewReader(csv), Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
