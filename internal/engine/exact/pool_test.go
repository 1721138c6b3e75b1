package exact

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAFullPoolGivesUpItsLastBasesAndKeepsItsOrder(t *testing.T) {
	p, _ := tracking(rand.New(rand.NewPCG(1, 18)), 40, 60, 8)
	g := farRegion(t, p, 2*firstStage)
	for range 60 {
		g.explore(1, 0)
	}
	open, basis := g.pool.All(), g.rootState.Basis()
	small := pool{pathRoom: pathMemory, basisRoom: int64(len(open)/2) * basis.Bytes()}
	for _, n := range open {
		n.basis = basis
		small.put(n)
	}
	if small.Least().basis == nil {
		t.Error("the next node has lost its basis")
	}
	var held int64
	for last := math.Inf(-1); small.Len() > 0; {
		n := small.take()
		if n.Bound() < last {
			t.Fatalf("a bound of %v came after %v", n.Bound(), last)
		}
		last, held = n.Bound(), held+n.basisBytes()
	}
	if held > small.basisRoom || small.bases != 0 {
		t.Errorf("bases took %d bytes of %d, and %d are still counted", held, small.basisRoom, small.bases)
	}
}
