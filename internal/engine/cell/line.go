package cell

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/compensated"
)

// A line is the values of one variable, cut at the ends of its terms' pieces into
// segments, on each of which every term is affine. Segment 2i+1 is the point
// breaks[i], and the even ones are the open intervals about those points.
type line struct {
	breaks  []float64
	apart   []float64 // the breaks that join no neighbour
	terms   int
	table   []Entry // for each segment, one for each term
	scratch []Entry
}

func isBreak(segment int) bool { return segment%2 == 1 }

// cut starts afresh with the given terms.
func (l *line) cut(terms []term, apart []float64) {
	l.terms, l.apart, l.breaks = len(terms), apart, append(l.breaks[:0], apart...)
	for _, t := range terms {
		if t.pieces == nil {
			l.addBreak(t.center)
		}
		for _, piece := range t.pieces {
			l.addBreak(piece.Lo)
			l.addBreak(piece.Hi)
		}
	}
	slices.Sort(l.breaks)
	l.breaks = slices.Compact(l.breaks)
	size := (2*len(l.breaks) + 1) * l.terms
	l.table = slices.Grow(l.table[:0], size)[:size]
	clear(l.table)
	inf := math.Inf(1)
	for k, t := range terms {
		if t.pieces == nil {
			l.paint(k, t.center, inf, Entry{t.row, t.weight, t.center, 0})
			l.paint(k, -inf, t.center, Entry{t.row, -t.weight, t.center, 0})
		}
		for _, piece := range slices.Backward(t.pieces) { // so that the first prevails
			l.paint(k, piece.Lo, piece.Hi, Entry{t.row, piece.Slope, 0, piece.Offset})
		}
	}
}

func (l *line) addBreak(x float64) {
	if n := len(l.breaks); !math.IsInf(x, 0) && (n == 0 || l.breaks[n-1] != x) {
		l.breaks = append(l.breaks, x)
	}
}

func (l *line) paint(term int, lo, hi float64, e Entry) {
	if e.Slope == 0 && e.Offset == 0 {
		e = Entry{}
	}
	for s, last := l.segment(lo), l.segment(hi); s <= last; s++ {
		l.table[s*l.terms+term] = e
	}
}

// segment returns the segment that holds x.
func (l *line) segment(x float64) int {
	lo, hi := 0, len(l.breaks)
	for lo < hi {
		switch mid := (lo + hi) / 2; {
		case x < l.breaks[mid]:
			hi = mid
		case x > l.breaks[mid]:
			lo = mid + 1
		default:
			return 2*mid + 1
		}
	}
	return 2 * lo
}

func (l *line) row(segment int) []Entry { return l.table[segment*l.terms:][:l.terms] }

// between returns the break at which two adjacent segments meet.
func (l *line) between(a, b int) float64 { return l.breaks[min(a, b)/2] }

// alike reports whether two adjacent segments can be one cell.
func (l *line) alike(a, b int) bool {
	return slices.Equal(l.row(a), l.row(b)) && !slices.Contains(l.apart, l.between(a, b))
}

// jump returns the most that a term changes where two adjacent segments meet, as a part of its size.
func (l *line) jump(a, b int) (most float64) {
	x := l.between(a, b)
	if slices.Contains(l.apart, x) {
		return math.Inf(1)
	}
	others := l.row(b)
	for k, e := range l.row(a) {
		f := others[k]
		if e == f {
			continue
		}
		u, v := x-e.Center, x-f.Center // exact: a center is zero, or else it is x
		change := compensated.Sum{}.Plus(e.Slope, u).Plus(e.Offset, 1).Plus(f.Slope, -v).Plus(f.Offset, -1).Value()
		if change != 0 {
			most = max(most, math.Abs(change)/(math.Abs(e.Slope*u)+math.Abs(e.Offset)+math.Abs(f.Slope*v)+math.Abs(f.Offset)))
		}
	}
	return most
}

// end returns where a cell ends whose outermost segment lies next to the one beyond.
func (l *line) end(segment, beyond int, inward float64) float64 {
	x := l.between(segment, beyond)
	if isBreak(segment) || l.jump(segment, beyond) <= continuous {
		return x
	}
	return math.Nextafter(x, inward)
}

// entriesIn returns the entries of a segment that are not zero, until the next call.
func (l *line) entriesIn(segment int) []Entry {
	l.scratch = l.scratch[:0]
	for _, e := range l.row(segment) {
		if e != (Entry{}) {
			l.scratch = append(l.scratch, e)
		}
	}
	return l.scratch
}
