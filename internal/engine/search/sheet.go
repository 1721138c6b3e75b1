package search

import "github.com/ellzero/ellzero/internal/numeric/kernel"

// A sheet stores the W of a tableau. The methods are those of kernel.Coarse,
// which is the sheet in single precision.
type sheet interface {
	SetRow(i int, src []float64)
	ReadRow(dst []float64, i int)
	ReadColumn(dst []float64, j int)
	MoveRow(to, from int)
	Combine(dst []float64, rows []int, coef []float64)
	Rank1(u, v []float64)
	Rank2(u1, v1, u2, v2 []float64)
	SwapScan(best []float64, rows []int, s *kernel.Swaps)
}

// A fineSheet is a sheet in double precision.
type fineSheet struct {
	kernel.Matrix
	chosen [][]float64
}

func (m *fineSheet) top(rows int) kernel.Matrix { return m.View(0, 0, rows, m.Cols) }

func (m *fineSheet) choose(rows []int) [][]float64 {
	m.chosen = m.chosen[:0]
	for _, i := range rows {
		m.chosen = append(m.chosen, m.Row(i))
	}
	return m.chosen
}

func (m *fineSheet) SetRow(i int, src []float64)    { copy(m.Row(i), src) }
func (m *fineSheet) ReadRow(dst []float64, i int)   { copy(dst, m.Row(i)) }
func (m *fineSheet) MoveRow(to, from int)           { copy(m.Row(to), m.Row(from)) }
func (m *fineSheet) Rank1(u, v []float64)           { kernel.Rank1(m.top(len(u)), u, v) }
func (m *fineSheet) Rank2(u1, v1, u2, v2 []float64) { kernel.Rank2(m.top(len(u1)), u1, v1, u2, v2) }

func (m *fineSheet) ReadColumn(dst []float64, j int) {
	for i := range dst {
		dst[i] = m.At(i, j)
	}
}

func (m *fineSheet) Combine(dst []float64, rows []int, coef []float64) {
	kernel.Combine(dst, m.choose(rows), coef)
}

func (m *fineSheet) SwapScan(best []float64, rows []int, s *kernel.Swaps) {
	s.Rows = m.choose(rows)
	kernel.SwapScan(best, s)
}
