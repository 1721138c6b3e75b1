package sparse

import "github.com/ellzero/ellzero/internal/numeric/kernel"

const (
	// pollInterval is the work between two looks at whether the team has stopped.
	pollInterval = 1 << 18
	// indirectWork is the dense multiply-adds that take as long as following an index.
	indirectWork = 32
)

// LDL is the factorisation P A Pᵀ = L D Lᵀ of the matrices of one pattern, with
// L unit lower triangular and D diagonal. It serves one goroutine at a time.
type LDL struct {
	// A pivot that, taken with its expected sign, is not above Least is replaced
	// by Replacement, with that sign. Both may be changed between factorisations.
	Least, Replacement float64

	team    kernel.Team
	pattern Symmetric
	elimination
	entries, work int64

	// The rest is made by the first factorisation.
	layout
	values, pivots []float64
	scratch
}

// Analyse orders the pattern of a to reduce fill, and finds the size of its
// factor in memory proportional to a. It keeps Start and Index, which must not
// change, and does not read Value. The team may abandon it, and [LDL.Factor] too.
func Analyse(a Symmetric, team kernel.Team) *LDL {
	g := graphOf(a)
	f := &LDL{
		Least: leastPivot, Replacement: replacementPivot,
		team: team, pattern: Symmetric{Start: a.Start, Index: a.Index},
		elimination: eliminationOf(g, minimumDegree(g, team)),
	}
	for _, count := range f.count {
		c := int64(count)
		f.entries += c
		f.work += c * (c - 1) / 2
	}
	return f
}

// Entries returns the number of entries of L, with its diagonal. A factorisation
// takes 8 to 24 bytes for each, and a solve two multiply-adds.
func (f *LDL) Entries() int64 { return f.entries }

// Work returns the multiply-adds of one factorisation.
func (f *LDL) Work() int64 { return f.work }

// Order returns the variables in the order of their elimination. It must not be changed.
func (f *LDL) Order() []int32 { return f.order }

// Counts returns for each variable at least the number of entries in its row of
// L, and in its column, both with the diagonal. It allocates the factor.
func (f *LDL) Counts() (row, column []int32) {
	if f.place == nil {
		f.allocate()
	}
	row, column = make([]int32, len(f.order)), make([]int32, len(f.order))
	for k := range f.supernodes {
		s := &f.supernodes[k]
		for at, i := range f.rowsOf(s) {
			row[f.order[i]] += min(int32(at)+1, s.width)
		}
	}
	for k, i := range f.order {
		column[i] = f.count[k]
	}
	return row, column
}
