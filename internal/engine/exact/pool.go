package exact

import (
	"cmp"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/nodes"
)

const (
	// About the most bytes that a region's open nodes take, and their bases.
	pathMemory, basisMemory = 64 << 20, 128 << 20
	// The bytes of a node with the two links of its path, and of a change.
	nodeBytes, changeBytes = 144, 24
)

// A pool keeps open nodes within their memory. Depth-first search stalls the bound, so it
// comes last: a basis is many times larger than its node and only saves work, so bases go first.
type pool struct {
	nodes.Pool[*node]
	pathRoom, basisRoom int64

	count, paths int64 // all nodes so far, and their bytes
	bases        int64 // the bytes of the open nodes' bases
}

func (p *pool) put(n *node) {
	p.count++
	p.paths += int64(nodeBytes + changeBytes*n.changes + 8*len(n.lambda))
	p.Capacity = int(p.pathRoom * p.count / p.paths)
	p.Put(n)
	p.bases += n.basisBytes()
	if p.bases > p.basisRoom {
		p.shed()
	}
}

func (p *pool) take() *node {
	n := p.Take()
	p.bases -= n.basisBytes()
	return n
}

// shed frees a quarter of the bases' room, from the nodes whose turn will come last.
func (p *pool) shed() {
	holders := slices.DeleteFunc(p.All(), func(n *node) bool { return n.basis == nil })
	slices.SortFunc(holders, func(a, b *node) int { return cmp.Compare(b.Bound(), a.Bound()) })
	for _, n := range holders {
		if 4*p.bases <= 3*p.basisRoom {
			return
		}
		p.bases -= n.basisBytes()
		n.basis = nil
	}
}

func (n *node) basisBytes() int64 {
	if n.basis == nil {
		return 0
	}
	return n.basis.Bytes()
}
