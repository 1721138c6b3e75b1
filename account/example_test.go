package account_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/portfolio"
)

// A deposit goes into an account that has drifted from its benchmark.
func ExampleRebalance() {
	market, err := portfolio.FromMoments(portfolio.Moments{
		Names: []string{"STOCKS", "BONDS", "GOLD"},
		Cov:   mat.NewSymDense(3, []float64{0.030, 0.002, 0.001, 0.002, 0.004, 0.001, 0.001, 0.001, 0.022}),
	})
	if err != nil {
		log.Fatal(err)
	}
	mandate := portfolio.Mandate{Benchmark: map[string]float64{"STOCKS": 0.6, "BONDS": 0.3, "GOLD": 0.1}, RiskAversion: 25}
	holdings := account.Account{
		Lots: []account.Lot{
			{Asset: "STOCKS", Shares: 40, Basis: new(150.0), Acquired: time.Date(2020, 3, 2, 0, 0, 0, 0, time.UTC)},
			{Asset: "STOCKS", Shares: 5, Basis: new(262.0), Acquired: time.Date(2024, 1, 8, 0, 0, 0, 0, time.UTC)},
			{Asset: "BONDS", Shares: 20, Basis: new(75.0), Acquired: time.Date(2021, 9, 1, 0, 0, 0, 0, time.UTC)},
		},
		Cash:   1000,
		Prices: map[string]float64{"STOCKS": 251.3, "BONDS": 72.45, "GOLD": 44.1},
		Date:   time.Date(2024, 6, 14, 0, 0, 0, 0, time.UTC),
	}
	rules := account.Rules{Fee: 1, Tax: &account.TaxRates{Short: 0.37, Long: 0.2}}

	r, err := account.Rebalance(context.Background(), market, mandate, holdings, rules, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status)
	for _, order := range r.Orders {
		fmt.Printf("%+g %s at %.2f\n", order.Shares, order.Asset, order.Price)
		for _, lot := range order.Lots {
			fmt.Printf("  %g from %s\n", lot.Shares, lot.Acquired.Format(time.DateOnly))
		}
	}
	fmt.Printf("cash %.2f, costs %.2f, tax %.2f\n", r.Cash, r.Costs, r.Tax)
	fmt.Printf("tracking error %.1f%% to %.1f%%\n", 100*r.Before.TrackingError, 100*r.TrackingError)
	// Output:
	// optimal
	// -6 STOCKS at 251.30
	//   5 from 2024-01-08
	//   1 from 2020-03-02
	// +18 BONDS at 72.45
	// +27 GOLD at 44.10
	// cash 10.00, costs 3.00, tax 0.47
	// tracking error 4.1% to 1.9%
}
