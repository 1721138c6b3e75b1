package market

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"time"
)

// SampleAccountRules are the settings of the sample account, beside its files.
var SampleAccountRules = [][2]string{
	{"tax-rates", "35%,15%"},
	{"trade-cost", "0.05%"},
	{"min-order", "1000"},
}

const (
	accountPerSector = 2
	accountStake     = 4_000  // the typical purchase
	accountCash      = 12_000 // a deposit that waits to be invested
	centUnit         = priceUnit / 100
)

// SampleAccount returns the files of a made-up taxable account: its config, prices, holdings and benchmark.
// The owner bought most members of a small index at the closes of odd days, and never sold.
// The caller must not change the files.
func SampleAccount() []SampleFile { return sampleAccount() }

var sampleAccount = sync.OnceValue(newSampleAccount)

func newSampleAccount() []SampleFile {
	random := dice{rand.NewPCG(5, 6)}
	names, dates, closes, prices := accountPrices()
	index := make([]int64, len(names))
	for j := range index {
		index[j] = random.between(60, 140)
	}
	scaleToUnit(index)
	benchmark := []byte("asset,weight\n")
	lots := []byte("Open tax lots of a made-up account\n\nSymbol,Date Acquired,Quantity,Total Cost,Market Value\n")
	const neverBought, latestPurchase = 7, 30 // every seventh asset; trading days before the last
	last := len(dates) - 1
	for j, name := range names {
		benchmark = fmt.Appendf(benchmark, "%s,%s\n", name, pointed(index[j], 6))
		if j%neverBought == neverBought-1 {
			continue
		}
		for t := random.between(200, 800); t < int64(last-latestPurchase); t += random.between(200, 600) {
			shares := max(accountStake*random.between(60, 140)/closes[t][j], 1)
			lots = fmt.Appendf(lots, "%s,%s,%d,$%s,$%s\n", name, dates[t].Format(time.DateOnly), shares, cents(shares*closes[t][j]), cents(shares*closes[last][j]))
		}
	}
	lots = fmt.Appendf(lots, "Cash,,,,$%s\n", cents(100*accountCash))

	config := []byte("# A made-up taxable account. Keys are long flag names; paths start from this folder.\n" +
		"files = \"prices.csv\"\nholdings = \"holdings.csv\"\nbenchmark = \"benchmark.csv\"\n")
	for _, rule := range SampleAccountRules {
		config = fmt.Appendf(config, "%s = %q\n", rule[0], rule[1])
	}
	return []SampleFile{
		{"account.toml", "the rules, and the names of the other files", config},
		{"prices.csv", fmt.Sprintf("five years of daily closes of %d stocks", len(names)), prices},
		{"holdings.csv", "tax lots and cash, as a broker exports them", lots},
		{"benchmark.csv", "the weights of an index to follow", benchmark},
	}
}

// accountPrices returns the first few assets of each sector in [Sample], with their closes in cents, and those as a file.
func accountPrices() (names []string, dates []time.Time, closes [][]int64, file []byte) {
	for line := range strings.Lines(string(Sample())) {
		cells := strings.Split(strings.TrimSpace(line), ",")
		date, err := time.Parse(time.DateOnly, cells[0])
		isHeader := err != nil
		file = append(file, cells[0]...)
		var row []int64
		for j, cell := range cells[1:] {
			switch {
			case j%assetsPerSector >= accountPerSector:
				continue
			case isHeader:
				names = append(names, cell)
			default:
				price, _ := strconv.ParseInt(strings.Replace(cell, ".", "", 1), 10, 64) // as Sample wrote it
				row, cell = append(row, price/centUnit), cents(price/centUnit)
			}
			file = append(append(file, ','), cell...)
		}
		file = append(file, '\n')
		if !isHeader {
			dates, closes = append(dates, date), append(closes, row)
		}
	}
	return names, dates, closes, file
}

func cents(v int64) string { return fmt.Sprintf("%d.%02d", v/100, v%100) }
