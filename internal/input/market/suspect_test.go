package market

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Counting ordinary returns in runs gives what counting them one by one does.
func TestSurveyAgreesWithAPlainCount(t *testing.T) {
	const periods, n = 12, 500
	random, kinds := rand.New(rand.NewPCG(1, 2)), []float64{0.01, 0, math.NaN(), -0.02, 0.3, -0.3, 0.4, 0.01}
	p := &Panel{Names: make([]string, n), Periods: periods}
	want, wantLarge := make([]stillness, n), []int(nil)
	for at := range periods * n {
		r := kinds[random.IntN(1+at%n%len(kinds))]
		p.Values = append(p.Values, r)
		if isPresent(r) {
			want[at%n].add(at/n, r)
		}
		if r == -0.3 || r == 0.4 {
			wantLarge = append(wantLarge, at)
		}
	}
	got, large := p.survey()
	if !slices.Equal(got, want) || !slices.Equal(large, wantLarge) {
		t.Errorf("got %v and %v, want %v and %v", got, large, want, wantLarge)
	}
}
