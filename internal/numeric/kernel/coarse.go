package kernel

import (
	"math"
	"slices"
	"unsafe"
)

// coarseSpan is the number of columns to a multiple of which a Coarse is padded,
// so that its routines have no tails.
const coarseSpan = 64

// A Coarse is a wide matrix that is stored and worked on in single precision,
// with operands in double. It takes half the cache and half the instructions of
// a Matrix; use it where results only rank choices. It is for one goroutine.
type Coarse struct {
	cols   int
	rows   [][]float32
	chosen [][]float32
	across [5][]float32 // scratch, by column
	down   [3][]float32 // scratch, by row
}

// CoarseIsFaster reports whether a Coarse has vector routines on this processor.
func CoarseIsFaster() bool { return level >= levelAVX2 }

// NewCoarse returns a matrix with no rows yet.
func NewCoarse(cols int) *Coarse {
	m := &Coarse{cols: cols}
	copy(m.across[:], m.newRows(len(m.across)))
	return m
}

func (m *Coarse) newRows(count int) [][]float32 {
	width := roundUp(m.cols, coarseSpan)
	stride := width + 2*lineLength // an odd number of cache lines spreads a column over the cache
	pairs := alignedFloats(count * stride / 2)
	data, rows := unsafe.Slice((*float32)(unsafe.Pointer(&pairs[0])), 2*len(pairs)), make([][]float32, count)
	for i := range rows {
		rows[i] = data[i*stride:][:width]
	}
	return rows
}

// Reserve adds rows of zeros until there are the given number.
func (m *Coarse) Reserve(rows int) {
	if rows > len(m.rows) {
		m.rows = append(m.rows, m.newRows(rows-len(m.rows))...)
	}
}

// SetRow rounds src into row i.
func (m *Coarse) SetRow(i int, src []float64) { m.narrowRow(m.rows[i], src) }

// ReadRow copies row i to dst.
func (m *Coarse) ReadRow(dst []float64, i int) { m.widenRow(dst, m.rows[i]) }

// ReadColumn copies the first entries of column j to dst.
func (m *Coarse) ReadColumn(dst []float64, j int) {
	for i, row := range m.rows[:len(dst)] {
		dst[i] = float64(row[j])
	}
}

// MoveRow gives row to the entries of row from, and leaves the latter undefined.
func (m *Coarse) MoveRow(to, from int) { m.rows[to], m.rows[from] = m.rows[from], m.rows[to] }

// Combine adds Σ coef[i]·(row rows[i]) to dst, and rounds the sum.
func (m *Coarse) Combine(dst []float64, rows []int, coef []float64) {
	require(len(rows) == len(coef))
	sum, factors := m.narrowRow(m.across[0], dst), m.narrowColumn(0, coef)
	if CoarseIsFaster() {
		coarseCombineAVX2(sum, m.choose(rows), factors)
	} else {
		coarseCombineGo(sum, m.choose(rows), factors)
	}
	m.widenRow(dst, sum)
}

// Rank1 adds u vᵀ to the first rows.
func (m *Coarse) Rank1(u, v []float64) {
	a, x := m.narrowColumn(0, u), m.narrowRow(m.across[0], v)
	if CoarseIsFaster() {
		coarseRank1AVX2(m.rows[:len(u)], a, x)
	} else {
		coarseRank1Go(m.rows[:len(u)], a, x)
	}
}

// Rank2 adds u1 v1ᵀ + u2 v2ᵀ to the first rows, in one pass.
func (m *Coarse) Rank2(u1, v1, u2, v2 []float64) {
	require(len(u1) == len(u2))
	a, b := m.narrowColumn(0, u1), m.narrowColumn(1, u2)
	x, y := m.narrowRow(m.across[0], v1), m.narrowRow(m.across[1], v2)
	if CoarseIsFaster() {
		coarseRank2AVX2(m.rows[:len(u1)], a, x, b, y)
	} else {
		coarseRank2Go(m.rows[:len(u1)], a, x, b, y)
	}
}

// coarseSwaps is Swaps in single precision.
type coarseSwaps struct {
	Rows               [][]float32
	Base, Shift, Curve []float32
	Grad, Diag, Lo, Hi []float32
}

// SwapScan is the function of that name, with the listed rows in place of s.Rows.
func (m *Coarse) SwapScan(best []float64, rows []int, s *Swaps) {
	require(len(s.Base) == len(rows) && len(s.Shift) == len(rows) && len(s.Curve) == len(rows))
	c := coarseSwaps{m.choose(rows), m.narrowColumn(0, s.Base), m.narrowColumn(1, s.Shift), m.narrowColumn(2, s.Curve),
		m.narrowRow(m.across[0], s.Grad), m.narrowRow(m.across[1], s.Diag), m.narrowRow(m.across[2], s.Lo), m.narrowRow(m.across[3], s.Hi)}
	if CoarseIsFaster() {
		coarseScanAVX2(m.across[4], &c)
	} else {
		coarseScanGo(m.across[4], &c)
	}
	m.widenRow(best, m.across[4])
}

func (m *Coarse) choose(rows []int) [][]float32 {
	m.chosen = m.chosen[:0]
	for _, i := range rows {
		m.chosen = append(m.chosen, m.rows[i])
	}
	return m.chosen
}

// narrowRow rounds src into dst, and returns dst with its padding cleared.
func (m *Coarse) narrowRow(dst []float32, src []float64) []float32 {
	require(len(src) == m.cols)
	narrow(dst, src)
	clear(dst[m.cols:])
	return dst
}

// narrowColumn rounds src into the scratch column of the given number.
func (m *Coarse) narrowColumn(i int, src []float64) []float32 {
	m.down[i] = slices.Grow(m.down[i][:0], len(src))
	return narrow(m.down[i], src)
}

func (m *Coarse) widenRow(dst []float64, src []float32) {
	require(len(dst) == m.cols)
	done := 0
	if CoarseIsFaster() {
		done = len(dst) &^ (convertSpan - 1)
		widenAVX2(dst[:done], src)
	}
	widenGo(dst[done:], src[done:])
}

// convertSpan is the number of values that the assembly converts at a time.
const convertSpan = 16

// narrow rounds src into the start of dst, and returns that part.
func narrow(dst []float32, src []float64) []float32 {
	dst, done := dst[:len(src)], 0
	if CoarseIsFaster() {
		done = len(src) &^ (convertSpan - 1)
		narrowAVX2(dst[:done], src)
	}
	narrowGo(dst[done:], src[done:])
	return dst
}

func narrowGo(dst []float32, src []float64) {
	for j := range dst {
		dst[j] = float32(src[j])
	}
}

func widenGo(dst []float64, src []float32) {
	for j := range dst {
		dst[j] = float64(src[j])
	}
}

func coarseCombineGo(dst []float32, rows [][]float32, coef []float32) {
	for i, row := range rows {
		for j := range dst {
			dst[j] += coef[i] * row[j]
		}
	}
}

func coarseRank1Go(rows [][]float32, u, v []float32) {
	for i, row := range rows {
		for j := range v {
			row[j] += u[i] * v[j]
		}
	}
}

func coarseRank2Go(rows [][]float32, u1, v1, u2, v2 []float32) {
	coarseRank1Go(rows, u1, v1)
	coarseRank1Go(rows, u2, v2)
}

func coarseScanGo(best []float32, s *coarseSwaps) {
	for j := range best {
		best[j] = float32(math.Inf(1))
		for i, row := range s.Rows {
			g := s.Grad[j] + s.Shift[i]*row[j]
			d := s.Diag[j] + s.Curve[i]*(row[j]*row[j])
			t := min(max(-g/d, s.Lo[j]), s.Hi[j])
			if value := s.Base[i] + t*(g+d*t/2); value < best[j] {
				best[j] = value
			}
		}
	}
}
