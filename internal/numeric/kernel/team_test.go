package kernel

import (
	"slices"
	"sync/atomic"
	"testing"
)

func TestAStoppedTeamGivesTheWholeResultOrNone(t *testing.T) {
	const n = 900
	a := NewMatrix(n, n)
	for i := range n {
		for j := range n {
			a.Set(i, j, 1/float64(1+max(i-j, j-i)))
		}
	}
	for name, work := range map[string]func(Team, Matrix){
		"Gram":            func(team Team, m Matrix) { team.Gram(m, a) },
		"Cholesky":        func(team Team, m Matrix) { team.Cholesky(m) },
		"CholeskyInverse": func(team Team, m Matrix) { team.CholeskyInverse(m, a) },
	} {
		want := a.Clone()
		work(Team{Threads: 1}, want)
		for _, polls := range []int64{0, 2, 1e6} {
			var asked atomic.Int64
			got, team := a.Clone(), Team{2, func() bool { return asked.Add(1) > polls }}
			finished := Finishes(func() { work(team, got) })
			if finished != (polls == 1e6) || finished && !slices.Equal(got.Data, want.Data) {
				t.Errorf("%s, stopped after %d polls: finished is %v, or the result differs", name, polls, finished)
			}
		}
	}
}

func TestBriefWorkIsNeverAbandoned(t *testing.T) {
	a, stopped := NewMatrix(300, 300), Team{1, func() bool { return true }}
	if !Finishes(func() { stopped.Gram(stopped.Clone(a), a) }) {
		t.Error("it was abandoned")
	}
}

func TestFinishesPassesOnOtherPanics(t *testing.T) {
	defer func() {
		if _, same := recover().([]int); !same {
			t.Error("the panic was lost")
		}
	}()
	Finishes(func() { panic([]int{1}) })
}
