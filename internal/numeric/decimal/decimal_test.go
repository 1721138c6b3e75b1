package decimal

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestWholeRecoversWhatWasWritten(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		digits, places := rng.Int64N(2e15-1)-(1e15-1), rng.IntN(maxPlaces+1)
		v, _ := strconv.ParseFloat(fmt.Sprintf("%de-%d", digits, places), 64)
		if whole, ok := Whole(v, places); !ok || whole != float64(digits) {
			t.Fatalf("%v at %d places gives %v, %v", v, places, whole, ok)
		}
		if _, ok := Whole(math.Nextafter(v, 0), places); ok {
			t.Fatalf("the neighbour of %v is accepted", v)
		}
	}
}

func TestPlacesAreCommonToAll(t *testing.T) {
	if places, found := Places([]float64{3, math.Inf(1), 0.1}, []float64{-1.21}); !found || places != 2 {
		t.Errorf("got %d, %v, want 2", places, found)
	}
	for _, list := range [][]float64{{1.0 / 3}, {1e12, 1e-6}, {1e-30}, {math.NaN()}} {
		if _, found := Places(list); found {
			t.Errorf("%v is accepted", list)
		}
	}
}
