package mps

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// Limits on what is read. Each is checked before the memory is taken.
const (
	maxBytes     = 1 << 30 // before and after decompression
	maxLineBytes = 32 << 20
	maxVariables = 10_000_000
	maxRows      = 10_000_000
)

// About what a variable or a row, and a term, take in memory while they are read.
const itemBytes, termBytes = 256, 16

// ReadFile reads the model in the file at path. See Read.
func ReadFile(path string) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	m, err := Read(file)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%w; name a model file", pathErr.Err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// Read reads a model as fixed or free MPS, QPS or CPLEX LP, plain or gzip, and
// tells which by content. What a Problem cannot state, such as an SOS2 set or a
// quadratic row, is an error that gives its line and matches errors.ErrUnsupported.
func Read(r io.Reader) (*Model, error) {
	text, err := loadText(r, maxBytes)
	if err != nil {
		return nil, err
	}
	// A term takes a sign in LP, and about a line in MPS.
	terms := max(strings.Count(text, "+")+strings.Count(text, "-"), strings.Count(text, "\n"))
	if err := memory.Check(int64(len(text)) + termBytes*int64(terms)); err != nil {
		return nil, err
	}
	in := lineReader{rest: text}
	for in.next() {
		first, _ := cutField(in.line)
		if first == "" || first[0] == '*' {
			continue
		}
		if _, ok := mpsSections[strings.ToUpper(first)]; ok {
			return readMPS(text)
		}
		return readLP(text)
	}
	if in.err != nil {
		return nil, in.err
	}
	return nil, errors.New("the file is empty; it should hold a model as MPS or CPLEX LP")
}

// loadText returns all of r, unzipped, without a byte-order mark and with a
// line feed after each line.
func loadText(r io.Reader, most int64) (string, error) {
	raw := &io.LimitedReader{R: r, N: most + 1}
	in, err := openText(raw)
	var all string
	if err == nil {
		all, err = memory.ReadAll(io.LimitReader(in, most+1))
	}
	if int64(len(all)) > most || raw.N == 0 {
		return "", pastLimit("bytes", most)
	}
	if err != nil {
		return "", err
	}
	text := strings.TrimSuffix(strings.TrimPrefix(all, "\ufeff"), "\x1a")
	if strings.Count(text, "\r") != strings.Count(text, "\r\n") {
		text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, nil
}

// openText recognises gzip and UTF-16 by their first bytes.
func openText(r io.Reader) (io.Reader, error) {
	r, head, err := peek(r)
	if err == nil && strings.HasPrefix(head, "\x1f\x8b") {
		if r, err = memory.Gunzip(r); err == nil {
			r, head, err = peek(r)
		}
	}
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(head, "\xff\xfe"), strings.HasPrefix(head, "\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	case strings.Contains(head, "\x00"), strings.HasPrefix(head, "BZh"):
		return nil, errors.New("this is neither text nor gzip; unpack it, or save the model as MPS or CPLEX LP in UTF-8")
	}
	return r, nil
}

func peek(r io.Reader) (io.Reader, string, error) {
	in := bufio.NewReader(r)
	head, err := in.Peek(512)
	if errors.Is(err, io.EOF) { // a terminal would wait if it were read again
		return bytes.NewReader(head), string(head), nil
	}
	return in, string(head), err
}

func pastLimit(what string, most int64) error {
	return fmt.Errorf("more than %d %s, which is the limit; use a smaller model", most, what)
}
