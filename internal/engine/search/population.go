package search

import (
	"math"
	"slices"
)

const (
	populationSize = 12
	// lifespan is the number of rounds without a new leader after which the population starts afresh.
	lifespan = 16
)

// A population keeps good points that differ from each other, best first.
type population struct {
	members []solution
	idle    int
}

// admit takes in a point unless a better one is too like it, and drops those that it so beats.
func (p *population) admit(s solution) {
	if math.IsInf(s.value, 1) {
		return
	}
	radius := len(s.assignments) / 5
	alike := func(m solution) bool { return distance(m.assignments, s.assignments) <= radius }
	at := 0
	for ; at < len(p.members) && p.members[at].value <= s.value+improvementTolerance*math.Abs(s.value); at++ {
		if alike(p.members[at]) {
			return
		}
	}
	if at == 0 {
		p.idle = 0
	}
	worse := slices.DeleteFunc(p.members[at:], alike)
	p.members = slices.Insert(p.members[:at+len(worse)], at, s)
	p.members = p.members[:min(len(p.members), populationSize)]
}

// age ends a round. A population that has long bred nothing better has converged, and is cleared.
func (p *population) age() {
	if p.idle++; p.idle > lifespan {
		p.members, p.idle = nil, 0
	}
}

// distance returns the number of assignments of the longer list that the other lacks.
func distance(a, b []assignment) int {
	shared := 0
	for i, k := 0, 0; i < len(a) && k < len(b); {
		switch {
		case a[i].j < b[k].j:
			i++
		case a[i].j > b[k].j:
			k++
		default:
			if a[i].cell == b[k].cell {
				shared++
			}
			i, k = i+1, k+1
		}
	}
	return max(len(a), len(b)) - shared
}
