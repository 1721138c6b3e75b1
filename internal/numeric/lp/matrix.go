package lp

import (
	"math"
	"sync"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// matrix is the scaled matrix R A C, where R and C are diagonal and hold powers
// of two, so that scaling rounds nothing. Its columns are a copy; its rows are
// the caller's, scaled as they are used. Once built it never changes.
type matrix struct {
	rows               []Row
	columns            []line
	rowScale, colScale []float64

	mu    sync.Mutex
	built bool
}

const (
	scalingPasses = 6
	maxExponent   = 200
)

// build scales and transposes the matrix, unless that is done. It returns false if stopped.
func (a *matrix) build(stop func() bool) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !a.built {
		counts, ok := a.scaleGeometrically(stop)
		a.built = ok && a.transpose(counts, stop)
	}
	return a.built
}

// exponent returns ⌊log₂|v|⌋ for a normal v.
func exponent(v float64) int { return int(math.Float64bits(v)>>52&0x7ff) - 1023 }

func powerOfTwo(e int) float64 { return math.Ldexp(1, min(max(e, -maxExponent), maxExponent)) }

// scaleGeometrically sets the scales so that the entries of each row and column have a
// geometric mean near one, and returns the columns' numbers of nonzeros.
func (a *matrix) scaleGeometrically(stop func() bool) (counts []int, ok bool) {
	n := len(a.columns)
	shift, sums := make([]int, n), make([]int, n)
	counts = make([]int, n)
	for range scalingPasses {
		clear(sums)
		clear(counts)
		for i := range a.rows {
			if i%16 == 0 && stop() {
				return nil, false
			}
			r := &a.rows[i]
			sum, count := 0, 0
			for k, v := range r.Value {
				if v != 0 {
					sum += exponent(v) + shift[r.Variable(k)]
					count++
				}
			}
			e := -mean(sum, count)
			a.rowScale[i] = powerOfTwo(e)
			for k, v := range r.Value {
				if v != 0 {
					j := r.Variable(k)
					sums[j] += exponent(v) + e
					counts[j]++
				}
			}
		}
		change := 0
		for j, old := range shift {
			shift[j] = -mean(sums[j], counts[j])
			change = max(change, shift[j]-old, old-shift[j])
		}
		if change <= 1 {
			break
		}
	}
	return counts, true
}

func mean(sum, count int) int { return int(math.Round(float64(sum) / float64(max(count, 1)))) }

// transpose makes the columns, each scaled to a largest entry in [1, 2).
func (a *matrix) transpose(counts []int, stop func() bool) bool {
	m := len(a.rows)
	sparse := 0
	for _, count := range counts {
		if !worthFull(count, m) {
			sparse += count
		}
	}
	index, value := make([]int32, sparse), make([]float64, sparse)
	for j, count := range counts {
		if j%64 == 0 && stop() {
			return false
		}
		if worthFull(count, m) {
			a.columns[j] = line{value: make([]float64, m)}
			continue
		}
		a.columns[j] = line{index[:0:count], value[:0:count]}
		index, value = index[count:], value[count:]
	}
	for i := range a.rows {
		if i%16 == 0 && stop() {
			return false
		}
		r := &a.rows[i]
		for k, v := range r.Value {
			switch c := &a.columns[r.Variable(k)]; {
			case v == 0:
			case c.index == nil:
				c.value[i] = v * a.rowScale[i]
			default:
				c.push(int32(i), v*a.rowScale[i])
			}
		}
	}
	for j, c := range a.columns {
		if j%64 == 0 && stop() {
			return false
		}
		a.colScale[j] = 1
		if counts[j] > 0 {
			a.colScale[j] = powerOfTwo(-exponent(kernel.MaxAbs(c.value)))
			kernel.Scale(a.colScale[j], c.value)
		}
	}
	return true
}

// addColumn adds t times column j of [R A C, -I] to dst, and returns the work.
func (a *matrix) addColumn(dst []float64, j int, t float64) int64 {
	if n := len(a.columns); j >= n {
		dst[j-n] -= t
		return sparseCost
	}
	a.columns[j].addTo(dst, t)
	return a.columns[j].cost()
}

// price sets dst to yᵀ[R A C, -I], and returns the work.
func (a *matrix) price(dst, y []float64) int64 {
	n, work := len(a.columns), int64(sparseCost*len(dst)/2)
	clear(dst[:n])
	for i, t := range y {
		dst[n+i] = -t
		if t == 0 {
			continue
		}
		work += a.rows[i].addTo(dst, t*a.rowScale[i])
	}
	for j, scale := range a.colScale {
		dst[j] *= scale
	}
	return work
}
