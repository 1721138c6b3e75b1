// Package nodes holds what the trees share: their open nodes, and the score of a branch.
//
// Nodes are selected by best bound, as by Land and Doig ("An automatic method of
// solving discrete programming problems"), at O(log n) each among n. Once memory
// is short they are selected depth first.
package nodes

import (
	"cmp"
	"container/heap"
	"slices"
)

// A Path is the changes that lead from the root, which is nil, to a node.
// Relatives share their common part.
type Path[Change any] struct {
	above   *Path[Change]
	changes []Change
}

// Extend returns the path followed by changes, which it keeps.
func (p *Path[Change]) Extend(changes []Change) *Path[Change] {
	if len(changes) == 0 {
		return p
	}
	return &Path[Change]{p, changes}
}

// Replay applies the changes in order.
func (p *Path[Change]) Replay(apply func(Change)) {
	if p != nil {
		p.above.Replay(apply)
		for _, c := range p.changes {
			apply(c)
		}
	}
}

// A Node is a part of the tree that is still to be explored.
type Node interface {
	// Bound returns a value that no point of the node is below.
	Bound() float64
}

// A Pool holds the open nodes and hands out those with the least bounds. Once
// it is at Capacity further nodes go on a stack, which is served first: the
// search is then depth first, and the stack grows no further than the tree is deep.
type Pool[N Node] struct {
	Capacity int

	byBound  nodeHeap[N]
	overflow []N
}

// Len returns the number of nodes.
func (p *Pool[N]) Len() int { return len(p.byBound) + len(p.overflow) }

// All returns a new list of the nodes.
func (p *Pool[N]) All() []N { return slices.Concat(p.byBound, p.overflow) }

// Put adds a node.
func (p *Pool[N]) Put(n N) {
	if len(p.byBound) < p.Capacity {
		heap.Push(&p.byBound, n)
	} else {
		p.overflow = append(p.overflow, n)
	}
}

// Take removes the next node, of which there must be one.
func (p *Pool[N]) Take() N {
	if len(p.overflow) > 0 {
		return pop(&p.overflow)
	}
	return heap.Pop(&p.byBound).(N)
}

// Least returns a node with the least bound, of which there must be one.
func (p *Pool[N]) Least() N {
	byBound := func(a, b N) int { return cmp.Compare(a.Bound(), b.Bound()) }
	return slices.MinFunc(slices.Concat(p.byBound[:min(1, len(p.byBound))], p.overflow), byBound)
}

type nodeHeap[N Node] []N

func (h nodeHeap[N]) Len() int           { return len(h) }
func (h nodeHeap[N]) Less(a, b int) bool { return h[a].Bound() < h[b].Bound() }
func (h nodeHeap[N]) Swap(a, b int)      { h[a], h[b] = h[b], h[a] }
func (h *nodeHeap[N]) Push(n any)        { *h = append(*h, n.(N)) }
func (h *nodeHeap[N]) Pop() any          { return pop((*[]N)(h)) }

func pop[N any](list *[]N) N {
	last := len(*list) - 1
	n := (*list)[last]
	clear((*list)[last:])
	*list = (*list)[:last]
	return n
}
