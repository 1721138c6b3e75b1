package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/portfolio"
)

// Three holdings that follow a benchmark of four, with a tilt towards value.
func ExampleFromFactors() {
	market, err := portfolio.FromFactors(portfolio.FactorModel{
		Names:      []string{"Chips", "Software", "Oil", "Banks"},
		Factors:    []string{"market", "value"},
		Loadings:   mat.NewDense(4, 2, []float64{1.3, -1, 1.1, -0.8, 0.8, 1, 1, 0.6}),
		Covariance: mat.NewDiagDense(2, []float64{0.0256, 0.0025}),
		Specific:   []float64{0.06, 0.04, 0.05, 0.03},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := portfolio.Optimize(context.Background(), market, portfolio.Mandate{
		MaxAssets: 3,
		Benchmark: map[string]float64{"Chips": 0.15, "Software": 0.35, "Oil": 0.2, "Banks": 0.3},
		Exposures: map[string]portfolio.Exposure{"value": {Active: portfolio.Range{Min: new(0.3)}}},
	}, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, the largest bet is %+.0f%% in %s\n", result.Status, 100*result.Active[0].Active, result.Active[0].Name)
	for _, rule := range result.Binding {
		fmt.Println("It must", rule.Demand)
	}
	// Output:
	// optimal, the largest bet is -15% in Chips
	// It must hold at most 3 assets
	// It must have an active exposure to value of at least 0.3
}
