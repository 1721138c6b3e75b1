package exact

import (
	"sync/atomic"

	"github.com/ellzero/ellzero/internal/engine/hessian"
)

// maxCached is the most memory, in entries, for rows of a Hessian that is too large to form.
const maxCached = 24 << 20

// A rowCache serves the rows of R = H − diag(d), computing each when it is
// first asked for. It is safe for concurrent use once prefetch is nil.
type rowCache struct {
	h    *hessian.Operator
	d    []float64
	rows []atomic.Pointer[[]float64]
	held atomic.Int64
	// prefetch, if set, lists rows likely to be wanted soon. A batch costs
	// little more than one row, since both read the whole factor.
	prefetch func() []int
}

func newRowCache(h *hessian.Operator, d []float64) *rowCache {
	return &rowCache{h: h, d: d, rows: make([]atomic.Pointer[[]float64], h.Dim())}
}

// Row implements qp.Hessian.
func (c *rowCache) Row(j int) []float64 {
	if row := c.rows[j].Load(); row != nil {
		return *row
	}
	index := []int{j}
	if c.prefetch != nil {
		for _, i := range c.prefetch() {
			if i != j && !c.has(i) {
				index = append(index, i)
			}
		}
	}
	batch := c.h.Rows(index)
	for at, i := range index {
		row := batch.Row(at)
		row[i] -= c.d[i]
		if c.rows[i].CompareAndSwap(nil, &row) {
			c.held.Add(1)
		}
	}
	return *c.rows[j].Load()
}

func (c *rowCache) has(j int) bool { return c.rows[j].Load() != nil }

// work returns what the rows have cost so far. A nil cache has cost nothing and is never full.
func (c *rowCache) work() int64 {
	if c == nil {
		return 0
	}
	return c.held.Load() * int64(c.h.Dim()*(c.h.Factor().Cols/2+8))
}

func (c *rowCache) full() bool { return c != nil && c.held.Load()*int64(c.h.Dim()) > maxCached }
