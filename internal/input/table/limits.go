package table

import (
	"fmt"
	"io"

	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// Limits on what is read. Each is checked before the memory is taken.
const (
	MaxBytes         = 4 << 30   // of a text file, before and after decompression
	MaxWorkbookBytes = 256 << 20 // of an xlsx file; unpacked, it may take MaxBytes
	MaxLineBytes     = 32 << 20
	MaxColumns       = 500_000
	MaxRows          = 30_000_000  // blank ones too
	MaxCells         = 250_000_000 // likewise
	maxTexts         = 20_000_000  // distinct cells that are not numbers
)

// What a table takes in memory, in bytes, with the slack of growing slices and maps.
const cellBytes, rowBytes, textBytes = 8, 64, 128

// CheckCells refuses a matrix of numbers past the limit on cells or the memory.
// Sparse input can call for one that is far larger than its file.
func CheckCells(rows, columns int) error {
	cells := int64(rows) * int64(columns)
	if cells > MaxCells {
		return tooLarge("cells", MaxCells)
	}
	return memory.Check(cells * cellBytes)
}

// tooLarge is the refusal for input past a limit.
func tooLarge(what string, most int64) error {
	return fmt.Errorf("more than %d %s, which is the limit; use a smaller part of the data", most, what)
}

// capped reads from r and fails past limit bytes.
type capped struct {
	r           io.Reader
	read, limit int64
}

func (c *capped) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if c.read += int64(n); c.read > c.limit {
		return 0, tooLarge("bytes", c.limit)
	}
	return n, err
}
