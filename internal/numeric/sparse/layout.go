package sparse

import (
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

const (
	// widest is the most columns in a supernode. A wider one is split, so that
	// nearly all of its work is in products of matrices.
	widest = 96
	// shortest is the least height at which columns gain by being stored together.
	shortest = 8
	// One in paddingShare of a supernode's entries may be a zero that is stored
	// only to let its columns share their rows.
	paddingShare = 8
)

// A supernode is a run of columns of L with the same rows, stored as a dense
// block, column after column. Its first rows are its own columns.
type supernode struct {
	first, width, height int32
	rows, values         int // where these start
	updates              int // where these end
}

// An update is what a supernode takes from an earlier one: the source's rows
// from, …, from+columns−1 are columns of the target.
type update struct{ source, from, columns int32 }

// A layout says where the entries of L are, and in what order they are computed.
type layout struct {
	supernodes []supernode
	rows       []int32
	updates    []update
	place      []int // of each entry of A among the values
}

func (l *layout) rowsOf(s *supernode) []int32 { return l.rows[s.rows:][:s.height] }

// block returns the transpose of a supernode's part of L.
func (f *LDL) block(s *supernode) kernel.Matrix {
	width, height := int(s.width), int(s.height)
	return kernel.Matrix{Rows: width, Cols: height, Stride: height, Data: f.values[s.values:][:width*height]}
}

// allocate makes all that a factorisation needs. The values, which are the
// largest part, go first and through the memory guard.
func (f *LDL) allocate() {
	l := layout{supernodes: f.partition()}
	var rows, values, width, height int
	for k := range l.supernodes {
		s := &l.supernodes[k]
		s.rows, s.values = rows, values
		rows += int(s.height)
		values += int(s.width) * int(s.height)
		width, height = max(width, int(s.width)), max(height, int(s.height))
	}
	n := len(f.order)
	f.values, f.pivots = memory.Floats(values), make([]float64, n)
	f.scratch = scratch{
		local: make([]int32, n), relative: make([]int32, height), x: make([]float64, n),
		scaled: make([]float64, width*width), product: memory.Floats(width * height),
	}
	l.rows = make([]int32, rows)
	f.trace(&l)
	f.layout = l
}

// partition divides the columns into supernodes.
func (e elimination) partition() []supernode {
	supernodes := make([]supernode, 0, len(e.order))
	var padding int64
	for k, count := range e.count {
		if k > 0 && e.parent[k-1] == int32(k) {
			s := &supernodes[len(supernodes)-1]
			height := s.width + count
			padding += int64(s.width) * int64(height-s.height)
			if s.width < widest && s.height >= shortest && padding*paddingShare <= int64(s.width+1)*int64(height+count)/2 {
				s.width, s.height = s.width+1, height
				continue
			}
		}
		supernodes, padding = append(supernodes, supernode{first: int32(k), width: 1, height: count}), 0
	}
	return supernodes
}

// trace fills in a layout, row by row of L: row i is in the supernodes on the
// paths up the tree from the entries of row i of A.
func (f *LDL) trace(l *layout) {
	type progress struct{ parent, rows, lastRow, lastUpdate int32 }
	owner, state := make([]int32, len(f.order)), make([]progress, len(l.supernodes))
	for k := len(state) - 1; k >= 0; k-- {
		s := &l.supernodes[k]
		for j := range s.width {
			owner[s.first+j] = int32(k)
		}
		state[k] = progress{parent: none, lastRow: none}
		if p := f.parent[s.first+s.width-1]; p != none {
			state[k].parent = owner[p]
		}
	}
	start, entries := f.entriesByRow()
	l.place = make([]int, len(entries))
	l.updates = make([]update, 0, min(len(l.rows)-len(f.order), 2*len(entries)))
	for k := range l.supernodes {
		target, firstUpdate := &l.supernodes[k], len(l.updates)
		f.team.PollAfter(indirectWork * int64(firstUpdate))
		for i := target.first; i < target.first+target.width; i++ {
			l.rows[target.rows+int(state[k].rows)] = i
			state[k].rows++
			state[k].lastRow = i
			for _, entry := range entries[start[i]:start[i+1]] {
				home := owner[entry.column]
				for source := home; state[source].lastRow != i; source = state[source].parent {
					at := &state[source]
					if at.lastRow < target.first {
						at.lastUpdate = int32(len(l.updates) - firstUpdate)
						l.updates = append(l.updates, update{source: source, from: at.rows})
					}
					l.updates[firstUpdate+int(at.lastUpdate)].columns++
					l.rows[l.supernodes[source].rows+int(at.rows)] = i
					at.rows++
					at.lastRow = i
				}
				s := &l.supernodes[home]
				l.place[entry.index] = s.values + int(entry.column-s.first)*int(s.height) + int(state[home].rows) - 1
			}
		}
		target.updates = len(l.updates)
	}
}

// An entry of the lower triangle of P A Pᵀ has an index among the values of A.
type entry struct{ column, index int32 }

func (f *LDL) entriesByRow() (start []int32, entries []entry) {
	a, n := f.pattern, len(f.order)
	start = make([]int32, n+2)
	for j, column := range f.step {
		for _, i := range a.Index[a.Start[j]:a.Start[j+1]] {
			start[max(f.step[i], column)+2]++
		}
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	entries = make([]entry, start[n+1])
	for j, column := range f.step {
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			row := f.step[a.Index[k]]
			next := &start[max(row, column)+1]
			entries[*next] = entry{min(row, column), k}
			*next++
		}
	}
	return start[:n+1], entries
}
