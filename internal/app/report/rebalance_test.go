package report

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/portfolio"
)

var tradeDay = time.Date(2024, 12, 31, 0, 0, 0, 0, time.UTC)

// settle returns the report of an account that holds just the lots which the orders
// sell, and 10 shares of KEPT. It works out every sum of money.
func settle(cash, withdraw, fee, rate float64, orders ...account.Order) Rebalance {
	rates := account.TaxRates{Short: 0.37, Long: 0.2}
	r := Rebalance{
		Result: &account.Result{Result: *holding("KEPT").Result, Shares: map[string]float64{"KEPT": 10}, Orders: orders, Cash: cash - withdraw},
		Account: account.Account{
			Cash: cash, Withdraw: withdraw, Date: tradeDay, Prices: map[string]float64{"KEPT": 100}, Lots: []account.Lot{{Asset: "KEPT", Shares: 10}},
		},
		Rules: account.Rules{Fee: fee, Tax: &rates}, Data: Data{PeriodsPerYear: 12},
	}
	r.Value, r.Status = 1000+cash-withdraw, ellzero.Optimal
	r.Mandate = portfolio.Mandate{Current: map[string]float64{}, RiskAversion: 25, TradeCost: rate}
	r.Before, r.Volatility, r.TrackingError = &portfolio.Result{Volatility: 0.2, Return: nan, TrackingError: nan}, 0.15, nan
	for i := range orders {
		o := &orders[i]
		for j, lot := range o.Lots {
			gain, rate := lot.Shares*(o.Price-lot.Basis), rates.Short
			if lot.LongTerm {
				rate = rates.Long
			}
			o.Lots[j].Gain, o.Shares, o.Gain, o.Tax = gain, o.Shares-lot.Shares, o.Gain+gain, o.Tax+rate*gain
			r.Account.Lots, r.Value = append(r.Account.Lots, account.Lot{Asset: o.Asset, Shares: lot.Shares}), r.Value+lot.Shares*o.Price
		}
		if o.Shares > 0 {
			r.Shares[o.Asset] = o.Shares
		}
		o.Cost, r.Account.Prices[o.Asset] = fee+rate*math.Abs(o.Shares)*o.Price, o.Price
		r.Cash, r.Costs, r.Fees, r.Gain, r.Tax = r.Cash-o.Shares*o.Price-o.Cost, r.Costs+o.Cost, r.Fees+fee, r.Gain+o.Gain, r.Tax+o.Tax
	}
	r.Before.Holdings, r.Holdings = make([]portfolio.Holding, len(r.sharesBefore())), make([]portfolio.Holding, len(r.Shares))
	r.PartsBefore.Risk, r.Parts.Risk = 25*0.2*0.2/2, 25*0.15*0.15/2
	return r
}

// swapped sells two lots of one asset and buys another.
func swapped(sold, bought string) Rebalance {
	r := settle(100, 50, 5, 0.001,
		account.Order{Asset: sold, Price: 50, Lots: []account.LotSale{
			{Acquired: tradeDay.AddDate(0, -3, -1), Basis: 60, Shares: 10}, {Acquired: tradeDay.AddDate(-4, 0, 0), Basis: 20, Shares: 30, LongTerm: true},
		}},
		account.Order{Asset: bought, Price: 0.002, Shares: 1e6})
	r.Statement = Statement{Source: "broker.csv", Columns: []Reading{{"Qty", "shares"}}, Notes: []string{"line 9 read as cash"}}
	return r
}

// busy has fractional shares and prices, so that no sum of money is a whole number of cents.
func busy(rng *rand.Rand, sales, lots, purchases int) Rebalance {
	var orders []account.Order
	for i := range sales {
		o := account.Order{Asset: fmt.Sprint("S", i), Price: 1 + 200*rng.Float64()}
		for range lots {
			o.Lots = append(o.Lots, account.LotSale{Acquired: tradeDay, Basis: 200 * rng.Float64(), Shares: 40 * rng.Float64(), LongTerm: rng.IntN(2) == 0})
		}
		orders = append(orders, o)
	}
	for i := range purchases {
		orders = append(orders, account.Order{Asset: fmt.Sprint("B", i), Price: 1 + 200*rng.Float64(), Shares: 40 * rng.Float64()})
	}
	return settle(1e5*rng.Float64(), 100*rng.Float64(), rng.Float64(), 0.0013, orders...)
}

func expectText(t *testing.T, r Report, phrases ...string) string {
	t.Helper()
	text := strings.Join(strings.Fields(string(Text(r, keyword))), " ")
	for _, want := range phrases {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in: %s", want, text)
		}
	}
	return text
}

func TestOrdersInText(t *testing.T) {
	text := expectText(t, swapped("OLD", "NEW"),
		"OLD 40 50.00 2,000.00 7.00 800.00 143.00 0", "NEW 1,000,000 0.002 2,000.00 7.00 1,000,000",
		"OLD 2024-09-30 short 10 60.00 -100.00 2020-12-31 long 30 20.00 900.00",
		"Before 100.00 Sales 2,000.00 Purchases -2,000.00 Fees -10.00 Trade costs -4.00 Withdrawal -50.00", "Left 36.00",
		"Short-term -100.00 37% -37.00 Long-term 900.00 20% 180.00", "Volatility per year 20.00% 15.00%", "Holdings 2 2 Cash 100.00 36.00",
		"Less risk 667.19 Fees -10.00 Trade costs -4.00 Tax -143.00", "On balance 510.19",
		"For 10.00 in fees, 4.00 in trade costs and 143.00 in tax, the orders take volatility from 20.00% to 15.00% per year.",
		`column "Qty" read as shares line 9 read as cash`, "one account only", "no tax advice")
	if strings.Index(text, "Sell") > strings.Index(text, "Buy") {
		t.Error("the purchases come before the sales")
	}
}

func TestOrdersOnThePage(t *testing.T) {
	r := swapped("<script>", "NEW")
	r.Statement.Source, r.Statement.Columns[0].Heading = "</title>", "<b>"
	text := expectPage(t, r, "at a risk aversion of 25, weighed against fees, trade costs and tax", "<script> 40 50.00 2,000.00", "Purchases −2,000.00", "Left 36.00", "<script> 2024-09-30 short 10 60.00 −100.00",
		"15.00% per year, from 20.00%", `Column "<b>" read as shares`, "The sales pay for these", "one account only", "no tax advice")
	if strings.Contains(text, "fully invested") || strings.Count(text, "Aim") != 1 {
		t.Errorf("the mandate's own aim or net total is in: %s", text)
	}
}

func TestOrdersInCSV(t *testing.T) {
	content, err := CSV(swapped("=cmd()", "-A,B"))
	want := "asset,shares,price,side,quantity,value,cost,gain,tax,lots\n" +
		"'=cmd(),-40,50,SELL,40,2000.00,7.00,800.00,143.00,10 acquired 2024-09-30 at 60; 30 acquired 2020-12-31 at 20\n" +
		"\"'-A,B\",1000000,0.002,BUY,1000000,2000.00,7.00,0.00,0.00,\n"
	if string(content) != want || err != nil {
		t.Errorf("got %s%v, want %s", content, err, want)
	}
}

func compactJSON(t *testing.T, r Report, phrases ...string) []byte {
	t.Helper()
	encoded, err := json.Marshal(r.object(keyword))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range phrases {
		if !strings.Contains(string(encoded), want) {
			t.Errorf("no %s in %s", want, encoded)
		}
	}
	return encoded
}

func TestOrdersInJSON(t *testing.T) {
	compactJSON(t, swapped("OLD", "NEW"), `"format":1`, `"weights":{`, `"value":3050`, `"shares":{"KEPT":10,"NEW":1000000}`, `"cash":36`, `"costs":14`,
		`"tax":143`, `"gain":800`, `"volatility":0.2`, `{"asset":"OLD","shares":-40,"price":50`, `{"acquired":"2024-09-30","basis":60,"shares":10`,
		`{"asset":"NEW","shares":1000000,"price":0.002,"cost":7}`)
}

// tableOf returns the cells of the table of the text whose heading starts with name, and its total.
func tableOf(text, name string) (rows [][]string, total []string) {
	for table := range strings.SplitSeq(text, "\n\n") {
		if !strings.HasPrefix(table, name+" ") {
			continue
		}
		for _, line := range strings.Split(table, "\n")[2:] {
			if !strings.HasPrefix(line, "--") {
				rows = append(rows, strings.Fields(line))
			}
		}
		return rows[:len(rows)-1], rows[len(rows)-1]
	}
	return nil, nil
}

func printedCents(t *testing.T, cell string) int64 {
	t.Helper()
	n, err := strconv.ParseInt(strings.NewReplacer(",", "", ".", "").Replace(cell), 10, 64)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestPrintedMoneyAddsUp(t *testing.T) {
	rng := rand.New(rand.NewPCG(18, 1))
	for range 100 {
		r := busy(rng, 2+rng.IntN(20), 1+rng.IntN(4), 2+rng.IntN(20))
		text := string(Text(r, keyword))
		// Columns are counted from the right, as a total has blanks.
		sum := func(name string, inRow, inTotal int) int64 {
			rows, total := tableOf(text, name)
			var sum int64
			for _, row := range rows {
				sum += printedCents(t, row[len(row)-inRow])
			}
			if sum != printedCents(t, total[len(total)-inTotal]) {
				t.Fatalf("a column of %s adds up to %d in\n%s", name, sum, text)
			}
			return sum
		}
		cash, _ := tableOf(text, "Cash")
		line := func(i int) int64 { return printedCents(t, cash[i][len(cash[i])-1]) }
		exact := func(money float64) int64 { return int64(math.Round(100 * money)) }
		sum("What", 1, 1)
		if _, held := tableOf(text, "Holding"); printedCents(t, held[1]) != exact(r.Value)+line(3)+line(4) {
			t.Fatalf("the holdings and the cash are not the value less the costs in\n%s", text)
		}
		for name, pair := range map[string][2]int64{
			"cash": {sum("Cash", 1, 1), exact(r.Cash)}, "sales": {sum("Sell", 5, 4), line(1)}, "purchases": {sum("Buy", 3, 2), -line(2)},
			"costs": {sum("Sell", 4, 3) + sum("Buy", 2, 1), -line(3) - line(4)},
			"gain":  {sum("Sell", 3, 2), exact(r.Gain)}, "lots": {sum("Lots", 1, 1), exact(r.Gain)}, "terms": {sum("Realised", 3, 2), exact(r.Gain)},
			"tax": {sum("Sell", 2, 1), exact(r.Tax)}, "rates": {sum("Realised", 1, 1), exact(r.Tax)},
		} {
			if pair[0] != pair[1] {
				t.Fatalf("%s: %d and %d in\n%s", name, pair[0], pair[1], text)
			}
		}
		for _, o := range r.books().orders {
			if math.Abs(float64(o.value)-100*math.Abs(o.Shares)*o.Price) >= 1 {
				t.Fatalf("%v shares at %v are printed as %s", o.Shares, o.Price, o.value)
			}
		}
	}
}

func TestManyOrdersAndLots(t *testing.T) {
	r := busy(rand.New(rand.NewPCG(18, 2)), 150, 10, 150)
	expectText(t, r, "S149", "B149", "1,500 lots", "131 others", "150 sold out")
	lines := strings.Split(string(Text(r, keyword)), "\n")
	if widest := slices.MaxFunc(lines, func(a, b string) int { return len(a) - len(b) }); len(lines) > 400 || len(widest) > 90 {
		t.Errorf("%d lines, up to %q", len(lines), widest)
	}
	if got := strings.Count(expectPage(t, r), "2024-12-31"); got < 1500 {
		t.Errorf("the page has %d dates for 1,500 lots", got)
	}
	content, _ := CSV(r)
	if rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll(); err != nil || len(rows) != 301 || strings.Count(string(content), "acquired") != 1500 {
		t.Errorf("%d rows, %v", len(rows), err)
	}
}

func TestNoOrdersSaysWhy(t *testing.T) {
	r := settle(10, 0, 5, 0)
	reasons := []string{"No orders", "no trade that the rules allow", "the fee (see " + keyword("fee", "")}
	expectText(t, r, reasons...)
	expectPage(t, r, reasons...)
	compactJSON(t, r, `"orders":[]`)
	if content, err := CSV(r); err != nil || strings.Count(string(content), "\n") != 1 {
		t.Errorf("got %q, %v, want a header alone", content, err)
	}
	r.Status, r.Rules = ellzero.Feasible, account.Rules{Fractional: true}
	if text := expectText(t, r, "the search found no trade that would improve it."); strings.Contains(text, "net of") || strings.Contains(text, "tax") {
		t.Errorf("costs that there are not are blamed in: %s", text)
	}
	r.Mandate.MaxTrades = new(0)
	expectText(t, r, "allow no trade ("+keyword("max-trades", "0")+")")
	expectPage(t, r, "as it is, and the rules allow no trade.")
}

func TestOrdersThatTheRulesForce(t *testing.T) {
	sale := account.Order{Asset: "A", Price: 50, Lots: []account.LotSale{{Acquired: tradeDay, Basis: 10, Shares: 20}}}
	r := settle(0, 990, 5, 0, sale)
	r.Parts = r.PartsBefore
	expectText(t, r, "the orders raise 1,000.00 in cash", "leave volatility at 15.00%", "treat 990.00 as borrowed", "the withdrawal as already made", "On balance -301.00", "it would leave the cash outside its limits")

	r = settle(0, 0, 5, 0, sale)
	r.Parts, r.Rules.MaxCash, r.Before.Objective = r.PartsBefore, new(1.0), 0.5
	if text := expectText(t, r, "On balance -301.00"); strings.Contains(text, "not allowed") {
		t.Errorf("without a bound, a rule is blamed in: %s", text)
	}
	r.Bound = 0.6
	expectText(t, r, "the holdings as they were break a rule")
}

func TestAccountWithoutASolution(t *testing.T) {
	r := Rebalance{Result: &account.Result{Result: *holding().Result, Value: 100}}
	r.Status, r.Conflict, r.Demands = ellzero.Infeasible, []string{"max-cash"}, []string{"leave at most 2% in cash"}
	r.Objective = math.Inf(1)
	expectText(t, r, noOrdersCan+" leave at most 2% in cash (max-cash)")
	expectPage(t, r, noOrdersCan+": leave at most 2% in cash", "in cash (max-cash)")
	var job Job
	job.Summarize(compactJSON(t, r, `"orders":[]`, `"shares":{}`, `"cash":null`, `"conflict":["max-cash"]`))
	if job.Account != nil {
		t.Errorf("the batch has figures %v", job.Account)
	}
	if _, err := CSV(r); !errors.Is(err, ErrNoSolution) {
		t.Errorf("CSV: %v", err)
	}
}

func TestBatchOfAccounts(t *testing.T) {
	traded := swapped("OLD", "NEW")
	traded.Turnover = 0.25
	var b Batch
	for i, r := range []Report{traded, settle(10, 0, 5, 0), holding("A")} {
		job := Job{ID: fmt.Sprint("job", i), Line: i + 1, State: JobDone}
		job.Summarize(compactJSON(t, r))
		b.Jobs = append(b.Jobs, job)
	}
	expectText(t, b, "1 with orders, 1 left as they are", "2 orders, 14.00 in costs, 143.00 in tax", "25.00%, in job0")
	compactJSON(t, b, `"account":{"orders":2,"value":3050,"cash":36,"costs":14,"tax":143,"turnover":0.25}`)
	rows := b.rows()
	if got := strings.Join(slices.Concat(rows[1][7:], rows[3][7:]), ","); got != "2,3050.00,36.00,14.00,143.00,0.25,,,,,," {
		t.Errorf("cells = %s", got)
	}
	b.Jobs = b.Jobs[2:]
	if len(b.rows()[0]) != 7 {
		t.Errorf("a batch without accounts has the columns %v", b.rows()[0])
	}
}

func TestNumbersOfAnAccount(t *testing.T) {
	for _, c := range [][2]string{
		{toCents(-1234567.891).String(), "-1,234,567.89"}, {toCents(-0.001).String(), "0.00"}, {toCents(-123).String(), "-123.00"},
		{aligned([]float64{1000, 0.1 + 0.2}, 0, 6)(1000), "1,000.0"}, {aligned([]float64{1.0 / 3}, 2, 4)(1.0 / 3), "0.3333"},
		{aligned([]float64{2e-8}, 2, 4)(2e-8), "0.00000002"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestWholeSharesHaveNoDecimalsBesideFractions(t *testing.T) {
	sale := account.Order{Asset: "GONE", Price: 50, Lots: []account.LotSale{{Acquired: tradeDay, Basis: 10, Shares: 20}}}
	r := settle(0, 0, 0, 0, sale, account.Order{Asset: "PART", Price: 100, Shares: 2.125})
	expectText(t, r, "KEPT 10 1,000.00", "PART 2.125 212.50", "GONE 0 0.00 50.00% 0.00%")
}
