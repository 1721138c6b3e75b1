package exact

// A cellSet is the cells still open to a variable: those from first to last,
// both of which are open, without the excluded ones. Only cells below 64 can be
// excluded in the middle; beyond that the range is divided instead.
type cellSet struct {
	first, last int32
	excluded    uint64
}

const maxExcluded = 64

func only(cell int) cellSet { return cellSet{first: int32(cell), last: int32(cell)} }

func (s cellSet) has(cell int) bool {
	return int(s.first) <= cell && cell <= int(s.last) && s.excluded>>uint(cell)&1 == 0
}

func (s cellSet) decided() bool { return s.first == s.last }

// without returns s less a cell, which must not be its only one. It returns s
// itself if that cannot be recorded.
func (s cellSet) without(cell int) cellSet {
	switch {
	case cell == int(s.first):
		return s.between(cell+1, int(s.last))
	case cell == int(s.last):
		return s.between(int(s.first), cell-1)
	case cell < maxExcluded:
		s.excluded |= 1 << uint(cell)
	}
	return s
}

// between returns the cells of s from first to last, of which there must be one.
func (s cellSet) between(first, last int) cellSet {
	for !s.has(first) {
		first++
	}
	for !s.has(last) {
		last--
	}
	s.first, s.last = int32(first), int32(last)
	return s
}

// A change narrows the cells of one variable.
type change struct {
	j   int
	set cellSet
}
