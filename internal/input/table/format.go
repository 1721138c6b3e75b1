// Package table reads tables as people save them: delimited text in any common
// encoding, gzip or xlsx, with numbers and dates in local spellings. It knows
// nothing of what the cells mean.
package table

import (
	"fmt"
	"io"
	"os"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// Format settles what a file's content may leave open. The zero value detects everything.
type Format struct {
	// Verbatim keeps the spelling of every cell, such as its own % sign, at a cost in memory.
	Verbatim bool

	DateOrder string    // "dmy", "mdy" or "ymd"
	Decimal   string    // "point" (or ".") or "comma" (or ",")
	Sheet     string    // a workbook's sheet; "" is the first that holds a table
	Stdin     io.Reader // what the path "-" reads; nil is os.Stdin
	Source    Source    // stands in for the file system if not nil
}

// A Source opens tables in Open's place, such as from a cache.
type Source interface {
	Open(path string, f Format) (*Table, error)
	// Holds reports whether path names a table that needs no file.
	Holds(path string) bool
}

func (f Format) validate() error {
	switch f.DateOrder {
	case "", "dmy", "mdy", "ymd":
	default:
		return fmt.Errorf("%s is %q; use dmy, mdy or ymd", setting.Name("date-order"), f.DateOrder)
	}
	if f.Decimal != "" && f.mark() == eitherMark {
		return fmt.Errorf("%s is %q; use point or comma", setting.Name("decimal"), f.Decimal)
	}
	return nil
}

// mark is a decimal mark.
type mark uint8

const (
	eitherMark mark = iota
	pointMark
	commaMark
)

func (f Format) mark() mark {
	switch f.Decimal {
	case "point", ".":
		return pointMark
	case "comma", ",":
		return commaMark
	}
	return eitherMark
}

func (f Format) stdin() io.Reader {
	if f.Stdin == nil {
		return os.Stdin
	}
	return f.Stdin
}
