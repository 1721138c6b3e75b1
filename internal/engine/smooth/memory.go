package smooth

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A Memory is the L-BFGS approximation of an inverse Hessian: the latest steps
// s and the changes y of the gradient along them (Nocedal, "Updating
// quasi-Newton matrices with limited storage").
type Memory struct {
	s, y        kernel.Matrix // rings with one spare row
	rho, alpha  []float64
	next, count int
	gamma       float64
}

// NewMemory returns an empty memory for size pairs of n-vectors.
func NewMemory(n, size int) *Memory {
	return &Memory{s: kernel.NewMatrix(size+1, n), y: kernel.NewMatrix(size+1, n),
		rho: make([]float64, size+1), alpha: make([]float64, size+1)}
}

// Reset forgets every pair.
func (m *Memory) Reset() { m.count = 0 }

// Len returns the number of pairs held.
func (m *Memory) Len() int { return m.count }

// Next returns the vectors to fill before Push.
func (m *Memory) Next() (s, y []float64) { return m.s.Row(m.next), m.y.Row(m.next) }

// Push keeps the pair in Next if its curvature is positive.
func (m *Memory) Push() {
	s, y := m.Next()
	sy, yy := kernel.Dot(s, y), kernel.Dot(y, y)
	if !(sy > curvatureTol*math.Sqrt(yy)*kernel.Norm(s)) || sy < underflow || yy < underflow {
		return
	}
	m.rho[m.next], m.gamma = 1/sy, sy/yy
	m.next, m.count = (m.next+1)%len(m.rho), min(m.count+1, len(m.rho)-1)
}

// Apply multiplies v by the inverse Hessian in 4n·Len multiplications. An empty memory leaves v alone.
func (m *Memory) Apply(v []float64) {
	if m.count == 0 {
		return
	}
	slot := func(age int) int { return (m.next - 1 - age + len(m.rho)) % len(m.rho) }
	for age := range m.count {
		i := slot(age)
		m.alpha[i] = m.rho[i] * kernel.Dot(m.s.Row(i), v)
		kernel.Axpy(-m.alpha[i], m.y.Row(i), v)
	}
	kernel.Scale(m.gamma, v)
	for age := m.count - 1; age >= 0; age-- {
		i := slot(age)
		kernel.Axpy(m.alpha[i]-m.rho[i]*kernel.Dot(m.y.Row(i), v), m.s.Row(i), v)
	}
}
