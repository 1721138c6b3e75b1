package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/input/market"
)

// exampleFiles makes up, by name, the files that the docs read but do not show.
func exampleFiles() map[string]string {
	header, prices, _ := strings.Cut(string(market.SampleOf(2)), "\n")
	names := strings.Split(header, ",")
	copy(names[1:], []string{"AAPL", "MSFT", "XOM", "CVX", "SPY", "SPX"})
	random := rand.New(rand.NewPCG(1, 2))
	players := grid(80, 17, func(i, j int) any {
		switch {
		case i > 0:
			return random.NormFloat64()
		case j > 0:
			return fmt.Sprint("Score", j)
		}
		return "Salary"
	})
	correlations := grid(8, 8, func(i, j int) any { return math.Pow(0.8, math.Abs(float64(i-j))) })
	return map[string]string{
		"prices.csv":    strings.Join(names, ",") + "\n" + prices,
		"indtrack5.txt": "12 40\n" + grid(13*41, 1, func(int, int) any { return 100 + random.Float64() }),
		"players.csv":   players,
		"rookies.csv":   players,
		"corr.csv":      correlations,
		"cov.csv":       correlations,
		"mean.csv":      grid(8, 1, func(i, _ int) any { return float64(i) / 100 }),
		"model.mps":     "NAME\nROWS\n N cost\n G need\nCOLUMNS\n x cost 1 need 1\n y cost 3 need 2\nRHS\n rhs need 3\nBOUNDS\n UP b x 2\n UP b y 2\nENDATA\n",
	}
}

func grid(rows, columns int, cell func(i, j int) any) string {
	var text []byte
	for i := range rows {
		for j := range columns {
			text = fmt.Append(text, cell(i, j), ",")
		}
		text[len(text)-1] = '\n'
	}
	return string(text)
}

func folderWith(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}
