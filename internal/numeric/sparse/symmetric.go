// Package sparse holds sparse symmetric matrices, and factors those that need no
// pivoting: the positive definite and the quasi-definite, which have an LDLᵀ
// factorisation in every order (Vanderbei, "Symmetric quasidefinite matrices").
package sparse

// Symmetric is the upper triangle of a matrix, by columns. Column j has the
// entries Value[Start[j]:Start[j+1]], in the rows that Index gives. No row comes
// twice in a column, and the diagonal entry is present and last.
type Symmetric struct {
	Start, Index []int32
	Value        []float64
}

// Size returns the number of rows, which is that of columns.
func (a Symmetric) Size() int { return max(len(a.Start)-1, 0) }

// above returns the rows of column j's entries above the diagonal.
func (a Symmetric) above(j int32) []int32 { return a.Index[a.Start[j] : a.Start[j+1]-1] }

// A graph lists the neighbours of each variable: the pattern of both triangles
// of a matrix, without the diagonal.
type graph struct{ start, index []int32 }

func graphOf(a Symmetric) graph {
	n := int32(a.Size())
	start := make([]int32, n+2)
	for j := range n {
		rows := a.above(j)
		start[j+2] += int32(len(rows))
		for _, i := range rows {
			start[i+2]++
		}
	}
	for j := range n {
		start[j+2] += start[j+1]
	}
	index, next := make([]int32, start[n+1]), start[1:]
	for j := range n {
		rows := a.above(j)
		next[j] += int32(copy(index[next[j]:], rows))
		for _, i := range rows {
			index[next[i]] = j
			next[i]++
		}
	}
	return graph{start[:n+1], index}
}

func (g graph) size() int32 { return int32(len(g.start) - 1) }

func (g graph) neighbours(i int32) []int32 { return g.index[g.start[i]:g.start[i+1]] }

// none stands for no variable, at the end of a list or above a root.
const none = -1

func filled(n, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}
