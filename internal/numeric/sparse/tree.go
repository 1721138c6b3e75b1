package sparse

// An elimination is an order of the variables, with the shape of the factor that
// it gives. Steps are numbered from zero, and column k of L belongs to step k.
type elimination struct {
	order  []int32 // the variable of each step
	step   []int32 // the step of each variable
	parent []int32 // the first row below the diagonal of each column, or none
	count  []int32 // the entries of each column, with the diagonal
}

// eliminationOf renumbers an order, without changing its fill, so that each
// subtree of the elimination tree takes consecutive steps.
func eliminationOf(g graph, order []int32) elimination {
	n := g.size()
	e := elimination{order: make([]int32, n), step: make([]int32, n), parent: make([]int32, n)}
	for k, i := range order {
		e.step[i] = int32(k)
	}
	parent := eliminationTree(g, order, e.step)
	post := postorder(parent)
	for k, i := range order {
		e.order[post[k]], e.step[i], e.parent[post[k]] = i, post[k], none
		if parent[k] != none {
			e.parent[post[k]] = post[parent[k]]
		}
	}
	e.count = e.columnCounts(g)
	return e
}

// eliminationTree returns each step's parent (Liu, "The role of elimination
// trees in sparse factorization").
func eliminationTree(g graph, order, step []int32) []int32 {
	parent, ancestor := make([]int32, len(order)), make([]int32, len(order))
	for k := range g.size() {
		parent[k], ancestor[k] = none, k
		for _, i := range g.neighbours(order[k]) {
			for j := step[i]; j < k; {
				next := ancestor[j]
				ancestor[j] = k
				if next == j {
					parent[j] = k
					break
				}
				j = next
			}
		}
	}
	return parent
}

// postorder returns each node's place in a postorder that keeps siblings in
// their order. Parents must follow their children.
func postorder(parent []int32) []int32 {
	n := int32(len(parent))
	size := filled(n, 1)
	for k, p := range parent {
		if p != none {
			size[p] += size[k]
		}
	}
	// Once a node is placed, its size gives way to the end of its children's room.
	place, end := make([]int32, n), size
	for k := n - 1; k >= 0; k-- {
		room := &n
		if parent[k] != none {
			room = &end[parent[k]]
		}
		place[k] = *room - 1
		*room -= size[k]
		end[k] = place[k]
	}
	return place
}

// columnCounts takes time nearly linear in the entries of A, however many L has
// (Gilbert, Ng and Peyton, "An efficient algorithm to compute row and column
// counts for sparse Cholesky factorization").
//
// Row i of L is the union of the paths up to i from the entries of row i of A.
// So put 1 on each entry, −1 where its path meets that of the entry before it,
// and −1 on i's parent: the sum over a subtree is 1 just if its root is in the row.
func (e elimination) columnCounts(g graph) []int32 {
	n := g.size()
	count, latest, link := make([]int32, n), filled(n, none), make([]int32, n)
	for k := range n {
		link[k] = k
	}
	for k := range n {
		if latest[k] == none { // the row is its diagonal alone
			count[k]++
		}
		for _, variable := range g.neighbours(e.order[k]) {
			i := e.step[variable]
			if i < k {
				continue
			}
			count[k]++
			if meet := latest[i]; meet != none {
				for link[meet] != meet {
					link[meet] = link[link[meet]]
					meet = link[meet]
				}
				count[meet]--
			}
			latest[i] = k
		}
		if p := e.parent[k]; p != none {
			link[k] = p
			count[p] += count[k] - 1
		}
	}
	return count
}
