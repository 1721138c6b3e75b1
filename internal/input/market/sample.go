package market

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"
)

// The sample is a synthetic price file for trying the program out. Its daily
// returns follow a sector factor model,
//
//	r = drift + β·market + γ·sector + own noise,
//
// computed in whole numbers, so the file is the same on every platform.

// SampleName stands for the sample in output.
const SampleName = "synthetic sample"

const (
	assetsPerSector = 30
	sampleDays      = 1260      // five years of returns
	returnUnit      = 1_000_000 // returns are in millionths
	marketNoise     = 8_000     // daily standard deviations
	sectorNoise     = 6_000
	priceUnit       = 10_000 // prices have four decimals
)

// sectors have a ticker prefix, and a typical β and own noise in percent of the market's.
var sectors = []struct {
	prefix      string
	beta, noise int64
}{
	{"TECH", 130, 200}, {"BANK", 120, 150}, {"ENER", 105, 190}, {"INDU", 105, 140}, {"MATL", 100, 160},
	{"SHOP", 100, 170}, {"REIT", 85, 140}, {"HLTH", 80, 160}, {"FOOD", 65, 120}, {"UTIL", 60, 120},
}

type sampleAsset struct {
	sector                           int
	drift, beta, gamma, noise, price int64
}

type dice struct{ *rand.PCG }

// between draws evenly from [lo, hi].
func (d dice) between(lo, hi int64) int64 { return lo + int64(d.Uint64()>>1)%(hi-lo+1) }

// shock draws from a bell curve with mean zero: three uniform variables on
// [−σ, σ] sum to one with standard deviation σ.
func (d dice) shock(sigma int64) int64 {
	return d.between(-sigma, sigma) + d.between(-sigma, sigma) + d.between(-sigma, sigma)
}

// Sample returns the price file: weekdays down and assets across.
func Sample() []byte { return SampleOf(assetsPerSector) }

// SampleOf is Sample with the given number of assets in each of the ten sectors.
func SampleOf(perSector int) []byte {
	random := dice{rand.NewPCG(1, 2)}
	file := []byte("Date")
	var assets []sampleAsset
	for i, s := range sectors {
		for k := range perSector {
			file = fmt.Appendf(file, ",%s%02d", s.prefix, k+1)
			beta := s.beta + random.between(-25, 25)
			assets = append(assets, sampleAsset{
				sector: i, beta: beta, gamma: random.between(60, 140),
				drift: 150 + 2*beta + random.between(-100, 100),
				noise: marketNoise * s.noise * random.between(70, 130) / 100 / 100,
				price: random.between(20, 200) * priceUnit,
			})
		}
	}
	date := time.Date(2020, time.January, 2, 0, 0, 0, 0, time.UTC)
	for range sampleDays + 1 {
		file = appendRow(file, date, assets)
		advance(assets, random)
		date = nextWeekday(date)
	}
	return append(file, '\n')
}

// advance moves every price on by a day.
func advance(assets []sampleAsset, random dice) {
	market := random.shock(marketNoise)
	moves := make([]int64, len(sectors))
	for i := range moves {
		moves[i] = random.shock(sectorNoise)
	}
	for j := range assets {
		a := &assets[j]
		change := a.drift + (a.beta*market+a.gamma*moves[a.sector])/100 + random.shock(a.noise)
		a.price += a.price * change / returnUnit
	}
}

func appendRow(file []byte, date time.Time, assets []sampleAsset) []byte {
	file = date.AppendFormat(append(file, '\n'), time.DateOnly)
	for _, a := range assets {
		file = strconv.AppendInt(append(file, ','), a.price/priceUnit, 10)
		point := len(file)
		file = strconv.AppendInt(file, priceUnit+a.price%priceUnit, 10)
		file[point] = '.' // over the leading 1, which kept the zeros
	}
	return file
}

func nextWeekday(date time.Time) time.Time {
	if date.Weekday() == time.Friday {
		return date.AddDate(0, 0, 3)
	}
	return date.AddDate(0, 0, 1)
}
