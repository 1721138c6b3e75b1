package exact

import (
	"github.com/ellzero/ellzero/internal/engine/nodes"
	"github.com/ellzero/ellzero/internal/engine/proof"
)

type (
	path = nodes.Path[change]
	pool = nodes.Pool[*node]
)

// A node is a part of the tree that is still to be explored.
type node struct {
	path   *path
	bound  proof.Bound
	lambda []float64
}

// Bound implements nodes.Node.
func (n *node) Bound() float64 { return n.bound.Value() }
