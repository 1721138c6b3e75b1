package sparse

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Matrix is a mat.Symmetric that holds the nonzeros of both triangles by rows,
// in ascending order.
type Matrix struct {
	start, index []int
	value        []float64
}

// NewMatrix returns the matrix of order n whose entries (i, j) and (j, i) are v for
// each call of set. It calls list twice, and that must give the upper triangle
// in order, by rows or by columns, with no entry twice.
func NewMatrix(n int, list func(set func(i, j int, v float64))) *Matrix {
	start := make([]int, n+2)
	list(func(i, j int, _ float64) {
		start[i+2]++
		if i != j {
			start[j+2]++
		}
	})
	for i := range n {
		start[i+2] += start[i+1]
	}
	m, next := &Matrix{start[:n+1], make([]int, start[n+1]), make([]float64, start[n+1])}, start[1:]
	list(func(i, j int, v float64) {
		m.index[next[i]], m.value[next[i]] = j, v
		next[i]++
		if i != j {
			m.index[next[j]], m.value[next[j]] = i, v
			next[j]++
		}
	})
	return m
}

// Of returns m as a Matrix, or nil if m is nil or cannot tell where its nonzeros
// are: it must be a mat.NonZeroDoer, a mat.RowNonZeroDoer or mat.Banded. Unless m
// is a Matrix already, that costs a sort of its entries. The values come from At,
// so it does not matter if m lists one triangle only, or an entry in several parts.
func Of(m mat.Symmetric) *Matrix {
	if own, ok := m.(*Matrix); ok || m == nil {
		return own
	}
	n := m.SymmetricDim()
	var places []uint64
	note := func(i, j int, _ float64) {
		if min(i, j) >= 0 && max(i, j) < n {
			places = append(places, uint64(min(i, j))<<32|uint64(max(i, j)))
		}
	}
	switch m := m.(type) {
	case mat.NonZeroDoer:
		m.DoNonZero(note)
	case mat.RowNonZeroDoer:
		for i := range n {
			m.DoRowNonZero(i, note)
		}
	case mat.Banded:
		below, above := m.Bandwidth()
		for i := range n {
			for j := i; j < min(n, i+max(below, above)+1); j++ {
				note(i, j, 0)
			}
		}
	default:
		return nil
	}
	slices.Sort(places)
	places = slices.Compact(places)
	values := make([]float64, len(places))
	for k, at := range places {
		values[k] = m.At(int(at>>32), int(uint32(at)))
	}
	return NewMatrix(n, func(set func(i, j int, v float64)) {
		for k, at := range places {
			if values[k] != 0 {
				set(int(at>>32), int(uint32(at)), values[k])
			}
		}
	})
}

// Row returns the columns and values of row i, which must not be changed.
func (m *Matrix) Row(i int) (index []int, value []float64) {
	from, to := m.start[i], m.start[i+1]
	return m.index[from:to:to], m.value[from:to:to]
}

// Entries returns the number of entries in both triangles.
func (m *Matrix) Entries() int { return len(m.index) }

// Editable returns a copy of m and its values, for a change that treats them all alike.
func (m *Matrix) Editable() (*Matrix, []float64) {
	values := slices.Clone(m.value)
	return &Matrix{m.start, m.index, values}, values
}

// Minor returns the matrix of the listed rows and columns, which are distinct.
// Those beyond the order of m are empty.
func (m *Matrix) Minor(kept []int) *Matrix {
	n := m.SymmetricDim()
	position := slices.Repeat([]int{none}, n)
	for k, j := range kept {
		if j < n {
			position[j] = k
		}
	}
	// Row k is listed as a column, which puts every row in ascending order.
	minor := &Matrix{start: make([]int, len(kept)+2)}
	each := func(visit func(i, k int, v float64)) {
		for k, j := range kept {
			for p := m.start[min(j, n)]; p < m.start[min(j+1, n)]; p++ {
				if i := position[m.index[p]]; i != none {
					visit(i, k, m.value[p])
				}
			}
		}
	}
	each(func(i, _ int, _ float64) { minor.start[i+2]++ })
	for i := range kept {
		minor.start[i+2] += minor.start[i+1]
	}
	entries, next := minor.start[len(kept)+1], minor.start[1:]
	minor.start, minor.index, minor.value = minor.start[:len(kept)+1], make([]int, entries), make([]float64, entries)
	each(func(i, k int, v float64) {
		minor.index[next[i]], minor.value[next[i]] = k, v
		next[i]++
	})
	return minor
}

// SymmetricDim implements mat.Symmetric.
func (m *Matrix) SymmetricDim() int { return len(m.start) - 1 }

// Dims implements mat.Matrix.
func (m *Matrix) Dims() (r, c int) { return m.SymmetricDim(), m.SymmetricDim() }

// T implements mat.Matrix.
func (m *Matrix) T() mat.Matrix { return m }

// At implements mat.Matrix, by a binary search.
func (m *Matrix) At(i, j int) float64 {
	index, value := m.Row(i)
	if k, found := slices.BinarySearch(index, j); found {
		return value[k]
	}
	return 0
}

// DoRowNonZero implements mat.RowNonZeroDoer.
func (m *Matrix) DoRowNonZero(i int, visit func(i, j int, v float64)) {
	index, value := m.Row(i)
	for k, j := range index {
		visit(i, j, value[k])
	}
}

// DoNonZero implements mat.NonZeroDoer.
func (m *Matrix) DoNonZero(visit func(i, j int, v float64)) {
	for i := range m.SymmetricDim() {
		m.DoRowNonZero(i, visit)
	}
}
