package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// percent writes a fraction with two decimals, or with three digits if it is small.
func percent(v float64) string {
	if v != 0 && math.Abs(v) < 0.01 {
		return strconv.FormatFloat(100*v, 'g', 3, 64) + "%"
	}
	return strconv.FormatFloat(100*v, 'f', 2, 64) + "%"
}

var nan = math.NaN()

// total writes a sum of weights, whose round-off is not worth three digits.
func total(v float64) string { return percent(withoutRoundOff(v)) }

// loading writes an exposure, which has units of its own.
func loading(v float64) string { return strconv.FormatFloat(withoutRoundOff(v), 'g', 4, 64) }

func withoutRoundOff(v float64) float64 {
	if math.Abs(v) < sumRoundOff {
		return 0
	}
	return v
}

// bySize orders numbers by falling size.
func bySize(a, b float64) int { return cmp.Compare(math.Abs(b), math.Abs(a)) }

// shares writes weights as percentages that add up to their total, which follows
// them. It uses two decimals, or up to six where a weight would vanish.
func shares(weights []float64) []string {
	decimals, whole := 2, 1e4
	for _, w := range weights {
		for math.Abs(w)*whole < 1 && decimals < 6 {
			decimals, whole = decimals+1, whole*10
		}
	}
	var cells []string
	sum := math.Round(floats.Sum(weights)*whole) + 0 // never −0
	for _, units := range append(apportion(weights, whole, sum), sum) {
		cells = append(cells, strconv.FormatFloat(100*units/whole, 'f', decimals, 64)+"%")
	}
	return cells
}

// apportion rounds weights·whole to integers that add up to sum: all go down,
// and then those with the largest remainders go up.
func apportion(weights []float64, whole, sum float64) []float64 {
	units, ranked := make([]float64, len(weights)), make([]int, len(weights))
	left := sum
	for i, w := range weights {
		units[i], ranked[i] = math.Floor(w*whole), i
		left -= units[i]
	}
	remainder := func(i int) float64 { return weights[i]*whole - units[i] }
	slices.SortStableFunc(ranked, func(i, j int) int { return cmp.Compare(remainder(j), remainder(i)) })
	for _, i := range ranked[:min(max(int(left), 0), len(ranked))] {
		units[i]++
	}
	return units
}

func seconds(d time.Duration) string {
	if d < time.Second {
		return strconv.FormatInt(max(d.Milliseconds(), 1), 10) + " ms"
	}
	return strconv.FormatFloat(d.Seconds(), 'f', 1, 64) + " s"
}

func perYear(periods float64) string {
	if periods == 1 {
		return "per year"
	}
	return "per year of " + strconv.FormatFloat(periods, 'g', -1, 64) + " periods"
}

// plus puts a sign before a number that is neither negative nor zero.
func plus(number string) string {
	if strings.HasPrefix(number, "-") || strings.HasPrefix(number, "−") || !strings.ContainsAny(number, "123456789") {
		return number
	}
	return "+" + number
}

func orDash(v float64, format func(float64) string) string {
	if !check.IsFinite(v) {
		return "-"
	}
	return format(v)
}

func twoDecimals(v float64) string { return fmt.Sprintf("%.2f", v) }

func fourDecimals(v float64) string { return fmt.Sprintf("%.4f", v) }

// sixDigits keeps to plain notation up to ten digits. Adding zero turns −0 into 0.
func sixDigits(v float64) string {
	if size := max(v, -v); size >= 1e5 && size < 1e10 {
		return fmt.Sprintf("%.0f", v)
	}
	return fmt.Sprintf("%.6g", v+0)
}
