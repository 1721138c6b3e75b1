package market

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/numeric/decimal"
)

// A SampleFile is one file of the sample mandate or account.
type SampleFile struct {
	Name, About string
	Content     []byte
}

const (
	fundAssets    = 200
	fundHoldings  = 50
	largeHoldings = 30 // of these, the largest members of the benchmark
	weightUnit    = 1_000_000
)

// sampleStyles are the factors beside the market and the sectors.
var sampleStyles = []string{"size", "value", "momentum", "quality"}

const sampleConfig = `# A made-up enhanced index fund. Keys are long flag names; paths start from this folder.

# The risk model and the forecasts, all yearly.
loadings = "loadings.csv"
factor-cov = "factor-cov.csv"
specific = "specific.csv"
mean = "mean.csv"
periods-per-year = 1

# What the fund is measured against, and how far it may stray.
benchmark = "benchmark.csv"
max-active = "2%"
max-tracking-error = "3%"
groups = "sectors.csv"
exposures = "exposures.csv"

# Holdings and trading.
assets = "assets.csv"
max-assets = 50
min-weight = "0.5%"
max-turnover = "20%"
trade-cost = "0.1%"

# The objective: 20 * tracking error^2 / 2 - return + costs.
risk-aversion = 20
risk-tolerance = 1
`

const sampleExposures = `exposure,min,max,min_active,max_active
market,0.95,1.05,,
size,,,-0.2,0.2
momentum,,,-0.1,0.1
esg,,,2,
`

// SampleMandate returns the files of a made-up fund, its config first. Like [Sample]
// it is computed in whole numbers, so it is the same on every platform.
func SampleMandate() []SampleFile {
	random := dice{rand.NewPCG(3, 4)}
	factors := slices.Concat([]string{"market"}, sampleStyles)
	groups := []byte("group,min_active,max_active\n")
	for _, s := range sectors {
		factors, groups = append(factors, s.prefix), fmt.Appendf(groups, "%s,-2%%,2%%\n", s.prefix)
	}
	loadings := []byte("asset," + strings.Join(factors, ",") + "\n")
	specific, mean := []byte("asset,volatility\n"), []byte("asset,mean\n")
	benchmark, assets := []byte("asset,weight\n"), []byte("asset,sector,esg,current\n")
	index, current := sampleWeights(random)
	for j := range int64(fundAssets) { // from the largest company down
		sector := int(j) % len(sectors)
		s := sectors[sector]
		name, beta := fmt.Sprintf("%s%02d", s.prefix, int(j)/len(sectors)+1), s.beta+5+random.between(-20, 20)
		loadings = fmt.Appendf(loadings, "%s,%s,%s", name, pointed(beta, 2), pointed(100-300*j/fundAssets+random.shock(10), 2))
		for range sampleStyles[1:] {
			loadings = fmt.Appendf(loadings, ",%s", pointed(random.shock(100), 2))
		}
		loadings = fmt.Appendf(loadings, "%s,1%s\n", strings.Repeat(",0", sector), strings.Repeat(",0", len(sectors)-1-sector))
		specific = fmt.Appendf(specific, "%s,%s%%\n", name, pointed(s.noise*random.between(90, 150)/100+j/4, 1))
		mean = fmt.Appendf(mean, "%s,%s%%\n", name, pointed(7*beta+random.shock(100), 2))
		benchmark = fmt.Appendf(benchmark, "%s,%s\n", name, pointed(index[j], 6))
		assets = fmt.Appendf(assets, "%s,%s,%d,%s\n", name, s.prefix, random.between(30, 90), pointed(current[j], 6))
	}
	return []SampleFile{
		{"mandate.toml", "the rules, and the names of the other files", []byte(sampleConfig)},
		{"loadings.csv", fmt.Sprintf("%d assets on %d factors", fundAssets, len(factors)), loadings},
		{"factor-cov.csv", "the covariance of the factors", sampleFactorCovariance(factors, random)},
		{"specific.csv", "each asset's own volatility", specific},
		{"mean.csv", "expected returns", mean},
		{"benchmark.csv", "the weights of an index", benchmark},
		{"assets.csv", "sectors, scores and current weights", assets},
		{"sectors.csv", "limits on each sector's active weight", groups},
		{"exposures.csv", "limits on factors and on the score", []byte(sampleExposures)},
	}
}

// sampleWeights returns an index whose weights fall as 1/rank, and a fund that holds its
// largest members and some others, each a little above the index. Both sum to weightUnit.
func sampleWeights(random dice) (index, current []int64) {
	index, current = make([]int64, fundAssets), make([]int64, fundAssets)
	for j := range index {
		index[j] = weightUnit * random.between(90, 110) / int64(j+8)
	}
	scaleToUnit(index)
	const apart = 7 // prime to the number of sectors, so that each has as many
	for k := range fundHoldings {
		j := k + max(k-largeHoldings, 0)*(apart-1)
		current[j] = index[j] + random.between(6_000, 12_000)
	}
	scaleToUnit(current)
	return index, current
}

// scaleToUnit gives the first weight what rounding leaves over.
func scaleToUnit(weights []int64) {
	var sum int64
	for _, w := range weights {
		sum += w
	}
	left := int64(weightUnit)
	for j := range weights {
		weights[j] = weights[j] * weightUnit / sum
		left -= weights[j]
	}
	weights[0] += left
}

// sampleFactorCovariance ties the factors through one common cause, which makes it definite.
func sampleFactorCovariance(factors []string, random dice) []byte {
	volatility, tie := make([]int64, len(factors)), make([]int64, len(factors)) // in percent and in tenths
	for f := range factors {
		volatility[f], tie[f] = random.between(3, 8), random.between(-5, 5)
	}
	volatility[0] = 16
	file := []byte("factor," + strings.Join(factors, ","))
	for f, name := range factors {
		file = append(append(file, '\n'), name...)
		for g := range factors {
			correlation := tie[f] * tie[g]
			if f == g {
				correlation = 100
			}
			file = fmt.Appendf(file, ",%s", pointed(volatility[f]*volatility[g]*correlation, 6))
		}
	}
	return append(file, '\n')
}

// pointed writes v with its point moved to the left.
func pointed(v int64, places int) string {
	return strconv.FormatFloat(decimal.MovePoint(float64(v), places), 'f', -1, 64)
}
