package proof

import (
	"slices"

	"github.com/ellzero/ellzero/model"
)

// A cover is a group of variables that appear only in F, where each row has a
// nonzero for exactly one of them and each of them has one nonzero value: the
// dummies of a factor, in any units. Their span holds the vector of ones exactly,
// so beside another cover any one of them can be left out.
type cover struct{ size int }

// findCovers returns the cover of each variable, or nil. linear takes the place of q.Linear.
func findCovers(q *model.Quadratic, linear []float64, groups [][]int) []*cover {
	covers := make([]*cover, len(linear))
	if q.F == nil || q.Q != nil {
		return covers
	}
	elsewhere := func(j int) bool { return linear[j] != 0 || q.Diagonal != nil && q.Diagonal[j] != 0 }
	for _, members := range groups {
		if slices.ContainsFunc(members, elsewhere) || !partitionsRows(q, members) {
			continue
		}
		c := &cover{len(members)}
		for _, j := range members {
			covers[j] = c
		}
	}
	return covers
}

func partitionsRows(q *model.Quadratic, members []int) bool {
	rows, _ := q.F.Dims()
	values := make([]float64, len(members))
	for i := range rows {
		count := 0
		for k, j := range members {
			v := q.F.At(i, j)
			if v == 0 {
				continue
			}
			if values[k] != 0 && values[k] != v {
				return false
			}
			values[k], count = v, count+1
		}
		if count != 1 {
			return false
		}
	}
	return !slices.Contains(values, 0)
}
