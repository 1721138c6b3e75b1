package exact

import (
	"github.com/ellzero/ellzero/internal/engine/nodes"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

type path = nodes.Path[change]

// A node is a part of the tree that is still to be explored.
type node struct {
	path    *path
	changes int // that it added to the paths in memory
	bound   proof.Bound
	lambda  []float64
	// basis is that of its parent, or nil if the root is as good a start. It
	// serves only as long as the region's relaxation has the same edition.
	basis   *qp.State
	edition int64
}

// Bound implements nodes.Node.
func (n *node) Bound() float64 { return n.bound.Value() }
