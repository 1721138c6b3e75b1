package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

var pointSpellings = map[string]float64{
	"1": 1, "+1.5": 1.5, ".5": 0.5, "5.": 5, "-.5": -0.5, "1e-3": 0.001, "1.234E+2": 123.4, "007": 7,
	"1,234.5": 1234.5, "1 234.5": 1234.5, "1'234'567": 1234567, "12,34,567.5": 1234567.5,
	"1.45%": 0.0145, "-2 %": -0.02, "−3": -3, "3-": -3, "(1,200.50)": -1200.5, "($5)": -5,
	"$5": 5, "-$5": -5, "$-5": -5, "5 €": 5, "USD 5.25": 5.25, "R$ 5": 5,
}

func TestNumberSpellings(t *testing.T) {
	swap := strings.NewReplacer(".", ",", ",", ".")
	for s, want := range pointSpellings {
		if got, ok := parseNumber(s, pointMark); !ok || got.value != want {
			t.Errorf("%q: got %v, %v", s, got, ok)
		}
		if s = swap.Replace(s); s != "5," && s != "12.34.567,5" {
			if got, ok := parseNumber(s, commaMark); !ok || got.value != want {
				t.Errorf("%q with a decimal comma: got %v, %v", s, got, ok)
			}
		}
	}
	for _, s := range strings.Split("|-|inf|NaN|0x10|1_000|1e999|1,5|0,123|1,2345|1.2.3|--1|(-1)|39.48M|A1|2020-01-02|1 2|$5%|1e|(5", "|") {
		if got, ok := parseNumber(s, pointMark); ok {
			t.Errorf("%q was read as %v", s, got)
		}
	}
}

func checkPlain(t *testing.T, s string) bool {
	t.Helper()
	got, n := plainDecimal([]byte(s), '.')
	if want, err := strconv.ParseFloat(s[:n], 64); n > 0 && (err != nil || math.Float64bits(got) != math.Float64bits(want)) {
		t.Fatalf("%q: got %v, want %v", s[:n], got, want)
	}
	return n == len(s)
}

func TestPlainDecimalRoundsAsStrconvDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		shortest := strconv.FormatFloat(rng.NormFloat64()*math.Pow10(rng.IntN(10)-3), 'f', -1, 64)
		halfway := strconv.FormatUint(1<<52+rng.Uint64N(1<<52), 10) + []string{".5", ".499", ".501"}[rng.IntN(3)]
		if !checkPlain(t, shortest) || !checkPlain(t, halfway) {
			t.Fatalf("%s or %s missed the fast path", shortest, halfway)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for s := range pointSpellings {
		f.Add(s)
	}
	f.Add("0.000000000000000000000000001")
	f.Add("18446744073709551617")
	f.Add("-0.0")
	f.Fuzz(func(t *testing.T, s string) {
		checkPlain(t, s)
		got, ok := parseNumber(s, pointMark)
		if ok && (math.IsNaN(got.value) || math.IsInf(got.value, 0)) {
			t.Errorf("%q gave %v", s, got)
		}
		if want, err := strconv.ParseFloat(s, 64); ok && err == nil && got.value != want {
			t.Errorf("%q gave %v, want %v", s, got, want)
		}
	})
}
