package sparse

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A node of the quotient graph starts as a variable. Once eliminated it is an
// element, which stands for the clique of the variables in its list.
type node struct {
	// A variable's list in the pool holds its elements and then its neighbours.
	start            int
	length, elements int32
	// weight counts the variables that this one stands for. It is negated while
	// they are in the pivot's list, and zero for all but principal variables.
	weight int32
	// degree is a variable's approximate external degree, or the weight of an element's list.
	degree int32
	// next and previous link the variables of one degree. In the pivot's list,
	// next links those of one hash, and previous is the hash.
	next, previous int32
	// mark, less the current stamp, is the weight of an element's list outside
	// the pivot's. It is zero once the element is absorbed.
	mark int64
}

// A quotient is the graph of a matrix that is partly eliminated, held in no more
// room than the matrix took.
type quotient struct {
	nodes     []node
	pool      []int32
	byDegree  []int32 // the first variable of each degree
	byHash    []int32
	ring      []int32 // links in a circle the variables that are eliminated together
	least     int32   // no variable has a lower degree
	remaining int32   // the weight of all variables
	stamp     int64   // above every mark between eliminations
	work      int64
}

// minimumDegree returns an order of elimination that causes little fill. It is
// the algorithm of Amestoy, Davis and Duff, "An approximate minimum degree
// ordering algorithm", and takes time nearly linear in the entries in practice.
// Dense rows, which would make that quadratic, are set aside and come last.
func minimumDegree(g graph, team kernel.Team) []int32 {
	q, dense := newQuotient(g)
	order := make([]int32, 0, g.size())
	for polled := int64(0); q.remaining > 0; {
		for q.byDegree[q.least] == none {
			q.least++
		}
		p := q.byDegree[q.least]
		q.eliminate(p)
		order = append(order, p)
		for i := q.ring[p]; i != p; i = q.ring[i] {
			order = append(order, i)
		}
		if q.work > polled+pollInterval {
			polled = q.work
			team.PollAfter(indirectWork * q.work)
		}
	}
	return append(order, dense...)
}

func newQuotient(g graph) (q *quotient, dense []int32) {
	n := g.size()
	q = &quotient{
		nodes: make([]node, n), pool: make([]int32, 0, len(g.index)+len(g.index)/4+2*int(n)),
		byDegree: filled(n+1, none), byHash: filled(n, none), ring: make([]int32, n), stamp: 2,
	}
	most := int(10 * math.Sqrt(float64(n)))
	for i := range n {
		if len(g.neighbours(i)) > most {
			dense = append(dense, i)
		} else {
			q.nodes[i].weight = 1
			q.remaining++
		}
	}
	for i := range n {
		v := &q.nodes[i]
		if v.weight == 0 {
			continue
		}
		v.start, v.mark, q.ring[i] = len(q.pool), 1, i
		for _, j := range g.neighbours(i) {
			if len(dense) == 0 || q.nodes[j].weight != 0 {
				q.pool = append(q.pool, j)
			}
		}
		v.length = int32(len(q.pool) - v.start)
		v.degree = v.length
		q.link(i)
	}
	return q, dense
}

func (q *quotient) list(v *node) []int32 { return q.pool[v.start:][:v.length] }

func (q *quotient) link(i int32) {
	v := &q.nodes[i]
	v.previous, v.next = none, q.byDegree[v.degree]
	if v.next != none {
		q.nodes[v.next].previous = i
	}
	q.byDegree[v.degree] = i
	q.least = min(q.least, v.degree)
}

func (q *quotient) unlink(v *node) {
	if v.next != none {
		q.nodes[v.next].previous = v.previous
	}
	if v.previous != none {
		q.nodes[v.previous].next = v.next
	} else {
		q.byDegree[v.degree] = v.next
	}
}

// join makes j, and all that it stands for, follow i in the order.
func (q *quotient) join(i, j int32) {
	q.ring[i], q.ring[j] = q.ring[j], q.ring[i]
	q.nodes[j].weight, q.nodes[j].length = 0, 0
}

// eliminate turns the variable p into an element.
func (q *quotient) eliminate(p int32) {
	pivot := &q.nodes[p]
	q.unlink(pivot)
	q.remaining -= pivot.weight
	pivot.weight = 0
	q.formElement(pivot)
	clique := q.list(pivot)
	q.measureElements(clique)
	for _, i := range clique {
		q.prune(i, p)
	}
	q.stamp += int64(len(q.nodes)) + 1
	q.mergeTwins(clique)

	kept := clique[:0]
	for _, i := range clique {
		if v := &q.nodes[i]; v.weight != 0 {
			v.weight = -v.weight
			v.degree = min(v.degree+pivot.degree, q.remaining) - v.weight
			q.link(i)
			kept = append(kept, i)
		}
	}
	pivot.length = int32(len(kept))
}

// formElement replaces the pivot's list by the union of its neighbours and of
// its elements' lists. Those elements are absorbed.
func (q *quotient) formElement(pivot *node) {
	if pivot.elements > 0 && cap(q.pool)-len(q.pool) < int(pivot.degree) {
		q.compact()
	}
	old := q.list(pivot)
	clique := old[:0]
	if pivot.elements > 0 {
		pivot.start, clique = len(q.pool), q.pool[len(q.pool):]
	}
	pivot.degree = 0
	take := func(variables []int32) {
		for _, i := range variables {
			if v := &q.nodes[i]; v.weight > 0 {
				pivot.degree += v.weight
				v.weight = -v.weight
				q.unlink(v)
				clique = append(clique, i)
			}
		}
	}
	for _, e := range old[:pivot.elements] {
		element := &q.nodes[e]
		take(q.list(element))
		element.mark, element.length = 0, 0
	}
	take(old[pivot.elements:])
	if pivot.elements > 0 {
		q.pool = q.pool[:len(q.pool)+len(clique)]
	}
	pivot.length, pivot.elements = int32(len(clique)), 0
}

// compact copies the lists that are in use, which never grow in total, to a new pool.
func (q *quotient) compact() {
	pool := make([]int32, 0, cap(q.pool))
	for i := range q.nodes {
		v := &q.nodes[i]
		if v.length == 0 {
			v.start = 0
			continue
		}
		list := q.list(v)
		v.start = len(pool)
		pool = append(pool, list...)
	}
	q.pool = pool
}

// measureElements marks each element that meets the clique with its weight outside it.
func (q *quotient) measureElements(clique []int32) {
	nodes, stamp := q.nodes, q.stamp
	for _, i := range clique {
		v := &nodes[i]
		q.work += int64(v.length)
		for _, e := range q.pool[v.start:][:v.elements] {
			switch element := &nodes[e]; {
			case element.mark >= stamp:
				element.mark += int64(v.weight)
			case element.mark != 0:
				element.mark = stamp + int64(element.degree+v.weight)
			}
		}
	}
}

// prune drops from the list of i all that the new element p covers, and adds p.
// It leaves in i's degree a bound on the part that is outside p.
func (q *quotient) prune(i, p int32) {
	nodes, v := q.nodes, &q.nodes[i]
	list := q.list(v)
	var (
		kept    int32
		outside int64
		hash    uint32
	)
	for _, e := range list[:v.elements] {
		element := &nodes[e]
		if beyond := element.mark - q.stamp; beyond > 0 {
			outside += beyond
			hash += uint32(e)
			list[kept] = e
			kept++
		} else { // aggressive absorption
			element.mark, element.length = 0, 0
		}
	}
	elements := kept
	for _, j := range list[v.elements:] {
		if weight := nodes[j].weight; weight > 0 {
			outside += int64(weight)
			hash += uint32(j)
			list[kept] = j
			kept++
		}
	}
	if kept == 0 { // mass elimination: i causes no fill after p
		nodes[p].degree += v.weight
		q.remaining += v.weight
		q.join(p, i)
		return
	}
	// There is room, since the list has lost p or an element that p absorbed.
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = p
	v.length, v.elements = kept+1, elements+1
	v.degree = int32(min(int64(v.degree), outside))
	v.previous = int32(hash % uint32(len(nodes)))
	v.next, q.byHash[v.previous] = q.byHash[v.previous], i
}

// mergeTwins makes one supervariable of the clique's variables that have equal lists.
func (q *quotient) mergeTwins(clique []int32) {
	nodes := q.nodes
	for _, member := range clique {
		if nodes[member].weight == 0 {
			continue
		}
		hash := nodes[member].previous
		first := q.byHash[hash]
		q.byHash[hash] = none
		for i := first; i != none && nodes[i].next != none; i = nodes[i].next {
			v := &nodes[i]
			for _, k := range q.list(v)[1:] {
				nodes[k].mark = q.stamp
			}
			for last := v; last.next != none; {
				j := last.next
				if other := &nodes[j]; other.length == v.length && q.allMarked(q.list(other)[1:]) {
					v.weight += other.weight
					last.next = other.next
					q.join(i, j)
				} else {
					last = other
				}
			}
			q.stamp++
		}
	}
}

func (q *quotient) allMarked(list []int32) bool {
	for _, k := range list {
		if q.nodes[k].mark != q.stamp {
			return false
		}
	}
	return true
}
