package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// lineReader yields lines that end in LF, CRLF or CR.
type lineReader struct {
	scanner  *bufio.Scanner
	ahead    [][]byte // lines that preview has read and next has not returned
	number   int      // of the line that next returned last
	searched int      // bytes of the current line known to hold no line end
}

func newLineReader(r io.Reader) *lineReader {
	l := &lineReader{scanner: bufio.NewScanner(r)}
	l.scanner.Buffer(make([]byte, 64<<10), MaxLineBytes)
	l.scanner.Split(l.split)
	return l
}

// split searches window by window, so that the vectorised search for a line
// end that the file never uses does not run far ahead.
func (l *lineReader) split(data []byte, atEOF bool) (int, []byte, error) {
	for l.searched < len(data) {
		window := data[l.searched:min(l.searched+1024, len(data))]
		n := len(window)
		for _, c := range []byte{'\n', '\r'} {
			if i := bytes.IndexByte(window[:n], c); i >= 0 {
				n = i
			}
		}
		l.searched += n
		if n == len(window) {
			continue
		}
		end, next := l.searched, l.searched+1
		if data[end] == '\r' && next == len(data) && !atEOF {
			return 0, nil, nil
		}
		if bytes.HasPrefix(data[end:], []byte("\r\n")) {
			next++
		}
		l.searched = 0
		return next, data[:end], nil
	}
	if atEOF && len(data) > 0 {
		l.searched = 0
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (l *lineReader) scan() ([]byte, bool) {
	if !l.scanner.Scan() {
		return nil, false
	}
	// Files that were concatenated have a byte-order mark on later lines too.
	return bytes.TrimPrefix(l.scanner.Bytes(), []byte("\ufeff")), true
}

func (l *lineReader) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return tooLarge("bytes in a line", MaxLineBytes)
	}
	return l.scanner.Err()
}

// preview returns the first lines without consuming them.
func (l *lineReader) preview() [][]byte {
	const lines, size = 100, 2 << 20
	for total := 0; len(l.ahead) < lines && total < size; {
		line, ok := l.scan()
		if !ok {
			break
		}
		l.ahead = append(l.ahead, bytes.Clone(line))
		total += len(line)
	}
	return l.ahead
}

// next returns a line that is valid until the following call.
func (l *lineReader) next() ([]byte, bool) {
	l.number++
	if len(l.ahead) == 0 {
		return l.scan()
	}
	line := l.ahead[0]
	l.ahead = l.ahead[1:]
	return line, true
}
