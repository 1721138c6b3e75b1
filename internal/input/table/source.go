package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// Open reads the file at path, or standard input if path is "-". A sheet that
// the path names (see SplitSheet) takes the place of f's. See Read.
func Open(path string, f Format) (*Table, error) {
	if f.Source != nil {
		return f.Source.Open(path, f)
	}
	if path == "-" {
		return Read("stdin", f.stdin(), f)
	}
	name, sheet := SplitSheet(path)
	f.Sheet = cmp.Or(sheet, f.Sheet)
	file, err := os.Open(name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; check the path", path, withoutPath(err))
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; name the files in it", path)
	} else if err == nil && info.Size() > MaxBytes {
		return nil, fmt.Errorf("%s: %w", path, tooLarge("bytes", MaxBytes))
	}
	return Read(path, file, f)
}

// Exists reports whether Open has anything to read at path.
func Exists(path string, f Format) bool {
	if path == "-" || f.Source != nil && f.Source.Holds(path) {
		return true
	}
	file, _ := SplitSheet(path)
	_, err := os.Stat(file)
	return err == nil
}

var sheetPath = regexp.MustCompile(`^(.*(?i:\.xlsx))#([^/\\]+)$`)

// SplitSheet parts a path such as book.xlsx#Prices into its file and its sheet.
// Any other path, and one at which there is a file, is all file.
func SplitSheet(path string) (file, sheet string) {
	if parts := sheetPath.FindStringSubmatch(path); parts != nil {
		if _, err := os.Stat(path); err != nil {
			return parts[1], parts[2]
		}
	}
	return path, ""
}

// Read reads every row of r that is not blank; name stands for r in messages.
// The rows may differ in length until Frame has found the table among them.
func Read(name string, r io.Reader, f Format) (*Table, error) {
	return build(name, f, func(b *builder) error { return b.load(r) })
}

func build(name string, f Format, load func(*builder) error) (*Table, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	b := newBuilder(name, f)
	if err := load(b); err != nil {
		return nil, fmt.Errorf("%s: %w", name, withoutPath(err))
	}
	if len(b.t.rows) == 0 {
		return nil, fmt.Errorf("%s is empty; it should hold a table", name)
	}
	return b.finish(), nil
}

// OpenFramed is Open followed by Frame.
func OpenFramed(path string, f Format) (*Table, error) {
	t, err := Open(path, f)
	if err != nil {
		return nil, err
	}
	return t.Frame()
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// sniffBytes is how much of a stream is looked at to tell what it is.
const sniffBytes = 512

// load recognises the container and the encoding by content.
func (b *builder) load(r io.Reader) error {
	in, head, err := sniff(r)
	if err == nil && bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		if in, err = memory.Gunzip(in); err == nil {
			unpacked, stop := readAhead(in)
			defer stop()
			in, head, err = sniff(unpacked)
		}
	}
	switch {
	case err != nil:
		return err
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return b.loadWorkbook(in)
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("this is an old or password-protected Excel workbook; save it as xlsx or CSV, without a password")
	}
	if enc := wideEncoding(head); enc != nil {
		if in, head, err = sniff(enc.NewDecoder().Reader(in)); err != nil {
			return err
		}
	}
	if text := bytes.TrimRight(head, "\x00"); bytes.IndexByte(text, 0) >= 0 || len(text) == 0 && len(head) > 0 {
		return errors.New("this is not text, gzip or xlsx; save the table as CSV")
	}
	return b.loadText(in)
}

// readAhead reads r in a goroutine, so that one block is unpacked while the one
// before is parsed. Once stop has returned, r is no longer in use.
func readAhead(r io.Reader) (ahead io.Reader, stop func()) {
	out, in := io.Pipe()
	var reading sync.WaitGroup
	reading.Go(func() {
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	})
	return out, func() {
		out.CloseWithError(nil)
		reading.Wait()
	}
}

func sniff(r io.Reader) (io.Reader, []byte, error) {
	in := bufio.NewReader(&capped{r: r, limit: MaxBytes})
	head, err := in.Peek(sniffBytes)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return in, head, err
}

// wideEncoding recognises UTF-16 and UTF-32. Without a byte-order mark, UTF-16
// shows in the zero high bytes of its digits and separators.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(parity int) bool { return zeros[parity] > len(head)/8 && zeros[parity] > 8*zeros[1-parity] }
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
