package table

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
)

// splitter cuts lines into cells and hands them to a builder.
type splitter struct {
	*builder
	lines  *lineReader
	sep    byte
	quoted []byte // the current quoted cell, unescaped
}

func (b *builder) loadText(r io.Reader) error {
	s := splitter{builder: b, lines: newLineReader(r)}
	head := s.lines.preview()
	if len(head) > 0 && separatorLine.Match(head[0]) {
		s.sep = separatorLine.FindSubmatch(head[0])[1][0]
		s.lines.next()
	} else {
		s.sep = detectSeparator(head)
	}
	b.t.sep = s.sep
	var err error
	for line, ok := s.lines.next(); ok && err == nil; line, ok = s.lines.next() {
		number := s.lines.number
		if err = s.split(line); err == nil {
			err = b.endRow(number)
		}
		if err != nil {
			err = fmt.Errorf("line %d: %w", number, err)
		}
	}
	return cmp.Or(s.lines.err(), err)
}

// split adds the cells of the row that starts with line.
func (s *splitter) split(line []byte) error {
	if len(s.t.rows) > 0 && bytes.HasPrefix(line, []byte("# ")) || bytes.HasPrefix(line, []byte("```")) {
		return nil // a comment, or the fence around a pasted table
	}
	for len(s.cells) <= MaxColumns {
		line = s.plainRun(line)
		for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && s.sep != '\t') {
			line = line[1:]
		}
		if len(line) == 0 && s.sep == spaces {
			return nil
		}
		cell, rest, err := s.cut(line)
		if err != nil {
			return err
		}
		s.add(cell)
		if len(rest) == 0 {
			return nil
		}
		line = rest[1:]
	}
	return nil // endRow refuses the row
}

// plainRun is the hot loop: it consumes leading cells that are blank or plain decimals
// followed by the separator, in one pass over their bytes.
func (s *splitter) plainRun(line []byte) []byte {
	point := s.t.mark.char()
	if point == s.sep || !s.convertsHere() {
		return line
	}
	for len(s.cells) <= MaxColumns {
		v, n := plainDecimal(line, point)
		if n == len(line) || line[n] != s.sep || n == 0 && s.sep == spaces {
			break
		}
		if n == 0 {
			v = textCell(0)
		}
		s.cells = append(s.cells, v)
		line = line[n+1:]
	}
	return line
}

// cut returns the first cell of line and the rest, from its separator on.
func (s *splitter) cut(line []byte) (cell, rest []byte, err error) {
	if bytes.HasPrefix(line, []byte(`="`)) { // how exports stop Excel from dropping leading zeros
		line = line[1:]
	}
	if len(line) == 0 || line[0] != '"' {
		end := s.cellEnd(line)
		return line[:end], line[end:], nil
	}
	if line, err = s.unquote(line[1:]); err != nil {
		return nil, nil, err
	}
	end := s.cellEnd(line)
	s.quoted = append(s.quoted, line[:end]...)
	return s.quoted, line[end:], nil
}

func (s *splitter) cellEnd(line []byte) int {
	for i, c := range line {
		if c == s.sep || c == '\t' && s.sep == spaces {
			return i
		}
	}
	return len(line)
}

// unquote fills s.quoted up to the closing quote, which may be on a later line,
// and returns what follows it.
func (s *splitter) unquote(line []byte) ([]byte, error) {
	s.quoted = s.quoted[:0]
	for {
		text, rest, closed := bytes.Cut(line, []byte{'"'})
		s.quoted = append(s.quoted, text...)
		switch {
		case closed && len(rest) > 0 && rest[0] == '"':
			s.quoted, line = append(s.quoted, '"'), rest[1:]
		case closed:
			return rest, nil
		default:
			var ok bool
			if line, ok = s.lines.next(); !ok || len(s.quoted) > MaxLineBytes {
				return nil, fmt.Errorf("the quote that opens %s in column %d is never closed; close or remove it",
					quote(string(s.quoted)), len(s.cells)+1)
			}
			s.quoted = append(s.quoted, ' ')
		}
	}
}
